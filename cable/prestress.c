/*
 * With M and Q the moment and shear of a simply supported beam under the same load, a string hangs
 * at z = M / H. That makes it longer by ∫Q² dx / 2H², which Hooke's law sets to (H - N0) L / EA.
 */
#include <staymodal/prestress.h>

#include "core/base.h"

#include <gsl/gsl_math.h>
#include <gsl/gsl_poly.h>
#include <math.h>

/* Up to this slope, a sag of 1/20 of the span under an even load, the theory holds to 1 %. */
#define SHALLOW_SLOPE 0.2
/* No steel is elastic beyond this strain. */
#define ELASTIC_STRAIN 0.01

/* A force this little below that without prestress is taken as equal to it. */
#define ROUNDING 1e-12

sm_prestress_string sm_prestress_defaults(void)
{
    return (sm_prestress_string){0};
}

static sm_status check_not_negative(const char *what, double value, sm_error *error)
{
    if (!(value >= 0.0))
        return SMI_FAIL(error, SM_EINVAL, "%s must be 0 or more, not %g", what, value);
    return value > 0.0 ? smi_check_positive(what, value, error) : SM_OK;
}

static sm_status check(const sm_prestress_string *string, sm_error *error)
{
    SMI_TRY(smi_check_positive("the length", string->length_m, error));
    SMI_TRY(smi_check_positive("the axial stiffness", string->axial_stiffness_n, error));
    SMI_TRY(check_not_negative("the dead load", string->dead_load_n_m, error));
    SMI_TRY(check_not_negative("the live load", string->live_load_n_m, error));
    if (string->dead_load_n_m + string->live_load_n_m == 0.0)
        return SMI_FAIL(error, SM_EINVAL, "the string needs a dead load or a live load above 0");
    return SM_OK;
}

/* Any load here is an even one, plus one that is down on the left half and up on the right. */
static double odd_load(const sm_prestress_string *string)
{
    return string->half_span ? 0.5 * string->live_load_n_m : 0.0;
}

static double even_load(const sm_prestress_string *string)
{
    return string->dead_load_n_m + string->live_load_n_m - odd_load(string);
}

/* The odd load bends each half as a beam of its own. */
static double moment(const sm_prestress_string *string, double x)
{
    const double span = string->length_m;
    return 0.5 * even_load(string) * x * (span - x) +
           0.5 * odd_load(string) * fmin(x, span - x) * (0.5 * span - x);
}

static double left_reaction(const sm_prestress_string *string)
{
    return (0.5 * even_load(string) + 0.25 * odd_load(string)) * string->length_m;
}

/* Where the shear is zero: from 3/8 to 1/2 of the span. */
static double lowest_place(const sm_prestress_string *string)
{
    return left_reaction(string) / (even_load(string) + odd_load(string));
}

/* H0 = ∛(EA ∫Q² dx / 2L): the paper's Eqs. 6 and 12. */
static double force_without_prestress(const sm_prestress_string *string)
{
    const double load = hypot(even_load(string), 0.5 * odd_load(string));
    return cbrt(string->axial_stiffness_n * gsl_pow_2(load * string->length_m) / 24.0);
}

static sm_prestress_state state_of(const sm_prestress_string *string, double prestress,
                                   double force)
{
    const double largest_force = hypot(force, left_reaction(string));
    return (sm_prestress_state){
        .prestress_n = prestress,
        .force_n = force,
        .largest_force_n = largest_force,
        .midspan_deflection_m = moment(string, 0.5 * string->length_m) / force,
        .largest_deflection_m = moment(string, lowest_place(string)) / force,
        .largest_deflection_at_m = lowest_place(string),
        .largest_slope = left_reaction(string) / force,
        .largest_strain = largest_force / string->axial_stiffness_n,
    };
}

/* The state with this force; or without prestress, if the load alone causes more. */
static sm_prestress_state state_with_at_least(const sm_prestress_string *string, double force)
{
    const double least = force_without_prestress(string);
    if (force <= least)
        return state_of(string, 0.0, least);
    return state_of(string, force * (1.0 - gsl_pow_3(least / force)), force);
}

sm_status sm_prestress_solve(const sm_prestress_string *string, double prestress_n,
                             sm_prestress_state *out, sm_error *error)
{
    SMI_TRY(check(string, error));
    SMI_TRY(check_not_negative("the prestress", prestress_n, error));
    /* H³ - N0 H² - H0³ = 0, scaled so that the root lies between 1 and 1.47. */
    const double least = force_without_prestress(string);
    const double scale = fmax(least, prestress_n);
    double roots[3] = {0};
    smi_gsl_ready();
    gsl_poly_solve_cubic(-prestress_n / scale, 0.0, -gsl_pow_3(least / scale), &roots[0], &roots[1],
                         &roots[2]);
    *out = state_of(string, prestress_n, scale * fmax(roots[0], roots[2]));
    return SM_OK;
}

sm_status sm_prestress_for_ratio(const sm_prestress_string *string, double ratio,
                                 sm_prestress_state *out, sm_error *error)
{
    SMI_TRY(check(string, error));
    if (!(ratio >= 0.0 && ratio < 1.0))
        return SMI_FAIL(error, SM_EINVAL, "the prestress ratio must be from 0 to below 1, not %g",
                        ratio);
    const double force = force_without_prestress(string) / cbrt(1.0 - ratio); /* Eqs. 15, 17 */
    *out = state_of(string, ratio * force, force);
    return SM_OK;
}

sm_status sm_prestress_for_deflection(const sm_prestress_string *string, double limit_m,
                                      sm_prestress_state *out, sm_error *error)
{
    SMI_TRY(check(string, error));
    SMI_TRY(smi_check_positive("the deflection limit", limit_m, error));
    *out = state_with_at_least(string, moment(string, lowest_place(string)) / limit_m);
    return SM_OK;
}

sm_status sm_prestress_for_force(const sm_prestress_string *string, double force_n,
                                 sm_prestress_state *out, sm_error *error)
{
    SMI_TRY(check(string, error));
    SMI_TRY(smi_check_positive("the known force", force_n, error));
    const double least = force_without_prestress(string);
    if (force_n < least * (1.0 - ROUNDING))
        return SMI_FAIL(error, SM_EDATA,
                        "the known force, %g N, is below the %g N that this load causes without "
                        "prestress: the string was slack, or its supports gave way",
                        force_n, least);
    *out = state_with_at_least(string, force_n);
    return SM_OK;
}

double sm_prestress_deflection(const sm_prestress_string *string, const sm_prestress_state *state,
                               double position_m)
{
    if (!(position_m >= 0.0 && position_m <= string->length_m))
        return NAN;
    return moment(string, position_m) / state->force_n;
}

sm_warnings sm_prestress_warnings(const sm_prestress_string *string,
                                  const sm_prestress_state *state, double area_m2,
                                  double yield_stress_pa)
{
    sm_warnings warnings = {0};
    const double slope = state->largest_slope;
    const double strain = state->largest_strain;
    const double stress = strain * string->axial_stiffness_n / area_m2;
    if (slope > SHALLOW_SLOPE)
        smi_warn(&warnings,
                 "the slope reaches %.3g; the shallow-string theory holds to 1 %% up to "
                 "%g, and its error grows with the slope's square",
                 slope, SHALLOW_SLOPE);
    if (stress > yield_stress_pa)
        smi_warn(&warnings,
                 "the stress reaches %.4g MPa, above --yield-stress, but the string is "
                 "taken as elastic",
                 1e-6 * stress);
    if (strain > ELASTIC_STRAIN)
        smi_warn(&warnings,
                 "the strain reaches %.3g %%; no steel is elastic above %g %%, and the "
                 "theory takes strains as small",
                 100.0 * strain, 100.0 * ELASTIC_STRAIN);
    return warnings;
}
