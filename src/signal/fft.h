/* Real Fourier transforms by FFTW, with planning made safe for threads. */
#ifndef SMI_FFT_H
#define SMI_FFT_H

#include <staymodal/record.h>

#include <complex.h>

/** A transform of one length, with its own arrays. Neither direction divides by the length. */
typedef struct {
    size_t length;
    size_t lines; /**< length / 2 + 1 */
    double *time;
    double complex *spectrum;
    struct fftw_plan_s *forward;
    struct fftw_plan_s *inverse;
} smi_fft;

/** Owned by the caller: smi_fft_free(). NULL if memory runs out. */
smi_fft *smi_fft_new(size_t length);
void smi_fft_free(smi_fft *fft);

/** What the arrays of a transform hold. */
size_t smi_fft_bytes(size_t length);

/** Transforms the first `count` values of `time`, which stay, padded with zeros. */
void smi_fft_forward(smi_fft *fft, size_t count);

/** Transforms `spectrum`, which it destroys, into `time`. */
void smi_fft_inverse(smi_fft *fft);

/** The smallest even length from `least` on with no prime factor above 5. */
size_t smi_fft_fast_length(size_t least);

/** As smi_fft_new(). The record may be NULL. */
smi_fft *smi_fft_borrow(const sm_record *record, size_t length);

/** As smi_fft_free(). */
void smi_fft_give_back(const sm_record *record, smi_fft *fft);

#endif
