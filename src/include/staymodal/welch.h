/* Auto-spectra, cross-spectra and coherence by Welch's method. */
#ifndef STAYMODAL_WELCH_H
#define STAYMODAL_WELCH_H

#include <staymodal/record.h>
#include <staymodal/window.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    SM_DETREND_NONE,
    SM_DETREND_MEAN,
    SM_DETREND_LINEAR
} sm_detrend;

typedef struct {
    size_t segment; /**< Samples, 8 or more. 0: about an eighth of the record; see below. */
    double overlap; /**< From 0 to 0.95; floor(overlap × segment) samples are shared. */
    sm_window window;
    bool symmetric;
    sm_detrend detrend;
    size_t fft_length; /**< At least the segment, which is padded with zeros. 0: the segment. */
    bool cross;        /**< Also the cross-spectra of all pairs. */
    sm_quantity to;    /**< The motion to give, in SI. SM_OTHER_QUANTITY keeps quantity and unit. */
    size_t threads;    /**< 0: all cores. The result does not depend on it. */
} sm_welch_options;

/** SciPy's conventions: periodic Hann, half overlap, each segment's mean removed. */
sm_welch_options sm_welch_defaults(void);

/** One-sided densities, in unit²/Hz. Line k lies at k × step_hz. */
typedef struct {
    size_t lines;
    size_t channels;
    double step_hz;
    size_t segment;
    size_t averages;
    double independent_averages; /**< What the overlapping segments are worth (Welch 1967). */
    double bandwidth_hz;         /**< The window's equivalent noise bandwidth. */
    double *density;             /**< [channel × lines + line]; NaN at 0 Hz once integrated. */
    double *cross;               /**< Read through sm_spectra_cross(). NULL unless asked for. */
} sm_spectra;

/**
 * P_ab(f) = c / (fs Σw²) × mean over segments of conj(X_a) X_b, where X is the transform of the
 * detrended, windowed segment and c is 2 except at 0 Hz and the Nyquist frequency. Memory grows
 * with the segment, not with the record; the default segment stops at 2^18 samples or 2^23 /
 * channels².
 *
 * @param options  From sm_welch_defaults(), or NULL.
 * @param[out] out Owned by the caller: sm_spectra_free(). Untouched on failure.
 * @return SM_EDATA if a channel is constant or the segment is longer than the record.
 */
sm_status sm_welch(const sm_record *record, const sm_welch_options *options, sm_spectra **out,
                   sm_error *error);

/** P_ab at a line, as real and imaginary part. Needs the `cross` option unless a == b. */
void sm_spectra_cross(const sm_spectra *spectra, size_t a, size_t b, size_t line, double out[2]);

/** |P_ab|² / (P_aa P_bb), from 0 to 1. Needs the `cross` option. */
double sm_spectra_coherence(const sm_spectra *spectra, size_t a, size_t b, size_t line);

/** Accepts NULL. */
void sm_spectra_free(sm_spectra *spectra);

#ifdef __cplusplus
}
#endif

#endif
