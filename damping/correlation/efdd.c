/*
 * Enhanced FDD (EFDD): a mode's spectrum, transformed back, is its correlation function, which dies
 * as a free decay does.
 *
 *   S(f) = φᴴ G(f) φ,   R(τ) = ∫ S(f) cos 2πfτ df / ρ(τ) ∝ exp(-ζωτ) cos ω_d τ
 *
 * Welch's window multiplies the correlation by its own autocorrelation ρ, which passes for damping.
 * It is divided out exactly only from a spectrum that is linear in G and still whole. So S is the
 * projection on the shape φ, not the first singular value, and the band filter comes last.
 *
 * R. Brincker, C. E. Ventura and P. Andersen (2001), Damping estimation by frequency domain
 * decomposition. Proceedings of IMAC XIX, 698-703. The projection is that of Zhang, Wang and Tamura
 * (2010), who call it frequency-spatial domain decomposition.
 */
#include "oma/fdd.h"

#include "core/parallel.h"
#include "damping/correlation/correlation.h"
#include "oma/modes.h"
#include "oma/search.h"
#include "signal/window.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Lags are used while the window's autocorrelation keeps this share, and segments still overlap. */
#define LEAST_WINDOW_CORRELATION 0.02
#define LONGEST_LAG 0.75 /* of the segment */
#define PUBLISHED_REACH 0.1
#define PUBLISHED_LAG_S 30.0
#define WORK_BYTES ((size_t)40 << 20) /* for all threads together */

typedef struct {
    const smi_decomposition *fdd;
    double sample_rate_hz;
    smi_fft *fft; /* the window's; while it lives, FFTW lends its tables to those of the modes */
    double *window_correlation;
    size_t lags;
    double averaged_s;
} efdd_run;

static sm_status keep_curve(sm_mode *mode, const double *values, size_t count, double rate_hz,
                            sm_error *error);

static sm_status damping_corrected(const efdd_run *run, size_t index, smi_fft *fft, double *density,
                                   sm_error *error)
{
    const smi_decomposition *fdd = run->fdd;
    sm_mode *mode = &fdd->modes->items[index];
    const smi_peak peak = fdd->peaks.items[index];
    const double longest_lag_s = (double)run->lags / run->sample_rate_hz;

    /* 1. The mode's spectrum S. */
    smi_spectra_project(fdd->spectra, mode->shape, density);

    /* 2. Its band. The filter spoils lags at both ends, and a third must be left. */
    const smi_band_request request = {smi_correlation_band_hz(peak),
                                      smi_bell_half_width_hz(longest_lag_s / 3.0),
                                      run->sample_rate_hz, peak.half_power_hz, &fdd->peaks};
    SMI_TRY(smi_choose_band(smi_spectra_density(fdd->spectra, density), &fdd->search, request, mode,
                            error));
    const double settling_s = smi_bell_settling_s(mode->half_width_hz);
    if (2.0 * settling_s >= longest_lag_s) {
        smi_flag_too_few_lags(mode);
        return SM_OK;
    }

    /* 3. The correlation R: transform back, divide by ρ, and filter to the band. */
    smi_correlation_of_lines(density, 0, fft->lines - 1, fft);
    for (size_t k = 0; k < run->lags; k++)
        fft->time[k] /= run->window_correlation[k];
    const smi_passband band =
        smi_passband_around(SMI_PASSBAND_BELL, mode->frequency_hz, mode->half_width_hz);
    smi_filter_correlation(&band, run->sample_rate_hz, run->lags, fft);

    /* 4. ζ, from the envelope of R. */
    const size_t sound = smi_index((longest_lag_s - settling_s) * run->sample_rate_hz, run->lags);
    SMI_TRY(keep_curve(mode, fft->time, sound, run->sample_rate_hz, error));
    return smi_fit_correlation(
        mode,
        (smi_correlation_facts){peak, fdd->spectra->bandwidth_hz, settling_s, run->averaged_s, 1.0},
        error);
}

/* As Pinto (2022) is assumed to do: the first singular value near the peak, and ρ left in. */
static sm_status damping_as_published(const efdd_run *run, size_t index, smi_fft *fft,
                                      sm_error *error)
{
    const smi_decomposition *fdd = run->fdd;
    sm_mode *mode = &fdd->modes->items[index];
    const smi_density first = smi_first_singular_value(fdd);
    sm_search search = fdd->search;
    if (search.half_width_hz == 0.0)
        search.half_width_hz = fmin(PUBLISHED_REACH * mode->frequency_hz,
                                    0.5 * run->sample_rate_hz - mode->frequency_hz);
    SMI_TRY(smi_choose_band(first, &search,
                            (smi_band_request){.sample_rate_hz = run->sample_rate_hz,
                                               .own_hz = fdd->peaks.items[index].half_power_hz,
                                               .others = &fdd->peaks},
                            mode, error));
    smi_correlation_of_lines(
        first.values, smi_density_line(first, mode->frequency_hz - mode->half_width_hz),
        smi_density_line(first, mode->frequency_hz + mode->half_width_hz), fft);
    const size_t lags = smi_index(PUBLISHED_LAG_S * run->sample_rate_hz, fft->length / 2);
    SMI_TRY(keep_curve(mode, fft->time, lags, run->sample_rate_hz, error));
    return smi_fit_correlation_as_published(mode, error);
}

/* Gives the mode a ringdown whose curve holds `count` values. */
static sm_status keep_curve(sm_mode *mode, const double *values, size_t count, double rate_hz,
                            sm_error *error)
{
    SMI_TRY(smi_mode_add_ringdowns(mode, 1, error));
    sm_series *curve = smi_series_new(count, rate_hz);
    SMI_NEED(curve, error);
    memcpy(curve->values, values, count * sizeof *values);
    mode->ringdowns->curve = curve;
    return SM_OK;
}

/* Finds ρ, and the lags at which it can be divided out. A quarter of the transform stays empty. */
static sm_status study_window(efdd_run *run, sm_error *error)
{
    const sm_fdd_options *options = &run->fdd->options;
    const size_t segment = options->segment;
    double *correlation = run->window_correlation = smi_alloc(segment, sizeof *correlation);
    smi_fft *fft = run->fft = smi_fft_new(2 * segment);
    SMI_NEED(correlation && fft, error);
    smi_window_fill(options->window, options->symmetric, segment, fft->time);
    smi_correlation_of_values(segment, fft);
    memcpy(correlation, fft->time, segment * sizeof *correlation);
    while ((double)run->lags < LONGEST_LAG * (double)segment &&
           correlation[run->lags] >= LEAST_WINDOW_CORRELATION * correlation[0])
        run->lags++;

    /* The time that counts: from the first segment to the last, and the weighty middle of one. */
    const sm_spectra *spectra = run->fdd->spectra;
    run->averaged_s = spectra->independent_averages * (double)segment / run->sample_rate_hz;
    double squares = 0.0;
    for (size_t k = 0; k < segment; k++)
        squares += (k == 0 ? 1.0 : 2.0) * pow(correlation[k] / correlation[0], 2.0);
    run->averaged_s *= squares / (double)segment;
    return SM_OK;
}

static void shrink(double **values, size_t count)
{
    double *fewer = *values ? realloc(*values, smi_max(count, 1) * sizeof *fewer) : NULL;
    if (fewer)
        *values = fewer;
}

/* The fit keeps only the lags that are worth showing. With many modes the rest would add up. */
static void release_unused_lags(sm_ringdown *ringdown)
{
    shrink(&ringdown->curve->values, ringdown->curve->count);
    shrink(&ringdown->envelope.time_s, ringdown->envelope.count);
    shrink(&ringdown->envelope.amplitude, ringdown->envelope.count);
}

static sm_status find_damping(const void *context, size_t index, sm_error *error)
{
    const efdd_run *run = context;
    const smi_decomposition *fdd = run->fdd;
    const bool as_published = fdd->search.as_published;
    if (!fdd->peaks.items[index].clear)
        return SM_OK;
    smi_fft *fft = smi_fft_new(as_published ? fdd->options.segment : 2 * fdd->options.segment);
    double *density = smi_alloc(fdd->spectra->lines, sizeof *density);
    const sm_status status = !fft || !density ? SMI_NO_MEMORY(error)
                             : as_published   ? damping_as_published(run, index, fft, error)
                                              : damping_corrected(run, index, fft, density, error);
    smi_fft_free(fft);
    free(density);
    const sm_mode *mode = &fdd->modes->items[index];
    if (status == SM_OK && mode->ringdown_count > 0)
        release_unused_lags(mode->ringdowns);
    return status;
}

sm_status sm_efdd(const sm_record *record, const sm_search *search, const sm_fdd_options *options,
                  sm_modes **out, sm_error *error)
{
    smi_decomposition fdd;
    efdd_run run = {.fdd = &fdd, .sample_rate_hz = record->sample_rate_hz};
    sm_status status = smi_decompose(record, search, options, &fdd, error);
    if (status == SM_OK)
        status = study_window(&run, error);
    if (status == SM_OK) {
        /* A mode's transform, and as much again for its spectrum, its curve and the peak search. */
        const size_t threads =
            smi_threads_within(fdd.search.threads, WORK_BYTES, 2 * smi_fft_bytes(run.fft->length));
        status = smi_parallel(fdd.modes->count, threads, find_damping, &run, error);
    }
    if (status == SM_OK && fdd.search.as_published)
        smi_warn(&fdd.modes->warnings,
                 "as published: the thesis does not give its FDD settings, so they are assumed "
                 "(segments of %zu samples, the first %g s of the correlation); the window's own "
                 "decay is left in and inflates the damping",
                 fdd.options.segment, PUBLISHED_LAG_S);
    free(run.window_correlation);
    smi_fft_free(run.fft);
    return smi_decomposition_finish(status, &fdd, out, error);
}
