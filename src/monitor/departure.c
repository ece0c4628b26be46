/* Lasting departures from a baseline: which there are, when each began and how large it is. */
#include "monitor/baseline.h"

#include "core/base.h"
#include "numeric/fit.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_math.h>
#include <math.h>

/* The 95 % point of twice the log-likelihood ratio for a change point: (1 - exp(-x/2))² = 0.95. */
#define CHANGE_95 7.35
#define MOST_PERSISTENCE 0.9
#define HOLD                                                                                       \
    0.5 /* of the limit: a departure lasts until two blocks in a row are nearer than that */

typedef struct {
    const smi_reading *readings;
    size_t count;
    const smi_baseline *fit;
    double quantile;
    double least_size;
} watch;

static double limit_of(const watch *own, size_t b)
{
    return fmax(own->quantile * own->fit->blocks[b].deviation, own->least_size);
}

/* Whether a block lies further than `reach` from `level`, on this side. */
static bool passes(const watch *own, size_t b, double level, double side, double reach)
{
    return b < own->fit->block_count && !own->fit->blocks[b].in_baseline &&
           side * (own->fit->blocks[b].residual - level) > reach;
}

/* The side on which this block and the next both depart from a level; or 0. */
static double side_of(const watch *own, size_t b, double level)
{
    if (b + 1 >= own->fit->block_count)
        return 0.0;
    const double side = own->fit->blocks[b].residual > level ? 1.0 : -1.0;
    for (size_t k = b; k < b + 2; k++)
        if (!passes(own, k, level, side, fmax(limit_of(own, k), 0.5 * fabs(level))))
            return 0.0;
    return side;
}

/*
 * The block at which a departure ends, or moves to another level. Its first block may hold the
 * change, so the level is that of the others. Unusual weather widens the limits, but is no return.
 */
static size_t end_of(const watch *own, size_t first, double side, double *level)
{
    const smi_time_block *blocks = own->fit->blocks;
    size_t b = first + 2;
    *level = blocks[first + 1].residual;
    for (; b < own->fit->block_count && !blocks[b].in_baseline; b++) {
        const double hold = HOLD * fmin(limit_of(own, b), fabs(*level));
        const bool back = !passes(own, b, 0.0, side, hold) && b + 1 < own->fit->block_count &&
                          !passes(own, b + 1, 0.0, side, hold);
        if (back || side_of(own, b, *level) != 0.0)
            break;
        *level += (blocks[b].residual - *level) / (double)(b - first);
    }
    return b;
}

static size_t first_reading(const watch *own, size_t b)
{
    return b < own->fit->block_count ? own->fit->blocks[b].first : own->count;
}

/* What a reading adds to the squared misfit by lying before the change. A stray adds no more. */
static double penalty(const watch *own, size_t i, double before, double after)
{
    const double reach = 0.5 * fabs(after - before) + 2.0 * own->fit->scatter;
    const double off = own->readings[i].residual - 0.5 * (before + after);
    return 2.0 * (after - before) * fmax(fmin(off, reach), -reach);
}

/* The first reading at the new level, from `low` up to `high`, by least squares. */
static size_t locate(const watch *own, size_t low, size_t high, double before, double after,
                     size_t interval[2])
{
    const double persistence = fmin(own->fit->persistence, MOST_PERSISTENCE);
    const double margin =
        CHANGE_95 * gsl_pow_2(own->fit->scatter) * (1.0 + persistence) / (1.0 - persistence);
    size_t best = low;
    double least = 0.0;
    double misfit = 0.0;
    for (size_t i = low; i < high; i++) {
        misfit += penalty(own, i, before, after);
        if (misfit < least) {
            least = misfit;
            best = i + 1;
        }
    }
    interval[0] = interval[1] = best;
    misfit = 0.0;
    for (size_t i = low; i <= high; i++) {
        if (misfit <= least + margin) {
            interval[0] = smi_min(interval[0], i);
            interval[1] = smi_max(interval[1], i);
        }
        misfit += i < high ? penalty(own, i, before, after) : 0.0;
    }
    return best;
}

/* 0 for the baseline, 1 for a block wholly within the departure, else -1. */
static int group_of(const smi_time_block *block, const smi_departure *departure)
{
    if (block->in_baseline)
        return 0;
    return block->first >= departure->first && block->first + block->count <= departure->stop ? 1
                                                                                              : -1;
}

/*
 * An analysis of covariance of the blocks: two levels and one slope. The slope is fitted anew, as
 * the departure's weather may lie outside the baseline's.
 */
static void measure(const watch *own, double level, smi_departure *departure)
{
    const smi_time_block *const begin = own->fit->blocks;
    const smi_time_block *const end = begin + own->fit->block_count;
    double count[2] = {0.0, 0.0};
    double cause[2] = {0.0, 0.0};
    double value[2] = {0.0, 0.0};
    double squares = 0.0;
    double product = 0.0;
    for (const smi_time_block *block = begin; block < end; block++) {
        const int g = group_of(block, departure);
        if (g < 0)
            continue;
        const double step = block->cause - cause[g];
        count[g] += 1.0;
        cause[g] += step / count[g];
        value[g] += (block->value - value[g]) / count[g];
        squares += step * (block->cause - cause[g]);
        product += step * (block->value - value[g]);
    }
    const bool sloped = !isnan(own->fit->slope_std);
    const double slope = sloped ? product / squares : 0.0;
    double misfit = 0.0;
    double lagged = 0.0;
    double last = 0.0;
    for (const smi_time_block *block = begin; block < end; block++) {
        const int g = group_of(block, departure);
        const double residual =
            g < 0 ? 0.0 : block->value - value[g] - slope * (block->cause - cause[g]);
        misfit += residual * residual;
        lagged += residual * last;
        last = residual;
    }
    /* Blocks that are alike from one to the next count for fewer. The estimate of that is low. */
    const double total = count[0] + count[1];
    const double seen = misfit > 0.0 ? lagged / misfit : 0.0;
    const double alike = fmax(fmin(seen + (2.0 + 4.0 * seen) / total, MOST_PERSISTENCE), 0.0);
    const double fewer = (1.0 + alike) / (1.0 - alike);
    const double freedom = total - (sloped ? 3.0 : 2.0);
    const double apart = cause[1] - cause[0];
    const double share = 1.0 / count[0] + 1.0 / count[1] + (sloped ? apart * apart / squares : 0.0);
    const double reach =
        smi_t95(fmax(freedom / fewer, 2.0)) * sqrt(fewer * share * misfit / freedom);
    departure->size = count[1] > 0.0 ? value[1] - value[0] - slope * apart : level;
    departure->size_interval[0] = count[1] > 0.0 ? departure->size - reach : NAN;
    departure->size_interval[1] = count[1] > 0.0 ? departure->size + reach : NAN;
}

/* A departure that was too small to be sure of at first began earlier than it was found. */
static size_t earliest_block(const watch *own, size_t b, size_t floor, double level)
{
    const double side = level > 0.0 ? 1.0 : -1.0;
    while (b > floor && passes(own, b - 1, 0.0, side, 0.5 * fabs(level)))
        b--;
    return b > floor ? b - 1 : b;
}

static void search(const watch *own, smi_departures *out)
{
    double before = 0.0;
    size_t floor = 0;
    for (size_t b = 0; b < own->fit->block_count;) {
        const double side = side_of(own, b, 0.0);
        if (side == 0.0) {
            before = 0.0;
            b++;
            continue;
        }
        double level = 0.0;
        const size_t stop = end_of(own, b, side, &level);
        smi_departure *departure = &out->items[out->count++];
        const size_t low = first_reading(own, earliest_block(own, b, floor, level));
        departure->first =
            locate(own, low, first_reading(own, b + 1), before, level, departure->first_interval);
        if (out->count > 1 && (before != 0.0 || departure[-1].stop > departure->first))
            departure[-1].stop = departure->first;
        size_t unused[2];
        departure->stop = stop == own->fit->block_count
                              ? own->count
                              : locate(own, first_reading(own, stop - 1),
                                       first_reading(own, stop + 1), level, 0.0, unused);
        departure->size = before = level;
        floor = stop - 1;
        b = stop;
    }
}

sm_status smi_find_departures(const smi_reading *readings, size_t count,
                              const smi_baseline *baseline, double false_alarms, double least_size,
                              smi_departures *out, sm_error *error)
{
    *out = (smi_departures){smi_alloc(baseline->block_count, sizeof *out->items), 0, NAN};
    SMI_NEED(out->items, error);
    if (baseline->freedom == 0.0)
        return SM_OK;
    double watched = 0.0;
    for (size_t b = 0; b < baseline->block_count; b++)
        watched += !baseline->blocks[b].in_baseline;
    /* Bonferroni's bound for one block. Asking for two leaves room for blocks that are alike. */
    smi_gsl_ready();
    const watch own = {
        readings, count, baseline,
        gsl_cdf_tdist_Qinv(0.5 * false_alarms / fmax(watched, 1.0), baseline->freedom), least_size};
    const double blocks = (double)baseline->block_count - watched;
    out->detectable =
        fmax(own.quantile * baseline->block_scatter * sqrt(1.0 + 1.0 / blocks), least_size);
    search(&own, out);
    for (size_t d = 0; d < out->count; d++)
        measure(&own, out->items[d].size, &out->items[d]);
    return SM_OK;
}

bool smi_is_lasting(const smi_departures *departures, size_t reading)
{
    for (size_t d = 0; d < departures->count; d++)
        if (reading >= departures->items[d].first && reading < departures->items[d].stop)
            return true;
    return false;
}
