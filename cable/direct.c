/* Tension without iteration: Boháčová's means and least squares, and Foti's regression. */
#include "cable/inverse.h"

#include "cable/models.h"
#include "core/base.h"
#include "numeric/fit.h"

#include <gsl/gsl_math.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define SPRING_ROUNDS 40
#define LARGEST_CORRECTION 0.4

double smi_string_tension(const sm_cable *cable, const sm_mode_series *series, size_t index)
{
    return smi_string_tension_n(cable, series->frequency_hz[index] / (double)series->order[index]);
}

static double wavenumber_squared(const smi_inverse *problem, size_t index)
{
    return gsl_pow_2((double)problem->series.order[index] * SMI_PI / problem->cable.length_m);
}

/* Boháčová, Eqs. 1 to 4. The least-squares line passes through the mean, so one mean serves all. */
static void solve_beam(const smi_inverse *problem, smi_solution *out)
{
    const smi_model *model = smi_model_of(problem->options.model.model);
    const size_t count = problem->series.count;
    double squares[SM_CABLE_MODES];
    for (size_t i = 0; i < count; i++) {
        squares[i] = wavenumber_squared(problem, i);
        out->mode_tension_n[i] = smi_string_tension(&problem->cable, &problem->series, i);
    }
    if (model->unknowns > 1)
        out->cable.bending_stiffness_nm2 =
            smi_fit_line(squares, out->mode_tension_n, NULL, count).slope;
    for (size_t i = 0; model->traits & SMI_HAS_BENDING && i < count; i++)
        out->mode_tension_n[i] -= squares[i] * out->cable.bending_stiffness_nm2;
    out->cable.tension_n = gsl_stats_mean(out->mode_tension_n, 1, count);
}

/* Foti et al., Eqs. 14 to 18: a line through the running means of Ω/kπ against those of k². */
static void solve_regression(const smi_inverse *problem, smi_solution *out)
{
    const sm_mode_series *series = &problem->series;
    double gamma[SM_CABLE_MODES];
    double eta[SM_CABLE_MODES];
    double sums[2] = {0.0, 0.0};
    for (size_t i = 0; i < series->count; i++) {
        sums[0] += gsl_pow_2((double)series->order[i]);
        sums[1] += 2.0 * series->frequency_hz[i] / (double)series->order[i];
        gamma[i] = sums[0] / (double)(i + 1);
        eta[i] = sums[1] / (double)(i + 1);
    }
    const smi_line line = smi_fit_line(gamma, eta, NULL, series->count);
    const double squared = 2.0 * line.slope / (gsl_pow_2(SMI_PI) * line.intercept);
    sm_cable *cable = &out->cable;
    /* Springs of a given stiffness have a fixity that depends on the tension sought. */
    double omega = line.intercept;
    for (int round = 0; round < SPRING_ROUNDS; round++) {
        cable->tension_n =
            cable->mass_kg_m * cable->length_m * cable->length_m * omega * fabs(omega);
        cable->bending_stiffness_nm2 = cable->tension_n * gsl_pow_2(cable->length_m) * squared;
        omega = line.intercept * (1.0 - 2.0 * smi_shortening(cable, &problem->options.model));
    }
    /* Eq. 17 is of first order in pε, and runs away on very soft supports. */
    if (!(fabs(omega / line.intercept - 1.0) < LARGEST_CORRECTION))
        cable->tension_n = NAN;
    for (size_t i = 0; i < series->count; i++) {
        const double order = (double)series->order[i];
        out->mode_tension_n[i] =
            cable->tension_n * gsl_pow_2(2.0 * series->frequency_hz[i] / order /
                                         (line.intercept + line.slope * gsl_pow_2(order)));
    }
}

static void solve(const smi_inverse *problem, smi_solution *out)
{
    *out = (smi_solution){.cable = problem->cable};
    if (smi_model_of(problem->options.model.model)->method == SMI_BY_REGRESSION)
        solve_regression(problem, out);
    else
        solve_beam(problem, out);
}

sm_status smi_solve_directly(const smi_inverse *problem, double noise, smi_solution *out,
                             sm_error *error)
{
    solve(problem, out);
    if (!(out->cable.tension_n > 0.0 && isfinite(out->cable.tension_n)))
        return SMI_FAIL(error, SM_EDATA,
                        "no tension gives these frequencies; check their orders and the bending "
                        "stiffness");
    /* Steps as large as the noise, since the regression's ε has no derivative at 0. */
    for (size_t i = 0; i < problem->series.count; i++) {
        smi_solution moved[2];
        for (size_t side = 0; side < 2; side++) {
            smi_inverse other = *problem;
            other.series.frequency_hz[i] *= exp(side ? noise : -noise);
            solve(&other, &moved[side]);
        }
        out->tension_std_n =
            hypot(out->tension_std_n, 0.5 * (moved[1].cable.tension_n - moved[0].cable.tension_n));
        out->stiffness_std_nm2 =
            hypot(out->stiffness_std_nm2, 0.5 * (moved[1].cable.bending_stiffness_nm2 -
                                                 moved[0].cable.bending_stiffness_nm2));
    }
    return SM_OK;
}
