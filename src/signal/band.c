#include "signal/band.h"

#include "core/base.h"
#include "core/rows.h"
#include "signal/fft.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <string.h>

/* Half-width × time at the first zero of the Blackman window's transform. */
#define BELL_SETTLING 1.5
/* Padding, in units of 1 / (width of the slope), after which a response is 80 dB down. */
#define PADDING 8.0
/* A line on an edge belongs to the band, whichever way its frequency was rounded. */
#define EDGE_TOLERANCE 1e-12

smi_passband smi_passband_around(smi_passband_shape shape, double centre_hz, double half_width_hz)
{
    return (smi_passband){
        shape, centre_hz - half_width_hz, centre_hz + half_width_hz, 0.0, {0, 1.0}};
}

double smi_bell_settling_s(double half_width_hz)
{
    return BELL_SETTLING / half_width_hz;
}

double smi_bell_half_width_hz(double settling_s)
{
    return BELL_SETTLING / settling_s;
}

static double shape_gain(const smi_passband *band, double frequency_hz)
{
    const double outside_hz = fmax(band->low_hz - frequency_hz, frequency_hz - band->high_hz);
    if (outside_hz > EDGE_TOLERANCE * band->high_hz)
        return outside_hz < band->taper_hz ? 0.5 + 0.5 * cos(SMI_PI * outside_hz / band->taper_hz)
                                           : 0.0;
    if (band->shape == SMI_PASSBAND_FLAT)
        return 1.0;
    const double angle =
        SMI_TWO_PI * (frequency_hz - band->low_hz) / (band->high_hz - band->low_hz);
    return 0.42 - 0.5 * cos(angle) + 0.08 * cos(2.0 * angle);
}

double smi_passband_gain(const smi_passband *band, double frequency_hz)
{
    const double gain = shape_gain(band, frequency_hz);
    if (gain == 0.0 || (frequency_hz == 0.0 && band->conversion.order != 0))
        return 0.0;
    return gain * band->conversion.scale *
           gsl_pow_int(SMI_TWO_PI * frequency_hz, band->conversion.order);
}

static size_t transform_length(const sm_series *series, const smi_passband *band)
{
    const double slope_hz =
        band->shape == SMI_PASSBAND_BELL ? 0.5 * (band->high_hz - band->low_hz) : band->taper_hz;
    if (slope_hz == 0.0)
        return series->count;
    const size_t padding = smi_index(PADDING / slope_hz * series->sample_rate_hz, series->count);
    return smi_fft_fast_length(series->count + padding);
}

sm_status smi_band_filter(const sm_record *source, sm_series *series, const smi_passband *band,
                          sm_error *error)
{
    smi_fft *fft = smi_fft_borrow(source, transform_length(series, band));
    SMI_NEED(fft, error);

    /* The mean is set aside, or padding would turn it into a step. */
    const double mean = smi_mean(series->values, series->count);
#pragma omp simd
    for (size_t i = 0; i < series->count; i++)
        fft->time[i] = series->values[i] - mean;
    smi_fft_forward(fft, series->count);

    static const double complex powers_of_i[] = {1.0, I, -1.0, -I};
    const double complex turn = powers_of_i[(band->conversion.order + 4) % 4];
    const double step_hz = series->sample_rate_hz / (double)fft->length;
    bool passes = false;
    /* A line to spare at each edge, for the rounding. */
    const size_t first = smi_index((band->low_hz - band->taper_hz) / step_hz - 1.0, fft->lines);
    const size_t stop = smi_index((band->high_hz + band->taper_hz) / step_hz + 2.0, fft->lines);
    memset(fft->spectrum, 0, first * sizeof *fft->spectrum);
    memset(fft->spectrum + stop, 0, (fft->lines - stop) * sizeof *fft->spectrum);
    for (size_t k = first; k < stop; k++) {
        const double gain = smi_passband_gain(band, (double)k * step_hz);
        passes = passes || gain != 0.0;
        fft->spectrum[k] *= turn * (gain / (double)fft->length);
    }
    smi_fft_inverse(fft);

    const double kept_mean = mean * smi_passband_gain(band, 0.0);
    for (size_t i = 0; passes && i < series->count; i++)
        series->values[i] = fft->time[i] + kept_mean;
    smi_fft_give_back(source, fft);
    if (!passes)
        return SMI_FAIL(error, SM_EDATA,
                        "the band from %g to %g Hz falls between the lines of the spectrum, which "
                        "are %.3g Hz apart; widen it or use a longer stretch",
                        band->low_hz, band->high_hz, step_hz);
    return SM_OK;
}

sm_status smi_check_nyquist(const char *what, double frequency_hz, double sample_rate_hz,
                            sm_error *error)
{
    if (frequency_hz > 0.5 * sample_rate_hz)
        return SMI_FAIL(error, SM_EDATA,
                        "%s, %g Hz, is past the Nyquist frequency of %g Hz; lower it or check the "
                        "sample rate",
                        what, frequency_hz, 0.5 * sample_rate_hz);
    return SM_OK;
}
