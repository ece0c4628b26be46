/*
 * A mode's complex amplitude steps as z' = a z + w, where the angle of a gives the frequency and w
 * is the load. A lightly damped mode's level wanders widely under a steady load, and so says little
 * of that load. But w is white, so that each part of the record holds many independent values of
 * it.
 */
#include "analysis/symptoms.h"

#include "core/base.h"
#include "numeric/fit.h"
#include "numeric/power.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_math.h>
#include <math.h>

#define PARTS SM_RECORD_PARTS
#define FEWEST_LINES 64
#define FALSE_ALARMS 2e-4 /* of each test, for each mode */
#define SKIRT_FALL 2.0    /* from one octave of offsets to the next: 4 on a mode, 1 in noise */
#define NARROWEST 4.0     /* half-power half-widths */
/* The band's sharp edges leave w with this share of the variance that its slow part implies. */
#define EDGE_LOSS 0.77
#define CLEAN_LINE 6.0 /* its variance over that of the scatter: by chance, once in a thousand */
#define RULES_BAND 0.7 /* the least |a| of a mode that has its band to itself */
#define UNSTEADY_RATIO 2.0 /* wind is never quite steady, and less does no harm */

typedef struct {
    double complex step; /* a */
    double motion;
    double load;
    double product; /* Σ |z|² |w|² */
} part;

/* The mean power of the outer half of the middle `count` lines. */
static double outer_power(const smi_slice *band, size_t count)
{
    const double complex *lowest = band->values + (band->count - count) / 2;
    double sum = 0.0;
    for (size_t k = 0; k < count / 4; k++)
        sum += smi_power(lowest[k]) + smi_power(lowest[count - 1 - k]);
    return 2.0 * sum / (double)count;
}

/* Past the skirts there is only sensor noise, which would pass for load. */
static size_t lines_above_noise(const smi_slice *band, double half_power_hz)
{
    size_t count = band->count;
    while (count > FEWEST_LINES &&
           0.25 * (double)count * band->step_hz > NARROWEST * half_power_hz &&
           outer_power(band, count / 2) < SKIRT_FALL * outer_power(band, count))
        count /= 2;
    return count;
}

static part fit_part(const double complex *z, size_t steps)
{
    part own = {0};
    double complex lagged = 0.0;
    for (size_t i = 0; i < steps; i++) {
        lagged += z[i + 1] * conj(z[i]);
        own.motion += smi_power(z[i]);
    }
    own.step = lagged / own.motion;
    for (size_t i = 0; i < steps; i++) {
        const double load = smi_power(z[i + 1] - own.step * z[i]);
        own.load += load / (double)(steps - 1);
        own.product += load * smi_power(z[i]);
    }
    return own;
}

/* Bartlett's test of equal variances. */
static bool is_unsteady(const part *parts, size_t steps, double mean_load, sm_symptoms *out)
{
    double lowest = HUGE_VAL;
    double highest = 0.0;
    double statistic = 0.0;
    for (size_t p = 0; p < PARTS; p++) {
        out->part_load[p] = sqrt(parts[p].load / mean_load);
        lowest = fmin(lowest, out->part_load[p]);
        highest = fmax(highest, out->part_load[p]);
        statistic -= 2.0 * EDGE_LOSS * (double)(steps - 1) * log(parts[p].load / mean_load);
    }
    out->load_ratio = highest / lowest;
    return out->load_ratio > UNSTEADY_RATIO &&
           statistic > gsl_cdf_chisq_Qinv(FALSE_ALARMS, PARTS - 1);
}

/*
 * A line through the parts' frequencies, and their scatter about it, against what chance gives. If
 * the band is `disturbed`, by a twin, by noise or by a changing load, whatever is loudest pulls
 * each part's frequency, and only a clean line counts.
 */
static bool drifts(const double *weight, double centre_hz, double half_power_hz, bool disturbed,
                   sm_symptoms *out)
{
    const double *frequency_hz = out->part_frequency_hz;
    double place[PARTS];
    double total = 0.0;
    double middle = 0.0;
    for (size_t p = 0; p < PARTS; p++) {
        place[p] = ((double)p + 0.5) / PARTS;
        total += weight[p];
        middle += weight[p] * place[p];
    }
    const smi_line line = smi_fit_line(place, frequency_hz, weight, PARTS);
    double trend = 0.0;
    double scatter = 0.0;
    for (size_t p = 0; p < PARTS; p++) {
        trend += weight[p] * gsl_pow_2(line.slope * (place[p] - middle / total));
        scatter += weight[p] * gsl_pow_2(frequency_hz[p] - line.intercept - line.slope * place[p]);
    }
    out->drift = line.slope / centre_hz;
    const bool line_holds = trend > gsl_cdf_chisq_Qinv(FALSE_ALARMS, 1);
    const bool moves = disturbed
                           ? line_holds && trend > CLEAN_LINE * scatter
                           : line_holds || scatter > gsl_cdf_chisq_Qinv(FALSE_ALARMS, PARTS - 2);
    const double span_hz = sqrt(12.0 * (trend + scatter) / total);
    return moves && span_hz > half_power_hz;
}

unsigned smi_follow_mode(const smi_slice *band, double half_power_hz, bool shared,
                         double complex *room, sm_symptoms *out)
{
    if (band->count < FEWEST_LINES)
        return 0;
    const smi_slow_motion motion =
        smi_slice_motion(band, lines_above_noise(band, half_power_hz), room);
    const size_t steps = (motion.count - 1) / PARTS;
    const size_t spare = (motion.count - 1) % PARTS;
    part parts[PARTS];
    double mean_load = 0.0;
    for (size_t p = 0; p < PARTS; p++) {
        parts[p] = fit_part(motion.values + p * steps + p * spare / (PARTS - 1), steps);
        if (!(parts[p].load > 0.0))
            return 0;
        mean_load += parts[p].load / PARTS;
    }

    const double hz_per_radian = 1.0 / (SMI_TWO_PI * motion.step_s);
    const bool unsteady = is_unsteady(parts, steps, mean_load, out);
    bool disturbed = shared || unsteady;
    double weight[PARTS];
    for (size_t p = 0; p < PARTS; p++) {
        /* The larger of the variances under a steady load and under one that comes in blows. */
        const double load = fmax(mean_load, parts[p].product / parts[p].motion) / EDGE_LOSS;
        weight[p] = 2.0 * parts[p].motion / load / gsl_pow_2(hz_per_radian);
        out->part_frequency_hz[p] = motion.centre_hz + hz_per_radian * carg(parts[p].step);
        disturbed = disturbed || cabs(parts[p].step) < RULES_BAND;
    }
    return (unsteady ? (unsigned)SM_FLAG_UNSTEADY : 0U) |
           (drifts(weight, motion.centre_hz, half_power_hz, disturbed, out)
                ? (unsigned)SM_FLAG_DRIFT
                : 0U);
}
