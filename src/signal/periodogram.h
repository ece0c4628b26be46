/* The modified periodogram |X_k|², with X_k = Σ w_n (x_n - trend_n) exp(-2πi kn / N). */
#ifndef SMI_PERIODOGRAM_H
#define SMI_PERIODOGRAM_H

#include "signal/fft.h"

#include <staymodal/welch.h>

/** What is done to a segment of `count` samples before it is transformed. */
typedef struct {
    const double *window;
    size_t count;
    sm_detrend detrend;
} smi_taper;

/** Leaves X in the spectrum. `x` may be fft->time. */
void smi_transform_segment(const double *x, smi_taper taper, smi_fft *fft);

/** Adds |X_k|² of every line to the sums. */
void smi_add_power(const smi_fft *fft, double *sums);

/** Both, for the segment that starts at a channel's sample `first`. */
void smi_add_periodogram(const sm_record *record, size_t channel, size_t first, smi_taper taper,
                         smi_fft *fft, double *sums);

#endif
