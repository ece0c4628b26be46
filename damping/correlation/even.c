/* Between a real spectrum and its correlation function. Both are even, so one transform serves. */
#include "damping/correlation/correlation.h"

#include "core/rows.h"

/* Takes the first fft->lines values of fft->time, and leaves the result there. */
static void transform_even(smi_fft *fft)
{
    for (size_t k = fft->lines; k < fft->length; k++)
        fft->time[k] = fft->time[fft->length - k];
    smi_fft_forward(fft, fft->length);
    for (size_t k = 0; k < fft->lines; k++)
        fft->time[k] = creal(fft->spectrum[k]);
}

void smi_correlation_of_lines(const double *density, size_t first, size_t last, smi_fft *fft)
{
    for (size_t k = 0; k < fft->lines; k++) {
        const bool undoubled = k == 0 || 2 * k == fft->length;
        fft->time[k] = k < first || k > last ? 0.0 : undoubled ? 2.0 * density[k] : density[k];
    }
    transform_even(fft);
}

void smi_correlation_of_values(size_t count, smi_fft *fft)
{
    smi_fft_forward(fft, count);
    for (size_t k = 0; k < fft->lines; k++)
        fft->time[k] = creal(fft->spectrum[k] * conj(fft->spectrum[k]));
    transform_even(fft);
}

void smi_filter_correlation(const smi_passband *band, double sample_rate_hz, size_t lags,
                            smi_fft *fft)
{
    double *values = fft->time;
    /* The mean is set aside, or padding would turn it into a step. */
    const double mean =
        (2.0 * (double)lags * smi_mean(values, lags) - values[0]) / (double)(2 * lags - 1);
    for (size_t k = 0; k < fft->lines; k++)
        values[k] = k < lags ? values[k] - mean : 0.0;
    transform_even(fft);

    const double step_hz = sample_rate_hz / (double)fft->length;
    for (size_t k = 0; k < fft->lines; k++) {
        const double at_hz = (double)k * step_hz;
        values[k] *=
            at_hz > band->low_hz && at_hz < band->high_hz ? smi_passband_gain(band, at_hz) : 0.0;
    }
    transform_even(fft);
}
