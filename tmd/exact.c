/*
 * Within a step the force is a polynomial, whose terms obey u_k' = u_(k+1) / h. With them added to
 * the state the equations are z' = A z, and each energy of a step is a quadratic form in its z.
 */
#include "tmd/exact.h"

#include "core/base.h"
#include "tmd/system.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The fastest rate times the step. Beyond, a damper's pull is a difference lost in rounding. */
#define STIFFEST 1000.0
/* Less is taken for rest, before a long decay reaches subnormal numbers, which are slow. */
#define AT_REST 1e-120

struct smi_exact {
    smi_force_series series;
    size_t states; /* displacements and velocities; z has the force's terms after them */
    smi_linear linear;
    size_t kinds[SMI_ENERGIES]; /* which energy each power is; one that is always 0 is left out */
    double step_s;              /* that the transition is for */
    double *matrices;           /* for free(); all below lie in the same block */
    double *transition;
    double *leap; /* the transition over a whole stretch of free motion */
    double *z;    /* rows: at the start of each step */
    double *work; /* rows, or a matrix */
};

/* Writes the equations' part of A, into rows that are `stride` apart. */
static void fill_rates(const smi_equations *equations, size_t stride, double *rates)
{
    const size_t states = 2 * equations->freedoms;
    double unit[SMI_LARGEST_STATE] = {0};
    double column[SMI_LARGEST_STATE];
    for (size_t j = 0; j < states; j++) {
        unit[j] = 1.0;
        smi_equations_rate_under(equations, 0.0, unit, column);
        unit[j] = 0.0;
        for (size_t i = 0; i < states; i++)
            rates[i * stride + j] = column[i];
    }
}

/* √‖M⁻¹K‖ + ‖M⁻¹C‖, in the norm of column sums. */
static double fastest_per_s(const smi_equations *equations)
{
    const size_t n = equations->freedoms;
    double unit[SMI_LARGEST_STATE] = {0};
    double column[SMI_LARGEST_STATE];
    double norms[2] = {0.0, 0.0};
    for (size_t j = 0; j < 2 * n; j++) {
        unit[j] = 1.0;
        smi_equations_rate_under(equations, 0.0, unit, column);
        unit[j] = 0.0;
        double sum = 0.0;
        for (size_t i = n; i < 2 * n; i++)
            sum += fabs(column[i]);
        norms[j >= n] = fmax(norms[j >= n], sum);
    }
    return sqrt(norms[0]) + norms[1];
}

bool smi_exact_suits(const smi_equations *equations, double rate_hz)
{
    for (size_t d = 0; d < equations->system.damper_count; d++)
        if (equations->system.dampers[d].law.count > 0)
            return false;
    return smi_force_fits(equations->force, rate_hz) &&
           fastest_per_s(equations) <= STIFFEST * rate_hz;
}

static void fill_drive(const smi_exact *exact, const smi_equations *equations, double *rates)
{
    const size_t size = exact->linear.size;
    for (size_t m = 0; size > exact->states && m < equations->system.mode_count; m++)
        rates[(equations->freedoms + m) * size + exact->states] =
            equations->at_force[m] / equations->system.modes[m].mass_kg;
    for (size_t k = exact->states; k + 1 < size; k++)
        rates[k * size + k + 1] = 1.0 / exact->series.step_s;
}

/* Adds to `power` the matrix L of one kind of energy. */
static void fill_power(const smi_exact *exact, const smi_equations *equations, size_t kind,
                       double *power)
{
    const size_t size = exact->linear.size;
    const size_t n = equations->freedoms;
    const size_t modes = equations->system.mode_count;
    for (size_t m = 0; m < modes; m++) {
        if (kind == SMI_WORK && size > exact->states)
            power[(n + m) * size + exact->states] = power[exact->states * size + n + m] =
                0.5 * equations->at_force[m];
        if (kind == SMI_CABLE_LOSS)
            power[(n + m) * size + n + m] = equations->dashpot[m];
    }
    for (size_t d = 0; kind == SMI_DAMPER_LOSS && d < equations->system.damper_count; d++) {
        double reach[2 * SM_TMD_MOST] = {0};
        smi_damper_reach(&equations->system, d, reach);
        for (size_t i = 0; i < n; i++)
            for (size_t j = 0; j < n; j++)
                power[(n + i) * size + n + j] +=
                    equations->dashpot[modes + d] * reach[i] * reach[j];
    }
}

static void fill_powers(smi_exact *exact, const smi_equations *equations, double *powers)
{
    const size_t area = exact->linear.size * exact->linear.size;
    for (size_t kind = 0; kind < SMI_ENERGIES; kind++) {
        double *power = powers + exact->linear.power_count * area;
        fill_power(exact, equations, kind, power);
        if (cblas_dasum((int)area, power, 1) > 0.0)
            exact->kinds[exact->linear.power_count++] = kind;
    }
}

sm_status smi_exact_new(const smi_equations *equations, double step_s, double tolerance,
                        bool energies, smi_exact **out, sm_error *error)
{
    smi_exact *exact = *out = smi_alloc(1, sizeof **out);
    SMI_NEED(exact, error);
    SMI_TRY(smi_force_series_make(equations->force, step_s, tolerance, &exact->series, error));
    exact->states = 2 * equations->freedoms;
    const size_t size = exact->states + exact->series.terms;
    const size_t area = size * size;
    const size_t set = (1 + SMI_ENERGIES) * area;
    exact->matrices =
        smi_alloc(2 * set + area + size * (SMI_ROW + smi_max(size, SMI_ROW)), sizeof(double));
    SMI_NEED(exact->matrices, error);
    exact->transition = exact->matrices + set;
    exact->leap = exact->transition + set;
    exact->z = exact->leap + area;
    exact->work = exact->z + size * SMI_ROW;

    const double fastest = fastest_per_s(equations) + SMI_TWO_PI * equations->force->highest_hz;
    exact->linear = (smi_linear){size, exact->matrices, fastest, 0, exact->matrices + area};
    fill_rates(equations, size, exact->matrices);
    fill_drive(exact, equations, exact->matrices);
    if (energies)
        fill_powers(exact, equations, exact->matrices + area);
    return SM_OK;
}

void smi_exact_free(smi_exact *exact)
{
    if (!exact)
        return;
    free(exact->series.waves);
    free(exact->matrices);
    free(exact);
}

/* `count` rows of `steps` samples: a part of one of the matrices, times `inner` rows. */
static void combine(const smi_exact *exact, size_t count, size_t inner, size_t steps,
                    const double *matrix, const double *rows, double *out)
{
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)count, (int)steps, (int)inner, 1.0,
                matrix, (int)exact->linear.size, rows, SMI_ROW, 0.0, out, SMI_ROW);
}

/* Each sample from the one before, and from what the force does within the step. */
static void walk(const smi_exact *exact, const smi_run_stretch *stretch)
{
    const size_t states = exact->states;
    const bool forced = exact->series.terms > 0;
    double *state = stretch->state;
    if (forced) {
        smi_force_terms(&exact->series, stretch, exact->z + states * SMI_ROW);
        combine(exact, states, exact->series.terms, stretch->steps, exact->transition + states,
                exact->z + states * SMI_ROW, state + 1);
    }
    for (size_t t = 0; t < stretch->steps; t++)
        for (size_t i = 0; i < states; i += 2) {
            const double *upper = exact->transition + i * exact->linear.size;
            const double *lower = upper + exact->linear.size;
            double *next = state + i * SMI_ROW + t + 1;
            double sums[2] = {forced ? next[0] : 0.0, forced ? next[SMI_ROW] : 0.0};
            for (size_t j = 0; j < states; j++) {
                sums[0] += upper[j] * state[j * SMI_ROW + t];
                sums[1] += lower[j] * state[j * SMI_ROW + t];
            }
            next[0] = sums[0];
            next[SMI_ROW] = sums[1];
        }
}

/* In free motion each sample follows from its place in the stretch before, so all go at once. */
static void leap(const smi_exact *exact, const smi_run_stretch *stretch)
{
    if (stretch->first == SMI_STRETCH) {
        memcpy(exact->leap, exact->transition, exact->states * exact->states * sizeof(double));
        smi_square(exact->states, exact->leap, (size_t)ilogb(SMI_STRETCH), exact->work);
    }
    combine(exact, exact->states, exact->states, stretch->steps, exact->leap, exact->z + 1,
            stretch->state + 1);
}

static void keep_state(const smi_exact *exact, const smi_run_stretch *stretch)
{
    for (double *row = stretch->state; row < stretch->state + exact->states * SMI_ROW;
         row += SMI_ROW)
        for (size_t t = 0; fabs(row[stretch->steps]) < AT_REST && t <= stretch->steps; t++)
            row[t] = fabs(row[t]) < AT_REST ? 0.0 : row[t];
    memcpy(exact->z, stretch->state, exact->states * SMI_ROW * sizeof(double));
}

SMI_VECTORISED static void add_energies(const smi_exact *exact, const smi_run_stretch *stretch)
{
    const size_t size = exact->linear.size;
    for (size_t p = 0; p < exact->linear.power_count; p++) {
        combine(exact, size, size, stretch->steps, exact->transition + (p + 1) * size * size,
                exact->z, exact->work);
        double gains[SMI_STRETCH] = {0};
        for (size_t i = 0; i < size; i++) {
            const double *z = exact->z + i * SMI_ROW;
            const double *weighted = exact->work + i * SMI_ROW;
#pragma omp simd
            for (size_t t = 0; t < stretch->steps; t++)
                gains[t] += z[t] * weighted[t];
        }
        double *energy = stretch->energies + exact->kinds[p] * SMI_ROW;
        double sum = energy[0];
        for (size_t t = 0; t < stretch->steps; t++) {
            sum += gains[t];
            energy[t + 1] = sum;
        }
    }
}

sm_status smi_exact_advance(smi_exact *exact, const smi_run_stretch *stretch, sm_error *error)
{
    const bool same_step = stretch->step_s == exact->step_s;
    if (!same_step)
        SMI_TRY(smi_transition(&exact->linear, stretch->step_s, exact->transition, error));
    exact->step_s = stretch->step_s;
    if (same_step && exact->series.terms == 0 && stretch->first % SMI_STRETCH == 0)
        leap(exact, stretch);
    else
        walk(exact, stretch);
    keep_state(exact, stretch);
    add_energies(exact, stretch);
    return SM_OK;
}
