#include "monitor/baseline.h"

#include "core/base.h"
#include "core/text/clock.h"
#include "numeric/fit.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_math.h>
#include <math.h>
#include <stdlib.h>

#define USUAL_BLOCKS 7.0
#define MAD_TO_STD 1.4826
#define STRAY 5.0        /* standard deviations from its block's median */
#define STEP 15.0        /* times the median change from block to block */
#define FINEST 1e-9      /* a scatter below it is rounding */
#define SAME_CAUSE 1e-12 /* likewise, for a sum of squares */

sm_status smi_choose_period(const double *times_s, size_t count, const double stated[2],
                            smi_period *out, sm_error *error)
{
    double *steps = smi_alloc(count, sizeof *steps);
    SMI_NEED(steps, error);
    size_t used = 0;
    for (size_t i = 1; i < count; i++)
        if (times_s[i] > times_s[i - 1])
            steps[used++] = times_s[i] - times_s[i - 1];
    const double step_s = used > 0 ? smi_quantile(steps, used, 0.5) : 1.0;
    free(steps);

    const double start_s = fmax(stated[0], times_s[0]);
    const double span_s = times_s[count - 1] + step_s - start_s;
    const bool days = span_s >= 2.0 * SMI_LEAST_BLOCKS * SMI_DAY_S;
    const double least_s = USUAL_BLOCKS * fmax(step_s, days ? SMI_DAY_S : 0.0);
    const double length_s = isnan(stated[1]) ? fmax(span_s / 4.0, fmin(least_s, span_s / 2.0))
                                             : fmin(stated[1] - start_s, span_s);
    const double block_s = length_s >= SMI_LEAST_BLOCKS * SMI_DAY_S
                               ? SMI_DAY_S * fmax(round(step_s / SMI_DAY_S), 1.0)
                               : step_s * fmax(floor(length_s / USUAL_BLOCKS / step_s), 1.0);
    const double whole_s = block_s * floor(length_s / block_s + 1e-6);
    *out = (smi_period){start_s, start_s + (isnan(stated[1]) ? whole_s : length_s), block_s};
    return SM_OK;
}

/* A record that starts a little early still belongs to its block. */
static void cut_blocks(const smi_reading *readings, size_t count, smi_period period,
                       smi_baseline *fit)
{
    double latest = NAN;
    for (size_t i = 0; i < count; i++) {
        const double time_s = readings[i].time_s + 1e-3 * period.block_s;
        const double number = floor((time_s - period.start_s) / period.block_s);
        const bool inside = time_s >= period.start_s && time_s < period.end_s;
        if (number != latest || inside != fit->blocks[fit->block_count - 1].in_baseline)
            fit->blocks[fit->block_count++] = (smi_time_block){.first = i, .in_baseline = inside};
        latest = number;
        smi_time_block *block = &fit->blocks[fit->block_count - 1];
        block->cause += (readings[i].cause - block->cause) / (double)++block->count;
        fit->readings += inside;
    }
}

/*
 * Sets each reading's residual from its block's median, with the quick slope out. Returns how far
 * a reading may lie from it and not be a stray.
 */
static double centre_blocks(smi_reading *readings, smi_baseline *fit, double *work)
{
    for (smi_time_block *block = fit->blocks; block < fit->blocks + fit->block_count; block++) {
        smi_reading *own = readings + block->first;
        for (size_t i = 0; i < block->count; i++)
            work[i] = own[i].residual =
                own[i].value - fit->quick_slope * (own[i].cause - block->cause);
        block->value = smi_quantile(work, block->count, 0.5);
        for (size_t i = 0; i < block->count; i++)
            own[i].residual -= block->value;
    }
    size_t used = 0;
    for (const smi_time_block *block = fit->blocks; block < fit->blocks + fit->block_count; block++)
        for (size_t i = 0; block->in_baseline && i < block->count; i++)
            if (readings[block->first + i].residual != 0.0) /* else it is the median itself */
                work[used++] = fabs(readings[block->first + i].residual);
    return used > 0 ? STRAY * MAD_TO_STD * smi_quantile(work, used, 0.5) : 0.0;
}

/* The slope within the baseline's blocks, and each block's mean. Returns the variance within. */
static double fit_within(smi_reading *readings, smi_baseline *fit, double *work, double *freedom)
{
    double reach = centre_blocks(readings, fit, work);
    for (int round = 0; round < 2; round++) {
        double product = 0.0;
        double squares = 0.0;
        for (const smi_time_block *block = fit->blocks; block < fit->blocks + fit->block_count;
             block++)
            for (size_t i = 0; block->in_baseline && i < block->count; i++) {
                const smi_reading *own = &readings[block->first + i];
                product += fmax(fmin(own->residual, reach), -reach) * (own->cause - block->cause);
                squares += gsl_pow_2(own->cause - block->cause);
            }
        fit->quick_slope += squares > SAME_CAUSE ? product / squares : 0.0;
        reach = centre_blocks(readings, fit, work);
    }
    double squares = 0.0;
    *freedom = 0.0;
    for (smi_time_block *block = fit->blocks; block < fit->blocks + fit->block_count; block++) {
        double sums[3] = {0.0, 0.0, 0.0};
        for (size_t i = 0; i < block->count; i++) {
            const double residual = readings[block->first + i].residual;
            if (fabs(residual) > reach)
                continue;
            sums[0] += 1.0;
            sums[1] += residual;
            sums[2] += residual * residual;
        }
        block->value += sums[1] / fmax(sums[0], 1.0);
        if (block->in_baseline && sums[0] > 1.0) {
            squares += sums[2] - sums[1] * sums[1] / sums[0];
            *freedom += sums[0] - 1.0;
        }
    }
    return fmax(squares, 0.0) / fmax(*freedom, 1.0);
}

/* Least squares through the baseline's blocks. A block with few readings counts for less. */
static void fit_between(smi_baseline *fit, size_t blocks)
{
    smi_time_block *const end = fit->blocks + fit->block_count;
    const double usual = (double)fit->readings / (double)blocks;
    double total = 0.0;
    double squares = 0.0;
    double product = 0.0;
    for (const smi_time_block *block = fit->blocks; block < end; block++) {
        if (!block->in_baseline)
            continue;
        const double weight = fmin((double)block->count / usual, 1.0);
        const double step = block->cause - fit->centre;
        total += weight;
        fit->centre += step * weight / total;
        fit->level += (block->value - fit->level) * weight / total;
        squares += weight * step * (block->cause - fit->centre);
        product += weight * step * (block->value - fit->level);
    }
    const bool sloped = squares > SAME_CAUSE;
    fit->slope = sloped ? product / squares : 0.0;
    fit->freedom = (double)blocks - (sloped ? 2.0 : 1.0);
    double misfit = 0.0;
    for (smi_time_block *block = fit->blocks; block < end; block++) {
        const double weight = fmin((double)block->count / usual, 1.0);
        const double away = block->cause - fit->centre;
        block->residual = block->value - fit->level - fit->slope * away;
        block->deviation =
            sqrt(1.0 / weight + 1.0 / total + (sloped ? away * away / squares : 0.0));
        misfit += block->in_baseline ? weight * gsl_pow_2(block->residual) : 0.0;
    }
    fit->block_scatter = fmax(sqrt(misfit / fit->freedom), FINEST);
    fit->slope_std = sloped ? fit->block_scatter / sqrt(squares) : NAN;
    for (smi_time_block *block = fit->blocks; block < end; block++)
        block->deviation *= fit->block_scatter;
}

static void find_residuals(smi_reading *readings, smi_baseline *fit)
{
    double product = 0.0;
    double squares = FINEST * FINEST;
    double last = 0.0;
    for (const smi_time_block *block = fit->blocks; block < fit->blocks + fit->block_count; block++)
        for (smi_reading *own = readings + block->first;
             own < readings + block->first + block->count; own++) {
            own->residual = own->value - (block->value - block->residual) -
                            fit->quick_slope * (own->cause - block->cause);
            if (!block->in_baseline || fabs(own->residual) > STRAY * fit->scatter)
                continue;
            product += own->residual * last;
            squares += own->residual * own->residual;
            last = own->residual;
        }
    fit->persistence = fmax(product / squares, 0.0);
}

/* Student's t for the sum of the two variances, with Satterthwaite's degrees of freedom. */
static void find_limits(smi_reading *readings, const smi_baseline *fit, double within,
                        double freedom)
{
    const double square = gsl_pow_2(fit->persistence);
    freedom = fmax(freedom * (1.0 - square) / (1.0 + square), 1.0);
    smi_gsl_ready();
    for (const smi_time_block *block = fit->blocks; block < fit->blocks + fit->block_count;
         block++) {
        const double between = gsl_pow_2(block->deviation);
        const double variance = between + within;
        const double joint =
            variance * variance / (between * between / fit->freedom + within * within / freedom);
        const double limit = sqrt(variance) * gsl_cdf_tdist_Qinv(0.5 / SMI_SINGLE_ODDS, joint);
        for (size_t i = 0; i < block->count; i++)
            readings[block->first + i].limit = limit;
    }
}

/* By the quick slope, which a step cannot bend as it does the other. */
static bool has_step(const smi_baseline *fit, double *work)
{
    size_t used = 0;
    double largest = 0.0;
    for (const smi_time_block *block = fit->blocks + 1; block < fit->blocks + fit->block_count;
         block++)
        if (block->in_baseline && block[-1].in_baseline) {
            work[used] = fabs(block->value - block[-1].value -
                              fit->quick_slope * (block->cause - block[-1].cause));
            largest = fmax(largest, work[used++]);
        }
    return used > 0 && largest > STEP * fmax(smi_quantile(work, used, 0.5), FINEST);
}

sm_status smi_fit_baseline(smi_reading *readings, size_t count, smi_period period,
                           smi_baseline *out, sm_error *error)
{
    *out = (smi_baseline){.blocks = smi_alloc(count, sizeof *out->blocks)};
    double *work = smi_alloc(count, sizeof *work);
    if (!out->blocks || !work) {
        free(work);
        return SMI_NO_MEMORY(error);
    }
    cut_blocks(readings, count, period, out);
    size_t blocks = 0;
    for (size_t b = 0; b < out->block_count; b++)
        blocks += out->blocks[b].in_baseline;
    if (blocks >= SMI_LEAST_BLOCKS) {
        double freedom = 0.0;
        /* A block's mean holds a share of the variance within it. */
        const double within = fit_within(readings, out, work, &freedom) *
                              (1.0 - (double)blocks / (double)out->readings);
        fit_between(out, blocks);
        out->scatter = sqrt(within + gsl_pow_2(out->block_scatter));
        find_residuals(readings, out);
        find_limits(readings, out, within, freedom);
        out->has_step = has_step(out, work);
    }
    free(work);
    return SM_OK;
}
