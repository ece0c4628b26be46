/*
 * The random decrement technique (RDT). The N stretches of an ambient response x that start at a
 * trigger t_i are averaged. The random forcing cancels, and the free decay from that start remains:
 *
 *   D(τ) = 1/N Σ_i ±x(t_i + τ) ∝ exp(-ζωτ) cos ω_d τ,   with the sign of x(t_i)
 *
 * For a Gaussian response this signature is proportional to the correlation function (Vandiver et
 * al. 1982). Pinto (2022), section 3.3.3, applies the technique to the Bybrua stays.
 */
#include "damping/correlation/rdt.h"

#include "core/cache.h"
#include "core/parallel.h"
#include "damping/correlation/correlation.h"
#include "damping/isolate.h"
#include "oma/fdd.h"
#include "oma/modes.h"
#include "oma/search.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define FEWEST_TRIGGERS 20
#define PUBLISHED_WINDOWS 60 /* Pinto 2022, section 3.3.3 */
/* The signature holds the filter twice, once in the trigger and once in what follows it. */
#define SETTLING_TWICE 1.4
/* Shares of the record. Triggers within a lag of its end are lost. */
#define USUAL_LONGEST_LAG 0.1
#define LONGEST_SETTLING 0.08

sm_status smi_signature(const sm_record *source, sm_signal signal, const sm_rdt_options *options,
                        smi_stretch_sum *sum, sm_series **out, size_t *triggers, sm_error *error)
{
    const size_t lags = smi_index(round(options->lag_s * signal.sample_rate_hz), signal.count);
    if (lags == 0 || lags == signal.count)
        return SMI_FAIL(error, SM_EDATA,
                        "the lag of %g s must span a sample, and be shorter than the signal's %g s",
                        options->lag_s, (double)signal.count / signal.sample_rate_hz);
    sm_series *signature = smi_series_new(lags, signal.sample_rate_hz);
    SMI_NEED(signature, error);

    /* 1. The trigger level, in standard deviations of the signal. */
    const double std =
        sqrt(gsl_stats_tss_m(signal.values, 1, signal.count, 0.0) / (double)signal.count);
    const smi_trigger trigger = {options->trigger, options->level * std};

    /* 2. The sum of the N stretches. */
    size_t count = 0;
    sm_status status = std > 0.0 ? sum(source, signal, trigger, signature, &count, error) : SM_OK;
    if (status == SM_OK && count < FEWEST_TRIGGERS)
        status =
            SMI_FAIL(error, SM_EDATA,
                     "the trigger at %g standard deviations fires %zu times and %d are needed; "
                     "lower --level or use a longer record",
                     options->level, count, FEWEST_TRIGGERS);
    if (status != SM_OK) {
        sm_series_free(signature);
        return status;
    }

    /* 3. Their mean. */
    for (size_t k = 0; k < lags; k++)
        signature->values[k] /= (double)count;
    if (triggers)
        *triggers = count;
    *out = signature;
    return SM_OK;
}

/* The sum of step 2 as it is written. signature.c has the fast form, and is tested against this. */
sm_status smi_sum_stretches_plainly(const sm_record *source, sm_signal signal, smi_trigger trigger,
                                    sm_series *sums, size_t *count, sm_error *error)
{
    (void)source, (void)error;
    const double *x = signal.values;
    for (size_t i = 1; i + sums->count < signal.count; i++) {
        double sign[2];
        *count += smi_mark_triggers(x + i, 1, trigger, sign);
        for (size_t k = 0; k < sums->count; k++)
            sums->values[k] += sign[0] * x[i + k] + sign[1] * x[i + 1 + k];
    }
    return SM_OK;
}

sm_rdt_options sm_rdt_defaults(void)
{
    /* Of the three triggers this has the least variance: see smi_trigger_variance_factor(). */
    return (sm_rdt_options){SM_TRIGGER_POSITIVE_POINT, 1.0, 0.0, PUBLISHED_WINDOWS};
}

static sm_status check_options(const sm_rdt_options *options, sm_error *error)
{
    if (options->trigger > SM_TRIGGER_LOCAL_EXTREMUM || !(options->level > 0.0))
        return SMI_FAIL(error, SM_EINVAL, "the trigger must be known, and its level above 0");
    if (!(options->lag_s >= 0.0) || options->windows < 2)
        return SMI_FAIL(error, SM_EINVAL, "the lag must be above 0 s, and the windows 2 or more");
    return SM_OK;
}

sm_status sm_rdt_signature(sm_signal signal, const sm_rdt_options *options, sm_series **out,
                           size_t *triggers, sm_error *error)
{
    SMI_TRY(check_options(options, error));
    return smi_signature(NULL, signal, options, smi_sum_stretches_by_fft, out, triggers, error);
}

typedef struct {
    const sm_record *record;
    const smi_decomposition *survey;
    sm_search search;
    sm_rdt_options options;
} rdt_run;

/* The signature of a mode's motion, away from the band filter's ends, and ζ from its envelope. */
static sm_status damping_triggered(const rdt_run *run, smi_peak peak, const sm_series *motion,
                                   sm_mode *mode, sm_error *error)
{
    const double edge_s = smi_bell_settling_s(mode->half_width_hz);
    const double settling_s = SETTLING_TWICE * edge_s;
    const double record_s = smi_record_duration_s(run->record) - 2.0 * edge_s;
    sm_rdt_options options = run->options;
    if (options.lag_s == 0.0) {
        const double decay_time_s = 1.0 / (SMI_TWO_PI * peak.half_power_hz);
        options.lag_s = fmax(3.0 * settling_s,
                             fmin(settling_s + 4.0 * decay_time_s, USUAL_LONGEST_LAG * record_s));
    }
    if (record_s <= 0.0 || (run->options.lag_s == 0.0 && 2.0 * options.lag_s > record_s)) {
        smi_flag_too_few_lags(mode);
        return SM_OK;
    }

    const sm_signal settled =
        smi_series_between(motion, motion->start_s + edge_s, motion->start_s + edge_s + record_s);
    SMI_TRY(smi_mode_add_ringdowns(mode, 1, error));
    SMI_TRY(smi_signature(run->record, settled, &options, smi_sum_stretches_by_fft,
                          &mode->ringdowns->curve, &mode->triggers, error));
    const smi_correlation_facts facts = {peak, run->survey->spectra->bandwidth_hz, settling_s,
                                         record_s - options.lag_s,
                                         smi_trigger_variance_factor(&options)};
    return smi_fit_correlation(mode, facts, error);
}

/* Eq. 54 of Pinto (2022): back-to-back windows, with no trigger to make them start alike. */
static sm_status damping_as_published(const rdt_run *run, const sm_series *motion, sm_mode *mode,
                                      sm_error *error)
{
    SMI_TRY(smi_mode_add_ringdowns(mode, 1, error));
    mode->triggers = run->options.windows;
    sm_series *mean = smi_series_new(motion->count / mode->triggers, motion->sample_rate_hz);
    SMI_NEED(mean, error);
    mode->ringdowns->curve = mean;
    for (size_t i = 0; i < mean->count * mode->triggers; i++)
        mean->values[i % mean->count] += motion->values[i] / (double)mode->triggers;
    return smi_fit_correlation_as_published(mode, error);
}

static sm_status find_damping(const void *context, size_t index, sm_error *error)
{
    const rdt_run *run = context;
    const sm_spectra *spectra = run->survey->spectra;
    const smi_peak peak = run->survey->peaks.items[index];
    sm_mode *mode = &run->survey->modes->items[index];
    if (!peak.clear)
        return SM_OK;

    const double longest_s = LONGEST_SETTLING * smi_record_duration_s(run->record);
    const smi_band_request request = {
        smi_correlation_band_hz(peak), smi_bell_half_width_hz(longest_s / SETTLING_TWICE),
        run->record->sample_rate_hz, peak.half_power_hz, &run->survey->peaks};
    const double *density = spectra->density + mode->channel * spectra->lines;
    SMI_TRY(
        smi_choose_band(smi_spectra_density(spectra, density), &run->search, request, mode, error));

    const smi_passband band = smi_mode_passband(run->record, mode, run->search.as_published);
    sm_series *motion = NULL;
    SMI_TRY(smi_isolate(run->record, mode->channel, (smi_stretch){0, run->record->samples}, &band,
                        &motion, error));
    const sm_status status = run->search.as_published
                                 ? damping_as_published(run, motion, mode, error)
                                 : damping_triggered(run, peak, motion, mode, error);
    sm_series_free(motion);
    return status;
}

sm_status sm_rdt(const sm_record *record, const sm_search *search, const sm_rdt_options *options,
                 sm_modes **out, sm_error *error)
{
    smi_decomposition survey;
    smi_cache cache;
    const rdt_run run = {smi_cache_open(record, &cache), &survey,
                         search ? *search : sm_search_defaults(),
                         options ? *options : sm_rdt_defaults()};
    SMI_TRY(check_options(&run.options, error));

    sm_search survey_search = run.search;
    survey_search.as_published = false;
    sm_status status = smi_decompose(record, &survey_search, NULL, &survey, error);
    if (status == SM_OK)
        status = smi_parallel(survey.modes->count, run.search.threads, find_damping, &run, error);
    if (status == SM_OK && run.search.as_published)
        smi_warn(&survey.modes->warnings,
                 "as published: %zu windows are averaged with no trigger, which leaves noise; its "
                 "slope is not the damping",
                 run.options.windows);
    status = smi_decomposition_finish(status, &survey, out, error);
    smi_cache_close(&cache);
    return status;
}
