/* Equations are those of Pinto (2022), section 2.4. */
#include <staymodal/wind.h>

#include "cable/constants.h"
#include "core/base.h"

#include <gsl/gsl_math.h>
#include <math.h>

/* The critical range of a smooth cylinder (Pinto 2022, section 2.4.1). */
#define CRITICAL_REYNOLDS_LOW 1e5
#define CRITICAL_REYNOLDS_HIGH 5e5
/* The closest spacing, in diameters, that the formula for wake galloping covers. */
#define WAKE_CLOSEST 2.0
#define VON_KARMAN 0.4
/* Lets a spacing of exactly 6 or 10 diameters stay in the class below, whatever its rounding. */
#define SPACING_ROUNDING 1e-9

sm_wind_options sm_wind_defaults(void)
{
    return (sm_wind_options){.reference_height_m = 10.0,
                             .height_m = 10.0,
                             .roughness_m = 0.05,
                             .density_kg_m3 = SM_AIR_DENSITY,
                             .viscosity_m2_s = 1.5e-5,
                             .strouhal = 0.2,
                             .drag_coefficient = 1.2};
}

static sm_status check(const sm_cable *cable, const sm_wind_options *options, sm_error *error)
{
    if (cable->diameter_m == 0.0)
        return SMI_FAIL(error, SM_EINVAL, "the wind checks need the cable's diameter");
    const struct {
        const char *name;
        double value;
        bool may_be_zero;
    } quantities[] = {
        {"the cable's diameter", cable->diameter_m, false},
        {"the cable's mass per metre", cable->mass_kg_m, false},
        {"the wind speed", options->speed_m_s, true},
        {"the reference height", options->reference_height_m, false},
        {"the height", options->height_m, false},
        {"the roughness length", options->roughness_m, false},
        {"the air density", options->density_kg_m3, false},
        {"the viscosity", options->viscosity_m2_s, false},
        {"the Strouhal number", options->strouhal, false},
        {"the drag coefficient", options->drag_coefficient, false},
        {"the size of the lift coefficient", fabs(options->lift_coefficient), true},
        {"the spacing", options->spacing_m, true},
    };
    for (size_t i = 0; i < SMI_COUNT(quantities); i++)
        if (!quantities[i].may_be_zero || quantities[i].value != 0.0)
            SMI_TRY(smi_check_positive(quantities[i].name, quantities[i].value, error));
    if (!(fmin(options->height_m, options->reference_height_m) / options->roughness_m > 1.0))
        return SMI_FAIL(error, SM_EINVAL,
                        "the height and the reference height must be above the roughness length, "
                        "%g m",
                        options->roughness_m);
    if (options->spacing_m > 0.0 && options->spacing_m < cable->diameter_m)
        return SMI_FAIL(error, SM_EINVAL,
                        "the spacing is between centres, so it cannot be below the diameter, %g m",
                        cable->diameter_m);
    return SM_OK;
}

/* Section 2.4.8. */
static double wake_constant(double diameters)
{
    if (diameters <= 6.0 + SPACING_ROUNDING)
        return 25.0;
    return diameters <= 10.0 + SPACING_ROUNDING ? 40.0 : 80.0;
}

static double damping_for(const sm_cable *cable, double scruton, sm_scruton definition,
                          const sm_wind_options *options)
{
    return scruton / sm_cable_scruton(cable, 1.0, definition, options->density_kg_m3);
}

sm_status sm_wind_flow_at(const sm_cable *cable, const sm_wind_options *options, sm_wind_flow *out,
                          sm_error *error)
{
    SMI_TRY(check(cable, options, error));
    const double diameter = cable->diameter_m;
    const double given = options->speed_m_s > 0.0 ? options->speed_m_s : NAN;
    const double log_reference = log(options->reference_height_m / options->roughness_m);
    const double log_height = log(options->height_m / options->roughness_m);
    const double speed =
        given * (options->profile == SM_WIND_POWER
                     ? pow(options->height_m / options->reference_height_m, 1.0 / log_reference)
                     : log_height / log_reference);
    if (!isnan(speed))
        SMI_TRY(smi_check_positive("the wind speed at the cable's height", speed, error));
    const double pressure = 0.5 * options->density_kg_m3 * gsl_pow_2(speed);
    *out = (sm_wind_flow){
        .speed_m_s = speed,
        .friction_speed_m_s = VON_KARMAN * given / log_reference,
        .turbulence_intensity = 1.0 / log_height, /* Eq. 26 */
        .turbulence_m_s = speed / log_height,
        .reynolds = speed * diameter / options->viscosity_m2_s,
        .shedding_hz = options->strouhal * speed / diameter,
        .pressure_pa = pressure,
        .drag_n_m = pressure * diameter * options->drag_coefficient,
        .lift_n_m = pressure * diameter * options->lift_coefficient,
        .wake_constant = wake_constant(options->spacing_m / diameter),
        .vortex_damping_ratio =
            damping_for(cable, SMI_VORTEX_SCRUTON, SM_SCRUTON_DECREMENT, options),
        .rain_wind_damping_ratio =
            damping_for(cable, SMI_RAIN_WIND_SCRUTON, SM_SCRUTON_PTI, options),
    };
    return SM_OK;
}

/* Sets each risk where the mode has less damping than that check asks for. */
static void judge(const sm_wind_flow *flow, sm_wind_mode *mode)
{
    mode->in_rain_wind_band =
        mode->frequency_hz >= SMI_RAIN_WIND_LOW_HZ && mode->frequency_hz <= SMI_RAIN_WIND_HIGH_HZ;
    const double against_rain = mode->in_rain_wind_band ? flow->rain_wind_damping_ratio : 0.0;
    mode->vortex_risk = mode->damping_ratio < flow->vortex_damping_ratio;
    mode->rain_wind_risk = mode->damping_ratio < against_rain;
    mode->wake_risk = mode->damping_ratio < mode->wake_damping_ratio;
    mode->needed_damping_ratio =
        fmax(fmax(flow->vortex_damping_ratio, against_rain), mode->wake_damping_ratio);
}

sm_status sm_wind_check_mode(const sm_cable *cable, size_t order, const sm_wind_options *options,
                             sm_wind_mode *out, sm_error *error)
{
    sm_wind_flow flow;
    sm_cable_mode mode;
    SMI_TRY(sm_wind_flow_at(cable, options, &flow, error));
    SMI_TRY(sm_cable_mode_of(cable, order, &mode, error));
    /* A measured frequency is taken as it is, so that one on the edge of the band stays there. */
    const double frequency = order <= cable->frequency_count ? cable->frequency_hz[order - 1]
                                                             : sm_cable_mode_frequency_hz(mode);
    SMI_TRY(smi_check_positive("the cable's frequency", frequency, error));
    if (!(mode.damping_ratio >= 0.0 && mode.damping_ratio < 1.0))
        return SMI_FAIL(error, SM_EINVAL,
                        "the cable's damping is a fraction from 0 to below 1, or has a %%");
    const double damping = cable->damping_count > 0 ? mode.damping_ratio : NAN;
    const double scruton = sm_cable_scruton(cable, damping, SM_SCRUTON_PTI, options->density_kg_m3);
    const double vortex_speed = frequency * cable->diameter_m / options->strouhal;
    const double wake_scale = flow.wake_constant * frequency * cable->diameter_m;
    *out = (sm_wind_mode){
        .frequency_hz = frequency,
        .damping_ratio = damping,
        .scruton_pti = scruton,
        .scruton_decrement =
            sm_cable_scruton(cable, damping, SM_SCRUTON_DECREMENT, options->density_kg_m3),
        .vortex_speed_m_s = vortex_speed,
        .vortex_reynolds = vortex_speed * cable->diameter_m / options->viscosity_m2_s,
        .wake_speed_m_s = wake_scale * sqrt(scruton),
        .wake_damping_ratio =
            damping_for(cable, gsl_pow_2(flow.speed_m_s / wake_scale), SM_SCRUTON_PTI, options),
    };
    judge(&flow, out);
    return SM_OK;
}

sm_warnings sm_wind_warnings(const sm_cable *cable, const sm_wind_options *options,
                             const sm_wind_flow *flow)
{
    sm_warnings warnings = {0};
    const double spacing = options->spacing_m;
    if (cable->damping_count > 0 && isnan(flow->speed_m_s))
        smi_warn(&warnings, "without --wind-speed, wake galloping is left out of the risks "
                            "and of the damping needed");
    if (spacing == 0.0 && !isnan(flow->speed_m_s))
        smi_warn(&warnings, "wake galloping is checked for a cable 2 to 6 diameters "
                            "upwind, the worst case; --spacing gives the distance");
    if (spacing > 0.0 && spacing < WAKE_CLOSEST * cable->diameter_m)
        smi_warn(&warnings,
                 "the formula for wake galloping starts at a spacing of %g "
                 "diameters",
                 WAKE_CLOSEST);
    if (flow->reynolds >= CRITICAL_REYNOLDS_LOW)
        smi_warn(&warnings,
                 "a Reynolds number of %.3g is %s the critical range, where the usual "
                 "--drag, --lift and --strouhal no longer hold",
                 flow->reynolds, flow->reynolds > CRITICAL_REYNOLDS_HIGH ? "above" : "in");
    return warnings;
}
