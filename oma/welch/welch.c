/*
 * Welch's method: the spectral density as the mean periodogram of M overlapping, windowed segments.
 *
 *   X_a(k) = Σ_n w_n x_a(n) exp(-2πi kn / N)                  for each detrended segment
 *   P_ab(k) = 2 / (fs M Σ w²) × Σ_segments conj(X_a) X_b       at the frequency k fs / N
 *
 * P. D. Welch (1967), The use of fast Fourier transform for the estimation of power spectra: a
 * method based on time averaging over short, modified periodograms. IEEE Transactions on Audio and
 * Electroacoustics 15(2), 70-73.
 */
#include "oma/welch/welch.h"

#include "core/base.h"
#include "core/record.h"
#include "signal/window.h"

#include <gsl/gsl_math.h>
#include <stdlib.h>
#include <string.h>

static double window_product(smi_taper taper, size_t shift);
static void describe_window(smi_taper taper, size_t hop, double sample_rate_hz,
                            sm_spectra *spectra);

sm_status smi_welch(const sm_record *record, sm_welch_options options, smi_periodogram_sum *sum,
                    sm_spectra **out, sm_error *error)
{
    SMI_TRY(smi_resolve_welch(record, &options, error));
    double *window = smi_alloc(options.segment, sizeof *window);
    sm_spectra *spectra =
        smi_spectra_new(options.fft_length / 2 + 1, record->channel_count, options.cross);
    const smi_taper taper = {window, options.segment, options.detrend};
    const size_t hop = options.segment - (size_t)(options.overlap * (double)options.segment);
    sm_status status = window && spectra ? SM_OK : SMI_NO_MEMORY(error);
    if (status == SM_OK) {
        /* 1. Cut the record into M segments, and sum the products of their windowed transforms. */
        spectra->step_hz = record->sample_rate_hz / (double)options.fft_length;
        spectra->segment = options.segment;
        spectra->averages = (record->samples - options.segment) / hop + 1;
        smi_window_fill(options.window, options.symmetric, options.segment, window);
        status = sum(record, &options, taper, hop, spectra, error);
    }
    if (status == SM_OK) {
        /* 2. Scale to a one-sided density. 0 Hz and the Nyquist line have no negative twin. */
        smi_spectra_scale(spectra, 2.0 / (record->sample_rate_hz * window_product(taper, 0) *
                                          (double)spectra->averages));
        smi_spectra_scale_line(spectra, 0, 0.5);
        if (options.fft_length % 2 == 0)
            smi_spectra_scale_line(spectra, spectra->lines - 1, 0.5);
        /* 3. Differentiate or integrate, by powers of iω, if another motion is wanted. */
        smi_spectra_convert(spectra, record, options.to);
        describe_window(taper, hop, record->sample_rate_hz, spectra);
        *out = spectra;
    } else {
        sm_spectra_free(spectra);
    }
    free(window);
    return status;
}

/* The sum of step 1 as it is written. batches.c has the fast form, and is tested against this. */
sm_status smi_sum_plainly(const sm_record *record, const sm_welch_options *options, smi_taper taper,
                          size_t hop, sm_spectra *spectra, sm_error *error)
{
    const size_t lines = spectra->lines;
    smi_fft *fft = smi_fft_new(options->fft_length);
    double complex *x = smi_alloc(spectra->channels, lines * sizeof *x);
    const bool ready = fft && x;
    if (spectra->cross)
        memset(spectra->cross, 0,
               smi_pair(0, spectra->channels) * smi_parts(lines, SMI_TILE) * sizeof(smi_tile));
    for (size_t segment = 0; ready && segment < spectra->averages; segment++)
        for (size_t b = 0; b < spectra->channels; b++) {
            smi_add_periodogram(record, b, segment * hop, taper, fft, spectra->density + b * lines);
            memcpy(x + b * lines, fft->spectrum, lines * sizeof *x);
            for (size_t a = 0; spectra->cross && a < b; a++)
                for (size_t k = 0; k < lines; k++) {
                    const double complex product = conj(x[a * lines + k]) * x[b * lines + k];
                    smi_tile *pair = smi_spectra_tiles(spectra, k) + smi_pair(a, b);
                    pair->re[k % SMI_TILE] += creal(product);
                    pair->im[k % SMI_TILE] += cimag(product);
                }
        }
    free(x);
    smi_fft_free(fft);
    return ready ? SM_OK : SMI_NO_MEMORY(error);
}

/* Σ w_n w_(n - shift) */
static double window_product(smi_taper taper, size_t shift)
{
    double sum = 0.0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = shift; i < taper.count; i++)
        sum += taper.window[i] * taper.window[i - shift];
    return sum;
}

/* The equivalent noise bandwidth, and how many independent segments the M are worth. */
static void describe_window(smi_taper taper, size_t hop, double sample_rate_hz, sm_spectra *spectra)
{
    const double averages = (double)spectra->averages;
    const double power = window_product(taper, 0);
    double sum = 0.0;
    for (size_t i = 0; i < taper.count; i++)
        sum += taper.window[i];
    spectra->bandwidth_hz = sample_rate_hz * power / (sum * sum);

    double redundancy = 1.0;
    for (size_t j = 1; j < spectra->averages && j * hop < taper.count; j++)
        redundancy +=
            2.0 * (1.0 - (double)j / averages) * gsl_pow_2(window_product(taper, j * hop) / power);
    spectra->independent_averages = averages / redundancy;
}

sm_status sm_welch(const sm_record *record, const sm_welch_options *options, sm_spectra **out,
                   sm_error *error)
{
    return smi_welch(record, options ? *options : sm_welch_defaults(), smi_sum_in_batches, out,
                     error);
}
