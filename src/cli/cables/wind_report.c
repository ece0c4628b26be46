#include "cli/cables/wind_report.h"

#include "cable/constants.h"
#include "cli/cables/cable_options.h"

#include <math.h>

static const char *const profiles[] = {"log", "power", NULL};

static const cli_option wind_options[] = {
    {"wind-speed", "M/S", "the mean at the reference height", CLI_NUMBER, SMI_SPEED,
     .positive = true},
    {"reference-height", "M", "of that speed (10)", CLI_NUMBER, SMI_LENGTH, .positive = true},
    {"height", "M", "of the cable (the reference height)", CLI_NUMBER, SMI_LENGTH,
     .positive = true},
    {"roughness", "M", "the terrain's roughness length (0.05)", CLI_NUMBER, SMI_LENGTH,
     .positive = true},
    {"profile", NULL, "the law of speed against height (log)", CLI_CHOICE, .choices = profiles},
    {"air-density", "KG/M3", "of the air (1.225)", CLI_NUMBER, SMI_PLAIN, .positive = true},
    {"viscosity", "M2/S", "kinematic (1.5e-5)", CLI_NUMBER, SMI_PLAIN, .positive = true},
    {"strouhal", "ST", "the Strouhal number (0.2)", CLI_NUMBER, SMI_PLAIN, .positive = true},
    {"drag", "CD", "the drag coefficient (1.2)", CLI_NUMBER, SMI_PLAIN, .positive = true},
    {"lift", "CL", "the lift coefficient (0)", CLI_NUMBER, .dimension = SMI_PLAIN},
    {"spacing", "M", "to the cable upwind, between centres (close: 2 to 6 diameters)", CLI_NUMBER,
     SMI_LENGTH, .positive = true},
    {0},
};

const cli_group cli_wind_group = {"The wind", wind_options};

sm_wind_options cli_read_wind(const cli_job *job)
{
    sm_wind_options wind = sm_wind_defaults();
    wind.height_m = cli_number(job->arguments, "reference-height", wind.reference_height_m);
    const struct {
        const char *option;
        const char *key;
        double *value;
    } numbers[] = {
        {"wind-speed", "wind_speed_m_s", &wind.speed_m_s},
        {"reference-height", "reference_height_m", &wind.reference_height_m},
        {"height", "height_m", &wind.height_m},
        {"roughness", "roughness_m", &wind.roughness_m},
        {"air-density", "air_density_kg_m3", &wind.density_kg_m3},
        {"viscosity", "viscosity_m2_s", &wind.viscosity_m2_s},
        {"strouhal", "strouhal", &wind.strouhal},
        {"drag", "drag_coefficient", &wind.drag_coefficient},
        {"lift", "lift_coefficient", &wind.lift_coefficient},
        {"spacing", "spacing_m", &wind.spacing_m},
    };
    for (size_t i = 0; i < SMI_COUNT(numbers); i++) {
        double *value = numbers[i].value;
        *value = cli_number(job->arguments, numbers[i].option, *value);
        const bool unknown = *value == 0.0 && value != &wind.lift_coefficient;
        cli_note_number(job->result, numbers[i].key, unknown ? NAN : *value);
    }
    wind.profile = (sm_wind_profile)cli_count(job->arguments, "profile", wind.profile);
    cli_setting(job->result, "profile", smi_json_text(profiles[wind.profile]));
    return wind;
}

json_t *cli_json_risks(const sm_wind_mode *mode)
{
    char risks[32];
    snprintf(risks, sizeof risks, "%s%s%s", mode->vortex_risk ? " vortex" : "",
             mode->rain_wind_risk ? " rain-wind" : "", mode->wake_risk ? " wake" : "");
    return isnan(mode->damping_ratio) ? json_null() : smi_json_text(risks[0] ? risks + 1 : "none");
}

json_t *cli_add_wind_mode(smi_document *document, json_t *rows, size_t order,
                          const sm_wind_mode *mode)
{
    const struct {
        const char *key;
        double value;
    } numbers[] = {
        {"scruton_pti", mode->scruton_pti},
        {"scruton_decrement", mode->scruton_decrement},
        {"vortex_speed_m_s", mode->vortex_speed_m_s},
        {"vortex_reynolds", mode->vortex_reynolds},
        {"wake_speed_m_s", mode->wake_speed_m_s},
        {"wake_damping_ratio", mode->wake_damping_ratio},
        {"needed_damping_ratio", mode->needed_damping_ratio},
    };
    json_t *row = cli_add_mode(document, rows, order, mode->frequency_hz, mode->damping_ratio);
    for (size_t i = 0; i < SMI_COUNT(numbers); i++)
        smi_set_number(document, row, numbers[i].key, numbers[i].value);
    smi_document_set(document, row, "in_rain_wind_band", json_boolean(mode->in_rain_wind_band));
    smi_document_set(document, row, "risks", cli_json_risks(mode));
    return row;
}

void cli_tabulate_wind_modes(smi_document *document, const char *title, const json_t *rows)
{
    static const smi_column columns[] = {
        {"mode", "mode", 1, SMI_SHOW_PLAIN},
        {"frequency_hz", "f [Hz]", 5, SMI_SHOW_PLAIN},
        {"damping_ratio", "ζ [%]", 3, SMI_SHOW_PERCENT},
        {"scruton_pti", "mζ/ρD²", 3, SMI_SHOW_PLAIN},
        {"scruton_decrement", "2δm/ρD²", 3, SMI_SHOW_PLAIN},
        {"vortex_speed_m_s", "vortex [m/s]", 3, SMI_SHOW_PLAIN},
        {"vortex_reynolds", "vortex_reynolds", 3, SMI_SHOW_CSV_ONLY},
        {"wake_speed_m_s", "wake [m/s]", 3, SMI_SHOW_PLAIN},
        {"wake_damping_ratio", "wake_damping_ratio", 3, SMI_SHOW_CSV_ONLY},
        {"needed_damping_ratio", "ζ needed [%]", 3, SMI_SHOW_PERCENT},
        {"risks", "risks", 1, SMI_SHOW_PLAIN},
    };
    smi_document_rows(document, title, columns, SMI_COUNT(columns), rows);
}

void cli_report_flow(smi_document *document, const sm_wind_flow *flow)
{
    const smi_figure_of_merit limits[] = {
        {"vortex_damping_ratio", "ζ against vortices, for 2δm/ρD² = 10 [%]",
         flow->vortex_damping_ratio, SMI_SHOW_PERCENT},
        {"rain_wind_damping_ratio", "ζ against rain-wind, for mζ/ρD² = 10 [%]",
         flow->rain_wind_damping_ratio, SMI_SHOW_PERCENT},
        {"rain_wind_low_m_s", "rain-wind from [m/s]", SMI_RAIN_WIND_LOW_M_S, SMI_SHOW_PLAIN},
        {"rain_wind_high_m_s", "rain-wind up to [m/s]", SMI_RAIN_WIND_HIGH_M_S, SMI_SHOW_PLAIN},
        {"wake_constant", "constant of wake galloping", flow->wake_constant, SMI_SHOW_PLAIN},
    };
    const smi_figure_of_merit wind[] = {
        {"speed_m_s", "mean speed [m/s]", flow->speed_m_s, SMI_SHOW_PLAIN},
        {"friction_speed_m_s", "friction speed [m/s]", flow->friction_speed_m_s, SMI_SHOW_PLAIN},
        {"turbulence_intensity", "turbulence intensity [%]", flow->turbulence_intensity,
         SMI_SHOW_PERCENT},
        {"turbulence_m_s", "its standard deviation [m/s]", flow->turbulence_m_s, SMI_SHOW_PLAIN},
        {"reynolds", "Reynolds number", flow->reynolds, SMI_SHOW_PLAIN},
        {"shedding_hz", "shedding frequency [Hz]", flow->shedding_hz, SMI_SHOW_PLAIN},
        {"pressure_pa", "velocity pressure [Pa]", flow->pressure_pa, SMI_SHOW_PLAIN},
        {"drag_n_m", "drag [N/m]", flow->drag_n_m, SMI_SHOW_PLAIN},
        {"lift_n_m", "lift [N/m]", flow->lift_n_m, SMI_SHOW_PLAIN},
    };
    smi_document_summary(document, "The limits", limits, SMI_COUNT(limits));
    smi_document_summary(document, "The wind at the cable", wind, SMI_COUNT(wind));
}
