/* Spectra of free decays, which are single events and cannot be averaged as Welch's are. */
#include "damping/decay/fit.h"

#include "core/base.h"
#include "oma/welch/spectra.h"
#include "signal/fft.h"
#include "signal/periodogram.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <stdlib.h>

/* Hann's window: its bandwidth in units of 1 / duration, and its mean square. */
#define WINDOW_BANDWIDTH 1.5
#define WINDOW_POWER 0.375
/* Lines to each side of a mode. Its own peak has faded by the first; noise rules by the last. */
#define SKIRT_FROM 5
#define SKIRT_TO 20
#define NOISE_TO 60
#define SKIRT_OVER_NOISE 3.0
#define TURNS 256

/* Hann's window, sin², by the sine of a sum of two angles: it is long, and used once. */
static void fill_window(size_t count, double scale, double *out)
{
    const double step = SMI_PI / (double)count;
    double sines[TURNS];
    double cosines[TURNS];
    for (size_t i = 0; i < TURNS; i++) {
        sines[i] = sin(step * (double)i);
        cosines[i] = cos(step * (double)i);
    }
    for (size_t first = 0; first < count; first += TURNS) {
        const double sine = sin(step * (double)first);
        const double cosine = cos(step * (double)first);
        for (size_t i = 0; i < smi_min(TURNS, count - first); i++)
            out[first + i] = scale * pow(sine * cosines[i] + cosine * sines[i], 2.0);
    }
}

/* Adds the one-sided density of a stretch to `density`. */
static void add_periodogram(const sm_record *record, size_t channel, smi_stretch stretch,
                            smi_fft *fft, double *density)
{
    /* The spectrum has room for the window until the transform is made. */
    double *window = (double *)fft->spectrum;
    const double scale = 2.0 / (record->sample_rate_hz * WINDOW_POWER * (double)stretch.count);
    fill_window(stretch.count, sqrt(scale), window);
    smi_add_periodogram(record, channel, stretch.first,
                        (smi_taper){window, stretch.count, SM_DETREND_MEAN}, fft, density);
}

sm_status smi_decay_spectra(const sm_record *record, smi_stretches decays, size_t longest,
                            sm_spectra **out, sm_error *error)
{
    const size_t channels = record->channel_count;
    smi_fft *fft = smi_fft_new(smi_fft_fast_length(2 * longest));
    sm_spectra *spectra = fft ? smi_spectra_new(fft->lines, channels + 1, false) : NULL;
    if (!spectra) {
        smi_fft_free(fft);
        return SMI_NO_MEMORY(error);
    }
    size_t total = 0;
    for (size_t d = 0; d < decays.count; d++) {
        const smi_stretch start = {decays.items[d].first, smi_min(decays.items[d].count, longest)};
        total += start.count;
        for (size_t c = 0; c < channels; c++)
            add_periodogram(record, c, start, fft, spectra->density + c * fft->lines);
    }
    for (size_t c = 0; c < channels; c++)
        for (size_t k = 0; k < fft->lines; k++)
            spectra->density[channels * fft->lines + k] += spectra->density[c * fft->lines + k];

    spectra->step_hz = record->sample_rate_hz / (double)fft->length;
    spectra->segment = longest;
    spectra->averages = decays.count;
    spectra->independent_averages = 1.0; /* one decay may outweigh the rest */
    spectra->bandwidth_hz =
        WINDOW_BANDWIDTH * record->sample_rate_hz * (double)decays.count / (double)total;
    smi_fft_free(fft);
    *out = spectra;
    return SM_OK;
}

/* The level of the skirts beside a peak, each line first multiplied by (2π × its offset)^power. */
static double skirt_level(smi_density density, size_t centre, int power)
{
    double values[2 * SKIRT_TO];
    size_t count = 0;
    for (size_t offset = SKIRT_FROM; offset < SKIRT_TO; offset++) {
        const double weight = gsl_pow_int(SMI_TWO_PI * (double)offset * density.step_hz, power);
        if (offset < centre)
            values[count++] = weight * density.values[centre - offset];
        if (centre + offset < density.lines)
            values[count++] = weight * density.values[centre + offset];
    }
    return count > 0 ? smi_noise_level(values, count, 1.0) : 0.0;
}

/*
 * Under a smooth window a free decay has no skirts. Random forcing gives a peak skirts that fall as
 * 1 / (2π × offset)², and their height is the rate at which it makes the envelope wander.
 */
sm_status smi_decay_disturbance(const sm_record *record, size_t channel, smi_stretch decay,
                                const smi_passband *band, smi_disturbance *out, sm_error *error)
{
    smi_fft *fft = smi_fft_borrow(record, smi_fft_fast_length(decay.count));
    double *values = fft ? smi_alloc(fft->lines, sizeof *values) : NULL;
    if (!values) {
        smi_fft_free(fft);
        return SMI_NO_MEMORY(error);
    }
    add_periodogram(record, channel, decay, fft, values);
    const smi_density density = {.values = values,
                                 .lines = fft->lines,
                                 .step_hz = record->sample_rate_hz / (double)fft->length};
    const double centre_hz = 0.5 * (band->low_hz + band->high_hz);
    const size_t centre = smi_density_line(density, centre_hz);
    const double skirt = skirt_level(density, centre, 0);
    const double forcing = skirt_level(density, centre, 2);

    const double reach_hz = fmax(band->high_hz - centre_hz, NOISE_TO * density.step_hz);
    const size_t first = smi_density_line(density, centre_hz - reach_hz);
    const size_t last = smi_density_line(density, centre_hz + reach_hz);
    const double floor = smi_noise_level(values + first, last - first + 1, 1.0);
    double passed_hz = 0.0;
    for (size_t k = first; k <= last; k++)
        passed_hz +=
            gsl_pow_2(smi_passband_gain(band, (double)k * density.step_hz)) * density.step_hz;

    /* An envelope's mean square is twice its signal's. */
    out->noise = sqrt(2.0 * floor * passed_hz);
    out->noise_density = floor * gsl_pow_2(smi_passband_gain(band, centre_hz));
    out->forcing = skirt > SKIRT_OVER_NOISE * floor
                       ? forcing * gsl_pow_2(smi_passband_gain(band, centre_hz))
                       : 0.0;
    free(values);
    smi_fft_give_back(record, fft);
    return SM_OK;
}
