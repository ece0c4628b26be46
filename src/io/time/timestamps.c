#include "io/time/timestamps.h"

#include "core/base.h"
#include "numeric/fit.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#define LAST_STAMPS 32 /* where a fixed number of digits leaves the fewest decimals */
#define NEIGHBOURS 8   /* on each side of a long step: they tell a late stamp from a lost sample */
#define FEWEST_SLIPS 4.5
#define LARGEST_BUNCH 200

static double place_of(const size_t *place, size_t i)
{
    return (double)(int64_t)(place ? place[i] : i); /* signed, it takes one instruction */
}

/* The largest power of ten, up to a second, of which the last stamps are multiples; or 0. */
static double decimal_resolution_s(const double *time_s, size_t count)
{
    const size_t first = count - smi_min(count, LAST_STAMPS);
    double per_second = 1.0;
    for (size_t i = first; i < count; i++) {
        const double since_s = time_s[i] - time_s[first];
        while (per_second <= 1e9 && fabs(since_s * per_second - round(since_s * per_second)) > 1e-3)
            per_second *= 10.0;
    }
    return per_second <= 1e9 && time_s[count - 1] > time_s[first] ? 1.0 / per_second : 0.0;
}

/*
 * A clock that ticks more coarsely than the samples makes steps of k and of k + 1 ticks. Gives that
 * tick, or 0. Steps of 1 and 2 ticks would be lost samples, and a stray step of 0 is a fault.
 */
static double tick_s(const double *time_s, const size_t *place, size_t count)
{
    double least_s = HUGE_VAL;
    double most_s = 0.0;
    for (size_t i = 1; i < count; i++)
        if (!place || place[i] == place[i - 1] + 1) {
            least_s = fmin(least_s, time_s[i] - time_s[i - 1]);
            most_s = fmax(most_s, time_s[i] - time_s[i - 1]);
        }
    const double found_s = most_s - least_s;
    const double ticks = round(least_s / found_s);
    if (!(found_s > 0.0) ||
        (least_s != 0.0 && (ticks < 2.0 || fabs(least_s / found_s - ticks) > 0.01)))
        return 0.0;
    const double slack = least_s == 0.0 ? 0.0 : 0.01;
    size_t counts[2] = {0, 0};
    for (size_t i = 1; i < count; i++) {
        const double share = (time_s[i] - time_s[i - 1] - least_s) / found_s;
        if (share > slack && share < 0.99)
            return 0.0;
        counts[share > slack]++;
    }
    return counts[0] >= 3 && counts[1] >= 3 ? found_s : 0.0;
}

static bool is_even(const double *time_s, const size_t *place, size_t count, smi_stamp_fit fit)
{
    if (!(fit.step_s > 0.0))
        return false;
    if (fit.range_s <= SMI_ON_TIME * fit.step_s)
        return true;
    /* Rounding to about one step looks like a lost sample, unless it slips often and evenly. */
    double rounding_s = decimal_resolution_s(time_s, count);
    const double excess = fabs(rounding_s / fit.step_s - 1.0);
    if (excess <= 0.1 && excess * (double)count < FEWEST_SLIPS)
        rounding_s = 0.0;
    /* Many loggers count the time in single precision. */
    rounding_s += fmin(FLT_EPSILON * fabs(time_s[count - 1]), 0.25 * fit.step_s);
    return fit.range_s <= 1.1 * rounding_s || fit.range_s <= 1.1 * tick_s(time_s, place, count);
}

static double range_s(const double *time_s, const size_t *place, size_t count, double step_s)
{
    double earliest = 0.0;
    double latest = 0.0;
    for (size_t i = 0; i < count; i++) {
        const double departure = time_s[i] - time_s[0] - place_of(place, i) * step_s;
        earliest = departure < earliest ? departure : earliest;
        latest = departure > latest ? departure : latest;
    }
    return latest - earliest;
}

static double simplest_rate_hz(const double *time_s, const size_t *place, size_t count,
                               smi_stamp_fit fit)
{
    const double rate_hz = 1.0 / fit.step_s;
    const double spread = fit.range_s * rate_hz / (place_of(place, count - 1) + 1.0);
    /* Many coarse stamps fix the rate far better than the first and the last do. */
    const bool coarse = count >= LAST_STAMPS && fit.range_s > SMI_ON_TIME * fit.step_s;
    for (int digits = 1; digits <= 12; digits++) {
        const double scale = pow(10.0, digits - 1 - floor(log10(rate_hz)));
        const double simple_hz = scale >= 1.0 ? round(rate_hz * scale) / scale
                                              : round(rate_hz * scale) * round(1.0 / scale);
        if (fabs(simple_hz - rate_hz) <= fmax(spread, 1e-12) * rate_hz &&
            (!coarse || range_s(time_s, place, count, 1.0 / simple_hz) <= 1.1 * fit.range_s))
            return simple_hz;
    }
    return rate_hz;
}

smi_stamp_fit smi_fit_stamps(const double *time_s, const size_t *place, size_t count)
{
    /* The line is fitted to what a first guess leaves, so that long records lose no digits. */
    const double n = (double)count;
    const double last = place_of(place, count - 1);
    const double guess_s = (time_s[count - 1] - time_s[0]) / last;
    double sum_x = 0.0;
    double sum_y = 0.0;
    double sum_xx = 0.0;
    double sum_xy = 0.0;
    for (size_t i = 0; i < count; i++) {
        const double x = place_of(place, i) - 0.5 * last;
        const double y = time_s[i] - time_s[0] - place_of(place, i) * guess_s;
        sum_x += x;
        sum_y += y;
        sum_xx += x * x;
        sum_xy += x * y;
    }
    const double slope_s = (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x * sum_x);
    smi_stamp_fit fit = {.start_s =
                             time_s[0] + (sum_y - slope_s * sum_x) / n - slope_s * 0.5 * last,
                         .step_s = guess_s + slope_s};
    fit.range_s = range_s(time_s, place, count, fit.step_s);
    fit.rate_hz = simplest_rate_hz(time_s, place, count, fit);
    fit.even = is_even(time_s, place, count, fit);
    const double share = decimal_resolution_s(time_s, count) / fit.step_s;
    if (fit.even && fit.range_s > 0.5 * fit.step_s && share >= 0.8 && share < 1.0)
        fit.lossy_rate_hz = round(1.0 / (share * fit.step_s));
    return fit;
}

bool smi_is_even_at(smi_stamp_fit fit, double rate_hz)
{
    return fit.even && (rate_hz == 0.0 || rate_hz != fit.lossy_rate_hz);
}

static double mean_up_to(const double *steps_s, size_t count, double longest_s)
{
    double sum_s = 0.0;
    size_t taken = 0;
    for (size_t i = 0; i < count; i++)
        if (steps_s[i] <= longest_s) {
            sum_s += steps_s[i];
            taken++;
        }
    return sum_s / (double)smi_max(taken, 1);
}

/* The usual step from one bunch of rows to the next; 0 if the rows do not come in bunches. */
static double bunch_step_s(double *steps_s, size_t count, double median_s)
{
    size_t between = 0;
    for (size_t i = 0; i < count; i++)
        if (steps_s[i] > 4.0 * median_s) {
            const double step_s = steps_s[i];
            steps_s[i] = steps_s[between];
            steps_s[between++] = step_s;
        }
    if (between == 0 || (median_s > 0.0 && (between < 4 || between < count / LARGEST_BUNCH)))
        return 0.0;
    const double usual_s = smi_quantile(steps_s, between, 0.25);
    /* Inside a bunch hardly any time passes; between lost packets most of it does. */
    return mean_up_to(steps_s, count, 2.0 * usual_s) > 3.0 * median_s ? usual_s : 0.0;
}

static smi_pace pace_of(double *steps_s, size_t count)
{
    const double median_s = smi_quantile(steps_s, count, 0.5 - 0.25 / (double)count);
    const double between_s = bunch_step_s(steps_s, count, median_s);
    if (between_s > 0.0)
        return (smi_pace){mean_up_to(steps_s, count, 1.9 * between_s), 1.9 * between_s, false,
                          true};
    /* Losses only lengthen steps, so the short ones show how far jitter goes. */
    const double jitter_s = median_s - smi_quantile(steps_s, count, 0.01);
    const double step_s =
        mean_up_to(steps_s, count, median_s + fmax(0.55 * median_s, 1.1 * jitter_s));
    const bool steady = smi_quantile(steps_s, count, 0.1) >= (1.0 - SMI_ON_TIME) * median_s;
    return (smi_pace){step_s, fmax(1.45 * step_s, 1.05 * median_s), steady, false};
}

sm_status smi_find_pace(const double *time_s, size_t count, smi_pace *out, sm_error *error)
{
    double *steps_s = smi_alloc(count, sizeof *steps_s);
    SMI_NEED(steps_s, error);
    size_t steps = 0;
    for (size_t i = 1; i < count; i++) {
        steps_s[steps] = time_s[i] - time_s[i - 1];
        steps += steps_s[steps] >= 0.0 && isfinite(steps_s[steps]);
    }
    *out = steps > 0 ? pace_of(steps_s, steps) : (smi_pace){0};
    free(steps_s);
    return SM_OK;
}

/* How many steps the stamps from `at` on lie after those before them. */
static double steps_across(const double *time_s, size_t count, size_t at, smi_pace pace,
                           const size_t *place)
{
    const size_t before = smi_min(at, NEIGHBOURS);
    double before_s = 0.0;
    for (size_t i = at - before; i < at; i++)
        before_s += time_s[i] - time_s[at] + (double)(place[at - 1] - place[i]) * pace.step_s;
    size_t after = 1;
    double after_s = 0.0;
    for (; after < NEIGHBOURS && at + after < count &&
           time_s[at + after] - time_s[at + after - 1] <= pace.longest_s;
         after++)
        after_s += time_s[at + after] - time_s[at] - (double)after * pace.step_s;
    return (after_s / (double)after - before_s / (double)before) / pace.step_s;
}

void smi_place_stamps(const double *time_s, size_t count, smi_pace pace, size_t *place)
{
    place[0] = 0;
    for (size_t i = 1; i < count; i++) {
        size_t steps = 1;
        if (time_s[i] - time_s[i - 1] > pace.longest_s)
            steps =
                smi_index(steps_across(time_s, count, i, pace, place) + 0.5, SIZE_MAX / 64 / count);
        place[i] = place[i - 1] + smi_max(steps, 1);
    }
}
