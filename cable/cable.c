/* A cable's description: its check, its dimensionless parameters and its modes as oscillators. */
#include <staymodal/cable.h>

#include "cable/constants.h"
#include "cable/models.h"
#include "core/base.h"

#include <gsl/gsl_math.h>
#include <math.h>

#define THICKEST_M 2.0 /* more than any suspension bridge's main cable */

sm_cable sm_cable_defaults(void)
{
    return (sm_cable){0};
}

double sm_cable_mode_frequency_hz(sm_cable_mode mode)
{
    return sqrt(mode.stiffness_n_m / mode.mass_kg) / SMI_TWO_PI;
}

double smi_cable_sag_ratio(const sm_cable *cable)
{
    return cable->mass_kg_m * SMI_GRAVITY * cos(cable->inclination_rad) * cable->length_m /
           (8.0 * cable->tension_n);
}

double sm_cable_sag_parameter(const sm_cable *cable)
{
    const double squared = gsl_pow_2(smi_cable_sag_ratio(cable));
    return cable->axial_stiffness_n > 0.0 ? 64.0 * squared * cable->axial_stiffness_n /
                                                (cable->tension_n * (1.0 + 8.0 * squared))
                                          : NAN;
}

double sm_cable_bending_parameter(const sm_cable *cable)
{
    return sqrt(fmax(cable->bending_stiffness_nm2 / cable->tension_n, 0.0)) / cable->length_m;
}

static sm_status check_if_known(const char *what, double value, sm_error *error)
{
    return value == 0.0 ? SM_OK : smi_check_positive(what, value, error);
}

static sm_status check_ends(const sm_cable *cable, sm_error *error)
{
    for (const sm_cable_end *end = cable->ends; end < cable->ends + 2; end++) {
        if (!(end->rotation_stiffness_nm >= 0.0))
            return SMI_FAIL(error, SM_EINVAL, "an end's rotation stiffness must not be negative");
        SMI_TRY(check_if_known("a support's flexibility", end->flexibility_m_n, error));
        SMI_TRY(check_if_known("a socket's length", end->socket_length_m, error));
        SMI_TRY(check_if_known("a socket's mass per metre", end->socket_mass_kg_m, error));
        SMI_TRY(check_if_known("a socket's stiffness", end->socket_stiffness_nm2, error));
    }
    if (!(cable->ends[0].socket_length_m + cable->ends[1].socket_length_m < cable->length_m))
        return SMI_FAIL(error, SM_EINVAL, "the sockets' lengths must leave some of the cable's");
    return SM_OK;
}

sm_status sm_cable_check(const sm_cable *cable, sm_error *error)
{
    SMI_TRY(smi_check_positive("the cable's length", cable->length_m, error));
    SMI_TRY(smi_check_positive("the cable's mass per metre", cable->mass_kg_m, error));
    SMI_TRY(check_if_known("the cable's tension", cable->tension_n, error));
    SMI_TRY(check_if_known("the cable's bending stiffness", cable->bending_stiffness_nm2, error));
    SMI_TRY(check_if_known("the cable's axial stiffness", cable->axial_stiffness_n, error));
    SMI_TRY(check_if_known("the cable's diameter", cable->diameter_m, error));
    if (!(cable->inclination_rad >= 0.0 && cable->inclination_rad <= 0.5 * SMI_PI + 1e-12))
        return SMI_FAIL(error, SM_EINVAL,
                        "the inclination must be from 0 to 90deg; without a unit it is in radians");
    SMI_TRY(check_ends(cable, error));
    if (cable->frequency_count > SM_CABLE_MODES || cable->damping_count > SM_CABLE_MODES)
        return SMI_FAIL(error, SM_EINVAL, "a cable's lists hold at most %d modes", SM_CABLE_MODES);
    for (size_t i = 0; i < cable->frequency_count; i++)
        if (!(cable->frequency_hz[i] > (i > 0 ? cable->frequency_hz[i - 1] : 0.0)))
            return SMI_FAIL(error, SM_EINVAL, "the cable's frequencies must rise, from above 0 Hz");
    return SM_OK;
}

static double frequency_hz(const sm_cable *cable, size_t order)
{
    if (order <= cable->frequency_count)
        return cable->frequency_hz[order - 1];
    if (cable->tension_n > 0.0) {
        const double wavenumber = (double)order * SMI_PI / cable->length_m;
        const double force_n =
            cable->tension_n + cable->bending_stiffness_nm2 * gsl_pow_2(wavenumber);
        return wavenumber * sqrt(force_n / cable->mass_kg_m) / SMI_TWO_PI;
    }
    double product = 0.0;
    double squares = 0.0;
    for (size_t n = 1; n <= cable->frequency_count; n++) {
        product += (double)n * cable->frequency_hz[n - 1];
        squares += (double)(n * n);
    }
    return (double)order * product / squares;
}

sm_status sm_cable_mode_of(const sm_cable *cable, size_t order, sm_cable_mode *out, sm_error *error)
{
    SMI_TRY(sm_cable_check(cable, error));
    if (cable->tension_n == 0.0 && cable->frequency_count == 0)
        return SMI_FAIL(error, SM_EINVAL, "the cable needs a tension or measured frequencies");
    if (order == 0)
        return SMI_FAIL(error, SM_EINVAL, "modes are numbered from 1");
    const double mass_kg = 0.5 * cable->mass_kg_m * cable->length_m;
    const size_t known = cable->damping_count;
    *out = (sm_cable_mode){order, mass_kg,
                           mass_kg * gsl_pow_2(SMI_TWO_PI * frequency_hz(cable, order)),
                           known > 0 ? cable->damping_ratio[smi_min(order, known) - 1] : 0.0};
    return SM_OK;
}

double sm_cable_scruton(const sm_cable *cable, double damping_ratio, sm_scruton definition,
                        double air_density_kg_m3)
{
    if (!(cable->mass_kg_m > 0.0 && cable->diameter_m > 0.0))
        return NAN;
    return (definition == SM_SCRUTON_DECREMENT ? 4.0 * SMI_PI : 1.0) * cable->mass_kg_m *
           damping_ratio / (air_density_kg_m3 * gsl_pow_2(cable->diameter_m));
}

sm_warnings sm_cable_warnings(const sm_cable *cable)
{
    sm_warnings warnings = {0};
    if (cable->diameter_m > THICKEST_M)
        smi_warn(&warnings, "the diameter is %g m; for millimetres write %gmm", cable->diameter_m,
                 cable->diameter_m);
    if (cable->tension_n > 0.0 &&
        cable->tension_n < 0.5 * cable->mass_kg_m * SMI_GRAVITY * cable->length_m)
        smi_warn(
            &warnings,
            "a tension of %g N is less than half the cable's weight; for kilonewtons write %gkN",
            cable->tension_n, cable->tension_n);
    return warnings;
}
