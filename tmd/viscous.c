/*
 * The roots of g(β) = cot βa + cot βb + iη, with lengths in units of the string's, b = 1 - a and
 * η = c / √(Tm) (Krenk 2000; Main and Jones 2002). A root is followed from βL = nπ as η grows,
 * since that alone says which mode it is.
 */
#include <staymodal/viscous.h>

#include "core/base.h"
#include "numeric/optimise.h"

#include <complex.h>
#include <math.h>

#define LONGEST_MOVE 0.1 /* of β in one step; neighbouring roots are about π apart */
#define MOST_STEPS 20000
#define NEWTON_STEPS 8
#define AT_NODE 1e-7
#define GONE 12.0 /* Im β × a at which a wave dies before it returns from the anchorage */
#define HIGHEST_ORDER 1000

typedef struct {
    double a;
    size_t order;
} dashpot;

/* The distance from the nearer anchorage, as a share of the length. */
static double share_of(const sm_dashpot_string *string)
{
    return fmin(string->position_m, string->length_m - string->position_m) / string->length_m;
}

static double impedance(const sm_dashpot_string *string)
{
    return sqrt(string->tension_n * string->mass_kg_m);
}

double sm_dashpot_asymptotic_optimum(const sm_dashpot_string *string, size_t order)
{
    return impedance(string) / ((double)order * SMI_PI * share_of(string));
}

double sm_dashpot_asymptotic(const sm_dashpot_string *string, size_t order, double coefficient_ns_m)
{
    const double kappa = coefficient_ns_m / sm_dashpot_asymptotic_optimum(string, order);
    return share_of(string) * kappa / (1.0 + kappa * kappa);
}

/* Newton's step towards g = 0; and in `slope`, g'. */
static double complex correction(double a, double eta, double complex beta, double complex *slope)
{
    const double complex near = 1.0 / ctan(beta * a);
    const double complex far = 1.0 / ctan(beta * (1.0 - a));
    *slope = -a * (1.0 + near * near) - (1.0 - a) * (1.0 + far * far);
    return -(near + far + I * eta) / *slope;
}

static bool converges(double a, double eta, double complex *beta)
{
    for (int i = 0; i < NEWTON_STEPS; i++) {
        double complex slope = 0.0;
        const double complex step = correction(a, eta, *beta, &slope);
        *beta += step;
        if (cabs(step) < 1e-13 * cabs(*beta))
            return true;
    }
    return false;
}

/* NaN if the root cannot be followed that far. */
static double complex root_at(dashpot own, double eta)
{
    double complex beta = (double)own.order * SMI_PI;
    if (fabs(sin(creal(beta) * own.a)) < AT_NODE)
        return beta;
    double reached = 0.0;
    double step = eta;
    for (int i = 0; reached < eta; i++) {
        if (i == MOST_STEPS || cimag(beta) * own.a > GONE || creal(beta) < 1e-6)
            return NAN;
        double complex slope = 0.0;
        correction(own.a, reached, beta, &slope);
        step = fmin(fmin(step, eta - reached), LONGEST_MOVE * cabs(slope));
        const double complex guess = beta - I * step / slope;
        double complex next = guess;
        if (converges(own.a, reached + step, &next) &&
            cabs(next - guess) <= 0.2 * cabs(guess - beta) + 1e-12 * cabs(beta)) {
            beta = next;
            reached = step == eta - reached ? eta : reached + step;
            step *= 2.0;
        } else {
            step *= 0.25;
        }
    }
    return beta;
}

static sm_status check(const sm_dashpot_string *string, size_t order, sm_error *error)
{
    SMI_TRY(smi_check_positive("the cable's length", string->length_m, error));
    SMI_TRY(smi_check_positive("the cable's mass per metre", string->mass_kg_m, error));
    SMI_TRY(smi_check_positive("the cable's tension", string->tension_n, error));
    if (!(share_of(string) >= 1e-6))
        return SMI_FAIL(
            error, SM_EINVAL,
            "the dashpot's position, %g m, must lie between 0 and the cable's length, %g m",
            string->position_m, string->length_m);
    if (order == 0 || order > HIGHEST_ORDER)
        return SMI_FAIL(error, SM_EINVAL, "the mode must be from 1 to %d", HIGHEST_ORDER);
    return SM_OK;
}

sm_status sm_dashpot_exact(const sm_dashpot_string *string, size_t order, double coefficient_ns_m,
                           sm_dashpot_mode *out, sm_error *error)
{
    SMI_TRY(check(string, order, error));
    if (coefficient_ns_m != 0.0)
        SMI_TRY(smi_check_positive("the dashpot's coefficient", coefficient_ns_m, error));
    const double complex beta =
        root_at((dashpot){share_of(string), order}, coefficient_ns_m / impedance(string));
    if (isnan(creal(beta)))
        return SMI_FAIL(
            error, SM_ENUMERIC,
            "mode %zu has an antinode near the dashpot: its damping grows without bound as the "
            "coefficient nears %.4g N·s/m, and it cannot be followed further",
            order, 2.0 * impedance(string));
    const double wave_speed = sqrt(string->tension_n / string->mass_kg_m);
    *out = (sm_dashpot_mode){coefficient_ns_m,
                             creal(beta) * wave_speed / string->length_m / SMI_TWO_PI,
                             cimag(beta) / cabs(beta)};
    return SM_OK;
}

static double damping_at(const double *eta, const void *context)
{
    const double complex beta = root_at(*(const dashpot *)context, *eta);
    return isnan(creal(beta)) ? 0.0 : cimag(beta) / cabs(beta);
}

sm_status sm_dashpot_optimum(const sm_dashpot_string *string, size_t order, sm_dashpot_mode *out,
                             sm_error *error)
{
    SMI_TRY(check(string, order, error));
    /* Further in, the short side has a mode of its own as low as this one (Main and Jones 2002). */
    const double furthest = 1.0 / (2.0 * (double)order + 1.0);
    const dashpot own = {share_of(string), order};
    if (own.a >= furthest)
        return SMI_FAIL(error, SM_EINVAL,
                        "for mode %zu the dashpot must be within %.4g m of an anchorage to have an "
                        "optimum; further in, give --coefficient",
                        order, furthest * string->length_m);

    /* The top lies between the asymptotic one and, for a dashpot far in, a little above η = 2. */
    const double ratio = 1.1;
    double best = 0.5 * sm_dashpot_asymptotic_optimum(string, order) / impedance(string);
    while (damping_at(&(double){best * ratio}, &own) > damping_at(&best, &own))
        best *= ratio;
    SMI_TRY(smi_maximise_between(damping_at, &own, best / ratio, best * ratio, &best, error));
    return sm_dashpot_exact(string, order, best * impedance(string), out, error);
}
