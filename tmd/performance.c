/*
 * One mode with one damper, in closed form. With time in units of 1 / ω of the mode, the cable's
 * dynamic over its static motion is N(s) / D(s), where
 *
 *   N = s² + 2ζ_d r s + r²      D = (s² + 2ζs + 1) N + μ s² (2ζ_d r s + r²)
 *
 * for the mass ratio μ, the frequency ratio r, and the damping ratios ζ_d and ζ of damper and
 * cable.
 *
 * On a cable the other modes add their flexibility ρ in series with the damper's spring and
 * dashpot. That is allowed for at the mode's frequency, and the poles are then refined with ρ at
 * their own.
 */
#include <staymodal/design.h>

#include "core/base.h"
#include "tmd/system.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_poly.h>
#include <math.h>

#define HIGHEST_DEGREE 5
#define NEAR_MODE 0.7 /* of the spacing of the modes: a pole further off is the damper's own */
#define MOST_REFINEMENTS 40
#define REFINED 1e-9

typedef struct {
    const sm_tmd_system *system;
    size_t mode;
    double position_m;
    double mass_ratio; /* the damper's over the modal mass, without the shape */
    double mu;
    sm_tuning tuning;
} pairing;

/* Coefficients from the constant term up. */
typedef struct {
    double n[3];
    double d[5];
} transfer;

sm_tuning sm_tmd_optimum(sm_goal goal, double mass_ratio)
{
    const double mu = mass_ratio;
    if (goal == SM_GOAL_WHITE_NOISE)
        return (sm_tuning){sqrt(1.0 + 0.5 * mu) / (1.0 + mu),
                           sqrt(mu * (1.0 + 0.75 * mu) / (4.0 * (1.0 + mu) * (1.0 + 0.5 * mu)))};
    return (sm_tuning){1.0 / (1.0 + mu),
                       sqrt((goal == SM_GOAL_PEAK ? 0.375 : 1.0) * mu / (1.0 + mu))};
}

/* The damper's spring and dashpot. */
static double complex link_at(sm_tuning tuning, double complex s)
{
    return tuning.frequency_ratio * (tuning.frequency_ratio + 2.0 * tuning.damping_ratio * s);
}

static double complex residual_at(const pairing *pair, double complex s)
{
    return pair->mass_ratio *
           smi_residual_flexibility(pair->system, pair->mode, pair->position_m, -I * s);
}

static transfer transfer_of(const pairing *pair)
{
    const double complex link = link_at(pair->tuning, I);
    const double complex in_series = link / (1.0 + residual_at(pair, I) * link);
    const double k = creal(in_series);
    const double c = cimag(in_series);
    const double mu = pair->mu;
    const double own = 2.0 * pair->system->modes[pair->mode].damping_ratio;
    return (transfer){{k, c, 1.0},
                      {k, c + own * k, 1.0 + own * c + (1.0 + mu) * k, own + (1.0 + mu) * c, 1.0}};
}

/* Real and imaginary parts in turn. */
static bool find_roots(const double *coefficients, size_t degree, double *roots)
{
    double matrix[HIGHEST_DEGREE * HIGHEST_DEGREE];
    gsl_poly_complex_workspace workspace = {degree, matrix};
    smi_gsl_ready();
    return gsl_poly_complex_solve(coefficients, degree + 1, &workspace, roots) == GSL_SUCCESS;
}

/* D(s) with the other modes in full. */
static double complex characteristic(const pairing *pair, double complex s)
{
    const double complex link = link_at(pair->tuning, s);
    const double complex cable =
        s * s + 2.0 * pair->system->modes[pair->mode].damping_ratio * s + 1.0;
    return cable * (s * s * (1.0 + residual_at(pair, s) * link) + link) + pair->mu * s * s * link;
}

/* Newton's method with each pole divided out for the other, since at the optimum they coincide. */
static bool refine(const pairing *pair, double complex *poles, size_t count)
{
    const double h = 1e-5;
    double moved = HUGE_VAL;
    for (int step = 0; step < MOST_REFINEMENTS && moved > REFINED; step++) {
        moved = 0.0;
        for (size_t i = 0; i < count; i++) {
            const double complex value = characteristic(pair, poles[i]);
            double complex slope =
                (characteristic(pair, poles[i] + h) - characteristic(pair, poles[i] - h)) /
                (2.0 * h);
            if (count == 2 && poles[0] != poles[1])
                slope -= value / (poles[i] - poles[1 - i]);
            poles[i] -= value / slope;
            moved += cabs(value / slope);
        }
    }
    return moved < 1e3 * REFINED;
}

static double by_decay(const pairing *pair, const transfer *h)
{
    double roots[8];
    if (!find_roots(h->d, 4, roots))
        return NAN;
    const double order = (double)pair->system->modes[pair->mode].order;
    double complex near[2];
    size_t count = 0;
    double least = 1.0;
    for (size_t i = 0; i < 4; i++) {
        const double complex pole = CMPLX(roots[2 * i], roots[2 * i + 1]);
        if (pair->system->length_m > 0.0 && count < 2 && cabs(pole - I) * order < NEAR_MODE)
            near[count++] = pole;
        else if (cimag(pole) >= 0.0)
            least = fmin(least, -creal(pole) / cabs(pole));
    }
    if (pair->system->length_m > 0.0 && (count == 0 || !refine(pair, near, count)))
        return 0.0;
    for (size_t i = 0; i < count; i++)
        least = fmin(least, -creal(near[i]) / cabs(near[i]));
    return fmax(least, 0.0);
}

/* ∫|N/D|² dω / 2π, by the table of James, Nichols and Phillips (1947); an oscillator has 1 / 4ζ. */
static double by_white_noise(const transfer *h)
{
    const double *n = h->n;
    const double *d = h->d;
    const double stability = d[1] * d[2] * d[3] - d[0] * d[3] * d[3] - d[1] * d[1];
    const double weight =
        d[0] * d[1] + (n[1] * n[1] - 2.0 * n[0]) * d[0] * d[3] + n[0] * n[0] * (d[2] * d[3] - d[1]);
    return stability > 0.0 ? 0.5 * d[0] * stability / weight : 0.0;
}

/* |N/D|² is p(x) / q(x) in x = ω²; its tops are among the roots of p'q - pq'. An oscillator has 1 /
 * 2ζ. */
static double by_peak(const transfer *h)
{
    const double *n = h->n;
    const double *d = h->d;
    const double p[3] = {n[0] * n[0], n[1] * n[1] - 2.0 * n[0], 1.0};
    const double q[5] = {d[0] * d[0], d[1] * d[1] - 2.0 * d[0] * d[2],
                         d[2] * d[2] + 2.0 * d[0] - 2.0 * d[1] * d[3], d[3] * d[3] - 2.0 * d[2],
                         1.0};
    double slope[HIGHEST_DEGREE + 1] = {0};
    for (int i = 0; i < 3; i++)
        for (int j = i == 0; j < 5; j++)
            slope[i + j - 1] += (i - j) * p[i] * q[j];
    double roots[2 * HIGHEST_DEGREE];
    if (!find_roots(slope, HIGHEST_DEGREE, roots))
        return NAN;
    double least = 1.0;
    for (size_t i = 0; i < HIGHEST_DEGREE; i++) {
        const double x = fmax(roots[2 * i], 0.0);
        least = fmin(least, hypot(d[0] - d[2] * x + x * x, sqrt(x) * (d[1] - d[3] * x)) /
                                hypot(n[0] - x, sqrt(x) * n[1]));
    }
    return 0.5 * least;
}

static pairing pair_up(const sm_tmd_system *system, size_t mode, const sm_damper *damper,
                       double shift)
{
    const double omega = smi_damper_omega(damper);
    const double mass_ratio = damper->mass_kg / system->modes[mode].mass_kg;
    return (pairing){system,
                     mode,
                     damper->position_m,
                     mass_ratio,
                     mass_ratio * gsl_pow_2(smi_shape_of(system, mode, damper->position_m)),
                     {omega / (smi_mode_omega(&system->modes[mode]) * (1.0 + shift)),
                      smi_damper_dashpot(damper, 0.0) / (2.0 * damper->mass_kg * omega)}};
}

/* Over the cable's amplitude at an antinode. */
static double stroke_of(const pairing *pair)
{
    return sqrt(pair->mu / pair->mass_ratio) /
           cabs(link_at(pair->tuning, I) * (1.0 - residual_at(pair, I)) - 1.0);
}

sm_performance sm_tmd_performance(const sm_tmd_system *system, size_t mode, const sm_damper *damper,
                                  const sm_design_options *options, double shift)
{
    const pairing pair = pair_up(system, mode, damper, shift);
    const transfer h = transfer_of(&pair);
    /* A damper so stiff that the other modes outweigh its spring is a support, not a damper. */
    const double damping_ratio = !(h.n[0] > 0.0)                        ? 0.0
                                 : options->goal == SM_GOAL_WHITE_NOISE ? by_white_noise(&h)
                                 : options->goal == SM_GOAL_PEAK        ? by_peak(&h)
                                                                        : by_decay(&pair, &h);
    return (sm_performance){damping_ratio, options->amplitude_m * stroke_of(&pair)};
}

sm_performance sm_tmd_worst_case(const sm_tmd_system *system, size_t mode, const sm_damper *damper,
                                 const sm_design_options *options)
{
    /* The damping falls away to both sides of the tuning, so it is least at an end of the range. */
    const double reach = options->uncertainty;
    sm_performance worst = sm_tmd_performance(system, mode, damper, options, -reach);
    if (reach == 0.0)
        return worst;
    worst.damping_ratio =
        fmin(worst.damping_ratio,
             sm_tmd_performance(system, mode, damper, options, reach).damping_ratio);

    /* The stroke is largest where r² = 1 / (1 - ρ) - 2ζ_d², or as near as the range goes. */
    pairing pair = pair_up(system, mode, damper, 0.0);
    const double r = pair.tuning.frequency_ratio;
    const double square =
        1.0 / (1.0 - creal(residual_at(&pair, I))) - 2.0 * gsl_pow_2(pair.tuning.damping_ratio);
    pair.tuning.frequency_ratio =
        fmax(r / (1.0 + reach), fmin(r / (1.0 - reach), sqrt(fmax(square, 0.0))));
    worst.stroke_m = options->amplitude_m * stroke_of(&pair);
    return worst;
}
