/* The modes of cable and dampers together: the eigenvalues of [0 I; -M⁻¹K -M⁻¹C]. */
#include "tmd/system.h"

#include "core/base.h"
#include "numeric/matrix.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <stdlib.h>

#define ROUNDING 1e-12 /* a damping ratio below this is that of an undamped mode */

typedef struct {
    size_t freedoms; /* the cable's modes, then the dampers; the state has twice as many */
    double *matrix;  /* for free(); the others lie in the same block */
    double *vectors;
    double *real;
    double *imaginary;
} eigenproblem;

static double mass_of(const sm_tmd_system *system, size_t freedom)
{
    return freedom < system->mode_count ? system->modes[freedom].mass_kg
                                        : system->dampers[freedom - system->mode_count].mass_kg;
}

/* Adds a spring and a dashpot that stretch by Σ reach[i] × freedom i. */
static void add_link(const sm_tmd_system *system, const eigenproblem *problem, const double *reach,
                     double stiffness, double dashpot)
{
    const size_t n = problem->freedoms;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; reach[j] != 0.0 && i < n; i++) {
            const double share = reach[i] * reach[j] / mass_of(system, i);
            problem->matrix[n + i + 2 * n * j] -= share * stiffness;
            problem->matrix[n + i + 2 * n * (n + j)] -= share * dashpot;
        }
}

static sm_status solve(const sm_tmd_system *system, eigenproblem *out, sm_error *error)
{
    const size_t n = system->mode_count + system->damper_count;
    double *block = smi_alloc(8 * n * n + 4 * n, sizeof *block);
    SMI_NEED(block, error);
    *out =
        (eigenproblem){n, block, block + 4 * n * n, block + 8 * n * n, block + 8 * n * n + 2 * n};
    for (size_t i = 0; i < n; i++) {
        double reach[2 * SM_TMD_MOST] = {0};
        reach[i] = 1.0;
        out->matrix[i + 2 * n * (n + i)] = 1.0;
        if (i < system->mode_count) {
            add_link(system, out, reach, system->modes[i].stiffness_n_m,
                     smi_mode_dashpot(&system->modes[i]));
            continue;
        }
        const sm_damper *damper = &system->dampers[i - system->mode_count];
        smi_damper_reach(system, i - system->mode_count, reach);
        add_link(system, out, reach, damper->stiffness_n_m, smi_damper_dashpot(damper, 0.0));
    }
    return smi_eigen(2 * n, out->matrix, out->real, out->imaginary, out->vectors, error);
}

static sm_coupled_mode mode_at(const sm_tmd_system *system, const eigenproblem *problem,
                               size_t index)
{
    const double *real = problem->vectors + 2 * problem->freedoms * index;
    const double *imaginary = real + 2 * problem->freedoms;
    double cable = 0.0;
    double all = 0.0;
    for (size_t i = 0; i < problem->freedoms; i++) {
        all += mass_of(system, i) * (gsl_pow_2(real[i]) + gsl_pow_2(imaginary[i]));
        cable = i < system->mode_count ? all : cable;
    }
    const double omega = hypot(problem->real[index], problem->imaginary[index]);
    const double ratio = -problem->real[index] / omega;
    return (sm_coupled_mode){omega / SMI_TWO_PI, ratio < ROUNDING ? 0.0 : ratio, cable / all};
}

sm_status sm_tmd_modes(const sm_tmd_system *system, sm_coupled_mode *out, size_t *count,
                       sm_error *error)
{
    SMI_TRY(smi_check_system(system, error));
    eigenproblem problem = {0};
    const sm_status status = solve(system, &problem, error);
    *count = 0;
    for (size_t i = 0; status == SM_OK && i < 2 * problem.freedoms; i++) {
        if (problem.imaginary[i] <= 0.0)
            continue;
        const sm_coupled_mode mode = mode_at(system, &problem, i);
        size_t place = (*count)++;
        for (; place > 0 && out[place - 1].frequency_hz > mode.frequency_hz; place--)
            out[place] = out[place - 1];
        out[place] = mode;
    }
    free(problem.matrix);
    return status;
}

sm_status smi_system_time_scales(const sm_tmd_system *system, smi_time_scales *out, sm_error *error)
{
    eigenproblem problem = {0};
    const sm_status status = solve(system, &problem, error);
    *out = (smi_time_scales){0};
    for (size_t i = 0; status == SM_OK && i < 2 * problem.freedoms; i++) {
        out->highest_hz = fmax(out->highest_hz, problem.imaginary[i] / SMI_TWO_PI);
        out->fastest_per_s = fmax(out->fastest_per_s, -problem.real[i]);
    }
    for (size_t m = 0; m < system->mode_count; m++)
        out->highest_hz = fmax(out->highest_hz, sm_cable_mode_frequency_hz(system->modes[m]));
    free(problem.matrix);
    return status;
}
