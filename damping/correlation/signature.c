/*
 * D(τ) = 1/N Σ ±x(t_i + τ) is the correlation of the train of triggers with the signal. It adds up
 * over blocks, whose transforms are short enough to stay in the cache.
 */
#include "damping/correlation/signature.h"

#include "core/base.h"
#include "core/record.h"
#include "signal/fft_cache.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FEWEST_TRIGGERS 20
#define LAGS_PER_TRANSFORM 3 /* at least */
#define SHORTEST_TRANSFORM 1024

/*
 * Whether sign × x crosses the level or has an extremum at x[0]; if so adds the trigger to
 * `weights`. A crossing falls between two samples, and is shared between them.
 */
static bool mark_trigger(const double *x, double sign, sm_trigger trigger, double level,
                         double *weights)
{
    const double before = sign * x[-1];
    const double now = sign * x[0];
    const double after = sign * x[1];
    double share_after = 0.0;
    if (trigger == SM_TRIGGER_LEVEL_CROSSING) {
        if ((now < level) == (after < level))
            return false;
        share_after = (level - now) / (after - now);
    } else if (now < level || now <= before || now < after) {
        return false;
    }
    weights[0] += sign * (1.0 - share_after);
    weights[1] += sign * share_after;
    return true;
}

/* Every sample beyond the level triggers, and a branch for each would be mispredicted. */
SMI_VECTORISED static size_t mark_points(const double *x, size_t count, double level,
                                         double *weights)
{
    double triggers = 0.0;
#pragma omp simd reduction(+ : triggers)
    for (size_t i = 0; i < count; i++) {
        weights[i] = fabs(x[i]) >= level ? copysign(1.0, x[i]) : 0.0;
        triggers += fabs(weights[i]);
    }
    return (size_t)triggers;
}

/* Writes count + 1 weights, and reads a sample to each side. */
static size_t mark_triggers(const double *x, size_t count, sm_trigger trigger, double level,
                            double *weights)
{
    memset(weights, 0, (count + 1) * sizeof *weights);
    if (trigger == SM_TRIGGER_POSITIVE_POINT)
        return mark_points(x, count, level, weights);
    size_t triggers = 0;
    for (size_t i = 0; i < count; i++) {
        triggers += mark_trigger(x + i, 1.0, trigger, level, weights + i);
        triggers += mark_trigger(x + i, -1.0, trigger, level, weights + i);
    }
    return triggers;
}

typedef struct {
    smi_fft *train;
    smi_fft *motion;
    double complex *products;
} workspace;

/* Leaves the sum of the stretches, times the transform's length, in work->motion->time. */
static size_t sum_stretches(sm_signal signal, sm_trigger trigger, double level, size_t lags,
                            const workspace *work)
{
    smi_fft *motion = work->motion;
    const size_t hop = motion->length - lags;
    size_t triggers = 0;
    for (size_t first = 1; first + lags < signal.count; first += hop) {
        const size_t count = smi_min(hop, signal.count - lags - first);
        triggers += mark_triggers(signal.values + first, count, trigger, level, work->train->time);
        smi_fft_forward(work->train, count + 1);
        memcpy(motion->time, signal.values + first, (count + lags) * sizeof *motion->time);
        smi_fft_forward(motion, count + lags);
        for (size_t k = 0; k < motion->lines; k++)
            work->products[k] += motion->spectrum[k] * conj(work->train->spectrum[k]);
    }
    memcpy(motion->spectrum, work->products, motion->lines * sizeof *work->products);
    smi_fft_inverse(motion);
    return triggers;
}

static sm_status average_stretches(sm_signal signal, const sm_rdt_options *options,
                                   const workspace *work, sm_series *signature, size_t *triggers,
                                   sm_error *error)
{
    double size = 0.0;
    for (size_t first = 0; first < signal.count; first += work->motion->length) {
        const size_t count = smi_min(work->motion->length, signal.count - first);
        size = hypot(size, cblas_dnrm2((int)count, signal.values + first, 1));
    }
    const double level = options->level * size / sqrt((double)signal.count);
    const size_t count =
        level > 0.0 ? sum_stretches(signal, options->trigger, level, signature->count, work) : 0;
    if (count < FEWEST_TRIGGERS)
        return SMI_FAIL(error, SM_EDATA,
                        "the trigger at %g standard deviations fires %zu times and %d are needed; "
                        "lower --level or use a longer record",
                        options->level, count, FEWEST_TRIGGERS);
    for (size_t k = 0; k < signature->count; k++)
        signature->values[k] = work->motion->time[k] / (double)work->motion->length / (double)count;
    if (triggers)
        *triggers = count;
    return SM_OK;
}

sm_status smi_signature(const sm_record *source, sm_signal signal, const sm_rdt_options *options,
                        sm_series **out, size_t *triggers, sm_error *error)
{
    const size_t lags = smi_index(round(options->lag_s * signal.sample_rate_hz), signal.count);
    if (lags == 0 || lags == signal.count)
        return SMI_FAIL(error, SM_EDATA,
                        "the lag of %g s must span a sample, and be shorter than the signal's %g s",
                        options->lag_s, (double)signal.count / signal.sample_rate_hz);
    size_t length = SHORTEST_TRANSFORM;
    while (length < LAGS_PER_TRANSFORM * lags)
        length *= 2;
    length = smi_min(length, smi_fft_fast_length(signal.count));
    sm_series *signature = smi_series_new(lags, signal.sample_rate_hz);
    const workspace work = {smi_fft_borrow(source, length), smi_fft_borrow(source, length),
                            smi_alloc(length / 2 + 1, sizeof(double complex))};
    const sm_status status =
        signature && work.train && work.motion && work.products
            ? average_stretches(signal, options, &work, signature, triggers, error)
            : SMI_NO_MEMORY(error);
    smi_fft_give_back(source, work.motion);
    smi_fft_give_back(source, work.train);
    free(work.products);
    if (status == SM_OK)
        *out = signature;
    else
        sm_series_free(signature);
    return status;
}
