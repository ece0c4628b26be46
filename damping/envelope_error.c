/* How sure an envelope fit is of its decay rate, from the residuals. */
#include "damping/envelope_fit.h"

#include "core/base.h"

#include <gsl/gsl_cblas.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* Residuals are averaged in blocks, long enough to be independent and enough to show a scatter. */
#define FEWEST_BLOCKS 4
#define MOST_BLOCKS 12
/* Block means of a random walk step by only 2/3 of the walk's own variance (Working 1960). */
#define WALK_AVERAGING (2.0 / 3.0)
/*
 * The blends of noise and forcing that are weighed: none of the latter, and then from a share of
 * the rate's variance that hardly counts, in equal ratios. Before the residuals are seen, still air
 * is as likely as STILL_AIR of the others together.
 */
#define BLENDS 40
#define FAINTEST_FORCING 0.25
#define BLEND_RATIO 2.0
#define STILL_AIR 30.0
#define NOISE_FREEDOM 10.0 /* the residuals that the noise known beforehand is worth */
#define BISECTIONS 16

typedef struct {
    double time_s;
    double fit;
    double residual;
} block;

static double average_blocks(const sm_ringdown *ringdown, block *blocks, size_t count)
{
    const sm_envelope peaks = ringdown->envelope;
    double residual_squares = 0.0;
    double fit_squares = 0.0;
    for (size_t b = 0; b < count; b++) {
        const size_t first = b * peaks.count / count;
        const size_t stop = (b + 1) * peaks.count / count;
        const double share = 1.0 / (double)(stop - first);
        blocks[b] = (block){0};
        for (size_t i = first; i < stop; i++) {
            const double fit = smi_ringdown_at(ringdown, peaks.time_s[i]);
            blocks[b].time_s += share * (peaks.time_s[i] - ringdown->start_s);
            blocks[b].fit += share * fit;
            blocks[b].residual += share * (peaks.amplitude[i] - fit);
            residual_squares += gsl_pow_2(peaks.amplitude[i] - fit);
            fit_squares += fit * fit;
        }
    }
    return sqrt(residual_squares / fit_squares);
}

static size_t block_count(const sm_ringdown *ringdown, double settling_s)
{
    const double span_s = ringdown->end_s - ringdown->start_s;
    return smi_max(FEWEST_BLOCKS,
                   smi_index(span_s / settling_s, smi_min(MOST_BLOCKS, ringdown->envelope.count)));
}

smi_scatter smi_ringdown_scatter(const sm_ringdown *ringdown, double settling_s)
{
    const double span_s = ringdown->end_s - ringdown->start_s;
    const size_t count = block_count(ringdown, settling_s);
    block blocks[MOST_BLOCKS];
    const double relative_rms = average_blocks(ringdown, blocks, count);

    /* To first order the rate errs by Σ c_b × residual_b, c_b = fit_b (t_b - centre) / moment. */
    double weight = 0.0;
    double centre_s = 0.0;
    double moment = 0.0;
    for (size_t b = 0; b < count; b++) {
        weight += gsl_pow_2(blocks[b].fit);
        centre_s += gsl_pow_2(blocks[b].fit) * blocks[b].time_s;
    }
    centre_s /= weight;
    for (size_t b = 0; b < count; b++)
        moment += gsl_pow_2(blocks[b].fit * (blocks[b].time_s - centre_s));

    /* A kick between two blocks stays in all the later ones, dying as the mode does. */
    const double kept = exp(-ringdown->decay_rate_per_s * span_s / (double)count);
    double residual_squares = gsl_pow_2(blocks[0].residual);
    double kick_squares = 0.0;
    double effect = 0.0;
    double effect_squares = 0.0;
    for (size_t b = count - 1; b > 0; b--) {
        residual_squares += gsl_pow_2(blocks[b].residual);
        kick_squares += gsl_pow_2(blocks[b].residual - kept * blocks[b - 1].residual);
        effect = kept * effect + blocks[b].fit * (blocks[b].time_s - centre_s) / moment;
        effect_squares += effect * effect;
    }
    const double freedom = (double)(count - 2);
    return (smi_scatter){relative_rms, residual_squares / freedom / moment,
                         kick_squares / freedom / WALK_AVERAGING * effect_squares, freedom};
}

/*
 * The residuals along the orthonormal shapes fit × polynomial(time). The fit has used up shapes 0
 * and 1, and the rate errs by what lay along shape 1. Noise gives all shapes the same variance.
 */
typedef struct {
    double residual[MOST_BLOCKS];
    double walk[MOST_BLOCKS]; /* the variance that forcing gives each, for kicks of variance 1 */
    double moment;            /* a unit along shape 1 changes the rate by 1 / √moment */
} components;

static components decompose(const block *blocks, size_t count, double kept)
{
    components out = {0};
    double shapes[MOST_BLOCKS][MOST_BLOCKS] = {{0}};
    for (size_t j = 0; j < count; j++) {
        double *shape = shapes[j];
        for (size_t b = 0; b < count; b++)
            shape[b] = j == 0 ? blocks[b].fit : shapes[j - 1][b] * blocks[b].time_s;
        for (size_t i = 0; i < j; i++)
            cblas_daxpy((int)count, -cblas_ddot((int)count, shapes[i], 1, shape, 1), shapes[i], 1,
                        shape, 1);
        const double length = cblas_dnrm2((int)count, shape, 1);
        if (j < 2)
            out.moment = (j == 0 ? 1.0 : out.moment) * length * length;
        double effect = 0.0;
        for (size_t b = count; b-- > 0;) {
            shape[b] /= length;
            out.residual[j] += shape[b] * blocks[b].residual;
            effect = kept * effect + shape[b];
            out.walk[j] += effect * effect;
        }
        out.walk[j] = fmax(out.walk[j] - 0.5 * (1.0 - WALK_AVERAGING), 0.25 * out.walk[j]);
    }
    return out;
}

/*
 * Forcing too faint to show in the residuals can still double the rate's error, so no test between
 * the two would do. Each blend gives the error a Student's distribution, and these are averaged by
 * how well each blend explains the residuals.
 */
double smi_ringdown_rate_error(const sm_ringdown *ringdown, double settling_s, double noise_density)
{
    const size_t count = block_count(ringdown, settling_s);
    const double block_s = (ringdown->end_s - ringdown->start_s) / (double)count;
    block blocks[MOST_BLOCKS];
    average_blocks(ringdown, blocks, count);
    const components parts = decompose(blocks, count, exp(-ringdown->decay_rate_per_s * block_s));

    const double freedom = (double)(count - 2) + NOISE_FREEDOM;
    double weights[BLENDS];
    double deviations[BLENDS];
    double likeliest = -HUGE_VAL;
    for (int i = 0; i < BLENDS; i++) {
        const double share = i == 0 ? 0.0 : FAINTEST_FORCING * gsl_pow_int(BLEND_RATIO, i - 1);
        double squares = NOISE_FREEDOM * noise_density / block_s;
        weights[i] = i == 0 ? log(STILL_AIR) : 0.0;
        for (size_t j = 2; j < count; j++) {
            const double variance = 1.0 + share * parts.walk[j] / parts.walk[1];
            squares += gsl_pow_2(parts.residual[j]) / variance;
            weights[i] -= 0.5 * log(variance);
        }
        weights[i] -= 0.5 * freedom * log(squares);
        deviations[i] = sqrt(squares / freedom * (1.0 + share) / parts.moment);
        likeliest = fmax(likeliest, weights[i]);
    }

    smi_gsl_ready();
    double low = gsl_stats_min(deviations, 1, BLENDS);
    double high = smi_t95(freedom) * gsl_stats_max(deviations, 1, BLENDS);
    for (int step = 0; step < BISECTIONS; step++) {
        const double error = sqrt(low) * sqrt(high);
        double beyond = 0.0;
        for (int i = 0; i < BLENDS; i++)
            if (weights[i] > likeliest - 12.0)
                beyond += exp(weights[i] - likeliest) *
                          (gsl_cdf_tdist_Q(error / deviations[i], freedom) - 0.025);
        *(beyond > 0.0 ? &low : &high) = error;
    }
    return high;
}
