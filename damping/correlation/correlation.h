/* Damping from a mode's correlation function, however it was estimated. */
#ifndef SMI_CORRELATION_H
#define SMI_CORRELATION_H

#include "oma/peaks.h"
#include "signal/band.h"
#include "signal/fft.h"

/** The half-width of the band wanted around a clear peak. */
double smi_correlation_band_hz(smi_peak peak);

typedef struct {
    smi_peak peak;
    double resolution_hz; /**< The bandwidth of the window under which the peak was seen. */
    double settling_s;    /**< The lags below this carry the filter and the noise, not the mode. */
    double record_s;      /**< The time that was averaged over. */
    double variance_factor; /**< Of this estimate over a plain correlation's. */
} smi_correlation_facts;

/**
 * Fits the envelope of the curve of the mode's one ringdown, and sets the mode's frequency,
 * damping, interval and flags. The curve is cut to the lags of interest and scaled to a largest
 * value of 1.
 */
sm_status smi_fit_correlation(sm_mode *mode, smi_correlation_facts facts, sm_error *error);

/** The same as in Pinto (2022): an exponential through the whole envelope, and no interval. */
sm_status smi_fit_correlation_as_published(sm_mode *mode, sm_error *error);

/** Flags a mode for which the lags at hand hold too few cycles. */
void smi_flag_too_few_lags(sm_mode *mode);

/** Leaves in fft->time, up to a factor: the correlation of a density's lines `first` to `last`. */
void smi_correlation_of_lines(const double *density, size_t first, size_t last, smi_fft *fft);

/** Likewise that of the `count` values in fft->time, which is at least twice as long. */
void smi_correlation_of_values(size_t count, smi_fft *fft);

/** Filters the first `lags` values of a correlation in fft->time, on both sides of lag 0. */
void smi_filter_correlation(const smi_passband *band, double sample_rate_hz, size_t lags,
                            smi_fft *fft);

#endif
