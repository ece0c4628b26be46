/* A mode's damping, pooled over the records that were alike. */
#include "monitor/campaign.h"

#include "core/base.h"
#include "numeric/fit.h"
#include "oma/modes.h"

#include <gsl/gsl_math.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#define AMPLITUDE_BINS 5
#define LEAST_IN_BIN 4 /* of amplitude */
/* Measured with mle at constant load: the errors of log load and log damping have a covariance of
 * this times the fourth power of the latter's deviation. */
#define SHARED_ERROR 4.5
#define OUTER_BIN 1.4 /* the mean of the top fifth of a normal distribution */
#define HARMLESS_BIAS 0.02

typedef struct {
    const smi_visit *visit;
    double key; /* chooses the bin */
    double value;
    smi_estimate damping;
} member;

static int by_key(const void *one, const void *other)
{
    const member *a = one;
    const member *b = other;
    return smi_compare_then(a->key, b->key, (a->visit > b->visit) - (a->visit < b->visit));
}

/*
 * A record in which the mode happened to build up has both a high amplitude and a low estimate, so
 * bins of the amplitude itself would show a damping that falls with it even where it is constant.
 * Amplitude² × damping measures the load, in which most of that luck cancels.
 */
static double log_load(const smi_sighting *own)
{
    return log(gsl_pow_2(own->amplitude_m) * (own->decay ? 1.0 : own->damping.damping_ratio));
}

/* Whether the load varies so much that what is left of the luck cannot sort the records. */
static bool load_is_clear(const member *members, size_t count, size_t track, double *work)
{
    size_t used = 0;
    for (size_t i = 0; i < count; i++) {
        const smi_estimate *own = &members[i].damping;
        if (!smi_sighting_of(members[i].visit, track)->decay &&
            own->interval[1] > own->damping_ratio)
            work[used++] = log(own->interval[1] / own->damping_ratio) / SMI_Z95;
    }
    if (used < 2)
        return true;
    const double deviation = smi_quantile(work, used, 0.5);
    for (size_t i = 0; i < count; i++)
        work[i] = members[i].key;
    return OUTER_BIN * SHARED_ERROR * gsl_pow_4(deviation) <
           HARMLESS_BIAS * gsl_stats_sd(work, 1, count);
}

/*
 * The same wind drives the other modes, whose luck is their own; but not a twin's, which was fitted
 * together with this one. False if there are none.
 */
static bool borrow_load(const smi_campaign *campaign, size_t track, member *members, size_t count,
                        double *others)
{
    bool any = false;
    for (size_t i = 0; i < count; i++)
        members[i].key = others[i] = 0.0;
    for (size_t t = 0; t < campaign->track_count; t++) {
        const double ratio =
            campaign->tracks[t].frequency_hz / campaign->tracks[track].frequency_hz;
        double mean = 0.0;
        double seen = 0.0;
        for (int pass = 0; pass < 2 && fabs(ratio - 1.0) > SMI_TWIN_REACH; pass++)
            for (size_t i = 0; i < count; i++) {
                const smi_sighting *other = smi_sighting_of(members[i].visit, t);
                const double load = other ? log_load(other) : NAN;
                if (isfinite(load) && pass == 0)
                    mean += (load - mean) / ++seen;
                else if (isfinite(load))
                    members[i].key += (load - mean - members[i].key) / ++others[i];
            }
        any = any || 2.0 * seen > (double)count;
    }
    return any;
}

static member member_of(const smi_campaign *campaign, const smi_visit *visit,
                        const smi_sighting *own, smi_binning by, double width)
{
    if (by == SMI_BY_AMPLITUDE)
        return (member){visit, log_load(own), own->amplitude_m, own->damping};
    const double value = by == SMI_BY_WIND   ? visit->wind_m_s
                         : by == SMI_BY_TIME ? visit->time_s - campaign->visits[0].time_s
                                             : 0.0;
    const double key = isnan(value) ? NAN : fmin(floor(value / width), SMI_MOST_BINS - 1);
    return (member){visit, key, value, own->damping};
}

static smi_bin bin_of(const member *members, size_t count, smi_binning by, double width,
                      smi_estimate *estimates, double *values)
{
    const bool amplitudes = by == SMI_BY_AMPLITUDE;
    double total = 0.0;
    double highest = 0.0;
    for (size_t i = 0; i < count; i++) {
        estimates[i] = members[i].damping;
        values[i] = members[i].value;
        total += amplitudes ? values[i] * values[i] : values[i];
        highest = fmax(highest, values[i]);
    }
    const smi_pooled pooled = smi_pool_records(estimates, count);
    if (amplitudes)
        return (smi_bin){{smi_quantile(values, count, 0.1), smi_quantile(values, count, 0.9)},
                         sqrt(total / (double)count),
                         pooled};
    return (smi_bin){{members[0].key * width, fmax((members[0].key + 1.0) * width, highest)},
                     total / (double)count,
                     pooled};
}

sm_status smi_pool_bins(const smi_campaign *campaign, size_t track, smi_binning by, double width,
                        smi_bins *out, sm_error *error)
{
    member *members = smi_alloc(campaign->count, sizeof *members);
    smi_estimate *estimates = smi_alloc(campaign->count, sizeof *estimates);
    double *values = smi_alloc(campaign->count, sizeof *values);
    const bool room = members && estimates && values;
    size_t count = 0;
    for (size_t v = 0; room && v < campaign->count; v++) {
        const smi_sighting *own = smi_sighting_of(&campaign->visits[v], track);
        if (!own || isnan(own->damping.damping_ratio))
            continue;
        members[count] = member_of(campaign, &campaign->visits[v], own, by, width);
        count += isfinite(members[count].key) ? 1U : 0U;
    }
    const bool sorted = by == SMI_BY_AMPLITUDE && count > 0 &&
                        (load_is_clear(members, count, track, values) ||
                         borrow_load(campaign, track, members, count, values));
    smi_sort(members, count, sizeof *members, by_key);
    const size_t shares = sorted ? smi_max(smi_min(AMPLITUDE_BINS, count / LEAST_IN_BIN), 1) : 1;
    for (size_t i = 0; by == SMI_BY_AMPLITUDE && i < count; i++)
        members[i].key = floor((double)(i * shares) / (double)count);

    out->count = 0;
    for (size_t first = 0, stop = 0; first < count; first = stop) {
        while (stop < count && members[stop].key == members[first].key)
            stop++;
        out->items[out->count] =
            bin_of(members + first, stop - first, by, width, estimates, values);
        out->count += out->items[out->count].damping.used > 0;
    }
    free(members);
    free(estimates);
    free(values);
    return room ? SM_OK : SMI_NO_MEMORY(error);
}
