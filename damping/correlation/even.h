/* Between a real spectrum and its correlation function. Both are even, so one transform serves. */
#ifndef SMI_EVEN_H
#define SMI_EVEN_H

#include "signal/band.h"
#include "signal/fft.h"

/** Leaves in fft->time, up to a factor: the correlation of a density's lines `first` to `last`. */
void smi_correlation_of_lines(const double *density, size_t first, size_t last, smi_fft *fft);

/** Likewise that of the `count` values in fft->time, which is at least twice as long. */
void smi_correlation_of_values(size_t count, smi_fft *fft);

/** Filters the first `lags` values of a correlation in fft->time, on both sides of lag 0. */
void smi_filter_correlation(const smi_passband *band, double sample_rate_hz, size_t lags,
                            smi_fft *fft);

#endif
