/* Models whose frequencies are a formula or the roots of one. All are smi_modes_of. */
#include "cable/models.h"

#include "core/base.h"
#include "numeric/optimise.h"

#include <gsl/gsl_math.h>
#include <math.h>

/* The first two roots of cos α cosh α = 1: a clamped beam without tension. */
static const double clamped_roots[] = {4.730040745, 7.853204624};

double smi_string_hz(const sm_cable *cable)
{
    return sqrt(cable->tension_n / cable->mass_kg_m) / (2.0 * cable->length_m);
}

double smi_string_tension_n(const sm_cable *cable, double fundamental_hz)
{
    return cable->mass_kg_m * gsl_pow_2(2.0 * cable->length_m * fundamental_hz);
}

static void fill_sine(size_t order, size_t points, double *shape)
{
    for (size_t i = 0; i < points; i++)
        shape[i] = sin((double)order * SMI_PI * (double)i / (double)(points - 1));
}

sm_status smi_beam_modes(const sm_cable *cable, bool in_plane, size_t count, double *frequency_hz,
                         size_t points, double *shapes, sm_error *error)
{
    (void)in_plane;
    (void)error;
    for (size_t n = 1; n <= count; n++) {
        const double wavenumber = (double)n * SMI_PI / cable->length_m;
        frequency_hz[n - 1] =
            (double)n * smi_string_hz(cable) *
            sqrt(1.0 + cable->bending_stiffness_nm2 * gsl_pow_2(wavenumber) / cable->tension_n);
        if (shapes)
            fill_sine(n, points, shapes + (n - 1) * points);
    }
    return SM_OK;
}

sm_status smi_string_modes(const sm_cable *cable, bool in_plane, size_t count, double *frequency_hz,
                           size_t points, double *shapes, sm_error *error)
{
    sm_cable string = *cable;
    string.bending_stiffness_nm2 = 0.0;
    return smi_beam_modes(&string, in_plane, count, frequency_hz, points, shapes, error);
}

typedef struct {
    double sag_parameter;
    double taut; /* half the phase of the taut string's mode */
} irvine_mode;

/* tan x = x - 4x³/λ², times λ² cos x, with x = taut + rise so that the bracket's ends are exact. */
static double irvine_equation(const double *rise, const void *context)
{
    const irvine_mode *mode = context;
    const double x = mode->taut + *rise;
    return mode->sag_parameter * (cos(*rise) + x * sin(*rise)) - 4.0 * gsl_pow_3(x) * sin(*rise);
}

/* Modes come in pairs: a symmetric one, which sag raises, and an antisymmetric one, which stays. */
sm_status smi_irvine_modes(const sm_cable *cable, bool in_plane, size_t count, double *frequency_hz,
                           size_t points, double *shapes, sm_error *error)
{
    const double sag_parameter = sm_cable_sag_parameter(cable);
    if (!in_plane || !(sag_parameter > 0.0))
        return smi_string_modes(cable, in_plane, count, frequency_hz, points, shapes, error);
    for (size_t n = 1; n <= count; n++) {
        const size_t even = n + n % 2;
        const irvine_mode mode = {sag_parameter, 0.5 * SMI_PI * (double)(even - 1)};
        double rise = 0.0;
        SMI_TRY(smi_find_root(irvine_equation, &mode, 0.0, SMI_PI, &rise, error));
        const bool symmetric = (rise <= 0.5 * SMI_PI) == (n % 2 == 1);
        const double x = mode.taut + (symmetric ? rise : 0.5 * SMI_PI);
        frequency_hz[n - 1] = 2.0 * x / SMI_PI * smi_string_hz(cable);
        if (shapes && !symmetric)
            fill_sine(even, points, shapes + (n - 1) * points);
        for (size_t i = 0; shapes && symmetric && i < points; i++)
            shapes[(n - 1) * points + i] =
                cos(x * (2.0 * (double)i / (double)(points - 1) - 1.0)) - cos(x);
    }
    return SM_OK;
}

/* NOLINTBEGIN(readability-non-const-parameter): the table of models fixes the signature. */

/* Nare (2022), Eq. 2.12. */
sm_status smi_mehrabi_modes(const sm_cable *cable, bool in_plane, size_t count,
                            double *frequency_hz, size_t points, double *shapes, sm_error *error)
{
    (void)points;
    (void)shapes;
    (void)error;
    const double epsilon = sm_cable_bending_parameter(cable);
    for (size_t n = 1; n <= count; n++) {
        const double sag = in_plane && n == 1 ? fmax(sm_cable_sag_parameter(cable), 0.0) : 0.0;
        const double bending =
            1.0 + 2.0 * epsilon + (4.0 + 0.5 * gsl_pow_2((double)n * SMI_PI)) * gsl_pow_2(epsilon);
        frequency_hz[n - 1] = (double)n * smi_string_hz(cable) *
                              ((1.0 + 0.039 * sag) * bending - 0.24 * sag * epsilon);
    }
    return SM_OK;
}

/* The frequency over the string's: Nare (2022), Table 2-1, where ε is the inverse of ours. */
static double zui_ratio(size_t order, double epsilon)
{
    const double slenderness = 1.0 / epsilon;
    if (order > 2)
        return epsilon <= SMI_ZUI_SLENDER ? 1.0 / (1.0 - 2.2 * epsilon) : NAN;
    if (slenderness <= (order == 1 ? 6.0 : 17.0))
        return gsl_pow_2(clamped_roots[order - 1]) * epsilon / ((double)order * SMI_PI) *
               sqrt(1.0 + gsl_pow_2(slenderness) / (order == 1 ? 42.0 : 85.0));
    if (slenderness <= 17.0)
        return 1.075 * hypot(1.0, 6.8 * epsilon);
    return order == 2 && slenderness <= 60.0 ? 0.985 / (1.0 - 3.1 * epsilon)
                                             : 1.0 / (1.0 - 2.2 * epsilon);
}

sm_status smi_zui_modes(const sm_cable *cable, bool in_plane, size_t count, double *frequency_hz,
                        size_t points, double *shapes, sm_error *error)
{
    (void)in_plane;
    (void)points;
    (void)shapes;
    (void)error;
    for (size_t n = 1; n <= count; n++)
        frequency_hz[n - 1] =
            (double)n * smi_string_hz(cable) * zui_ratio(n, sm_cable_bending_parameter(cable));
    return SM_OK;
}

/* NOLINTEND(readability-non-const-parameter) */
