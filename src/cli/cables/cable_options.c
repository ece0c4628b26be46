/* From the options to a cable and its modes. */
#include "cli/cables/cable_options.h"

#include <staymodal/io.h>

#include <gsl/gsl_math.h>
#include <math.h>

static const cli_option cable_options[] = {
    {"cable", "FILE", "its description, which the options below override", .kind = CLI_TEXT},
    {"length", "M", "between the anchorages", CLI_NUMBER, SMI_LENGTH, .positive = true},
    {"mass", "KG/M", "per metre", CLI_NUMBER, SMI_LINE_MASS, .positive = true},
    {"tension", "N", "along the chord", CLI_NUMBER, SMI_FORCE, .positive = true},
    {"bending-stiffness", "NM2", "EI (0)", CLI_NUMBER, .dimension = SMI_BENDING_STIFFNESS},
    {"diameter", "M", "for the Scruton number", CLI_NUMBER, SMI_LENGTH, .positive = true},
    {0},
};

const cli_group cli_cable_group = {"The cable", cable_options};

static const cli_option sag_options[] = {
    {"inclination", "ANGLE", "of the chord from the horizontal, such as 30deg (0)", CLI_NUMBER,
     .dimension = SMI_ANGLE},
    {"axial-stiffness", "N", "EA", CLI_NUMBER, SMI_FORCE, .positive = true},
    {0},
};

const cli_group cli_sag_group = {"Its sag", sag_options};

static const cli_option mode_options[] = {
    {"mode", "LIST", "the orders of the modes to take (1)", CLI_COUNTS, .positive = true},
    {"freq", "LIST", "their frequencies, instead of those that follow from the rest", CLI_NUMBERS,
     SMI_FREQUENCY, .positive = true},
    {"cable-damping", "LIST", "their own damping ratios (the description's, or 0)", CLI_NUMBERS,
     .dimension = SMI_RATIO},
    {0},
};

const cli_group cli_mode_group = {"Its modes", mode_options};

static const cli_option modal_options[] = {
    {"modal-mass", "LIST", "for the motion at the damper", CLI_NUMBERS, SMI_MASS, .positive = true},
    {"modal-stiffness", "LIST", "or give --freq", CLI_NUMBERS, SMI_STIFFNESS, .positive = true},
    {0},
};

const cli_group cli_modal_group = {"Or its modes directly", modal_options};

static json_t *known(double value)
{
    return smi_json_number(value > 0.0 ? value : NAN);
}

sm_status cli_start_cable(const cli_arguments *arguments, sm_cable *out, sm_error *error)
{
    *out = sm_cable_defaults();
    return cli_find(arguments, "cable")
               ? sm_read_cable(cli_text(arguments, "cable", ""), out, error)
               : SM_OK;
}

void cli_override_cable(const cli_arguments *arguments, sm_cable *cable)
{
    cable->length_m = cli_number(arguments, "length", cable->length_m);
    cable->mass_kg_m = cli_number(arguments, "mass", cable->mass_kg_m);
    cable->tension_n = cli_number(arguments, "tension", cable->tension_n);
    cable->bending_stiffness_nm2 =
        cli_number(arguments, "bending-stiffness", cable->bending_stiffness_nm2);
    cable->diameter_m = cli_number(arguments, "diameter", cable->diameter_m);
    cable->inclination_rad = cli_number(arguments, "inclination", cable->inclination_rad);
    cable->axial_stiffness_n = cli_number(arguments, "axial-stiffness", cable->axial_stiffness_n);
}

static json_t *json_end(const sm_cable *cable, const sm_cable_end *end)
{
    return json_pack(
        "{s:o, s:o, s:o, s:o, s:o, s:o}", "clamped",
        cable->ends_stated ? json_boolean(isinf(end->rotation_stiffness_nm)) : json_null(),
        "rotation_stiffness_nm",
        smi_json_number(cable->ends_stated ? end->rotation_stiffness_nm : NAN),
        "support_stiffness_n_m", smi_json_number(1.0 / end->flexibility_m_n), "socket_length_m",
        known(end->socket_length_m), "socket_mass_kg_m", known(end->socket_mass_kg_m),
        "socket_stiffness_nm2", known(end->socket_stiffness_nm2));
}

json_t *cli_json_cable(const sm_cable *cable)
{
    return json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:[o, o]}", "length_m",
                     known(cable->length_m), "mass_kg_m", known(cable->mass_kg_m), "tension_n",
                     known(cable->tension_n), "bending_stiffness_nm2",
                     known(cable->bending_stiffness_nm2), "diameter_m", known(cable->diameter_m),
                     "inclination_rad", smi_json_number(cable->inclination_rad),
                     "axial_stiffness_n", known(cable->axial_stiffness_n), "ends",
                     json_end(cable, &cable->ends[0]), json_end(cable, &cable->ends[1]));
}

sm_status cli_note_cable(cli_result *result, const sm_cable *cable, sm_error *error)
{
    if (cable->length_m == 0.0 || cable->mass_kg_m == 0.0)
        return SMI_FAIL(error, SM_EINVAL,
                        "describe the cable by --cable, or by --length and --mass");
    cli_setting(result, "cable", cli_json_cable(cable));
    smi_document_adopt(&result->document, "", sm_cable_warnings(cable));
    return sm_cable_check(cable, error);
}

sm_status cli_read_cable(const cli_job *job, sm_cable *out, sm_error *error)
{
    const cli_arguments *arguments = job->arguments;
    SMI_TRY(cli_start_cable(arguments, out, error));
    cli_override_cable(arguments, out);
    if (cli_find(arguments, "tension"))
        out->frequency_count = 0;
    static const char *const overruled[] = {"length", "mass", "bending-stiffness"};
    for (size_t i = 0; out->frequency_count > 0 && i < SMI_COUNT(overruled); i++)
        if (cli_find(arguments, overruled[i]) && !cli_find(arguments, "freq"))
            smi_document_warn(&job->result->document,
                              "--%s does not change the description's measured frequencies; "
                              "--tension sets them aside",
                              overruled[i]);
    return cli_note_cable(job->result, out, error);
}

static sm_status count_modes(const cli_arguments *arguments, const char *list, size_t *count,
                             sm_error *error)
{
    const cli_value *value = cli_find(arguments, list);
    const cli_value *frequencies = cli_find(arguments, "freq");
    *count = value ? value->count : 1;
    if (*count > SM_TMD_MOST)
        return SMI_FAIL(error, SM_EINVAL, "there may be at most %d modes", SM_TMD_MOST);
    if (frequencies && frequencies->count != *count)
        return SMI_FAIL(error, SM_EINVAL, "--freq has %zu values but --%s has %zu",
                        frequencies->count, list, *count);
    return cli_check_list(arguments, "cable-damping", *count, "modes", error);
}

static void apply_overrides(const cli_arguments *arguments, size_t index, sm_cable_mode *mode)
{
    if (cli_find(arguments, "freq"))
        mode->stiffness_n_m =
            mode->mass_kg * gsl_pow_2(SMI_TWO_PI * cli_item(arguments, "freq", index, 0.0));
    mode->damping_ratio = cli_item(arguments, "cable-damping", index, mode->damping_ratio);
}

static void note_modes(cli_result *result, const sm_cable_mode *modes, size_t count)
{
    json_t *list = json_array();
    for (const sm_cable_mode *mode = modes; mode < modes + count; mode++)
        smi_document_append(&result->document, list,
                            json_pack("{s:o, s:o, s:o, s:o, s:o}", "order",
                                      smi_json_ordinal(mode->order), "mass_kg",
                                      smi_json_number(mode->mass_kg), "stiffness_n_m",
                                      smi_json_number(mode->stiffness_n_m), "frequency_hz",
                                      smi_json_number(sm_cable_mode_frequency_hz(*mode)),
                                      "damping_ratio", smi_json_number(mode->damping_ratio)));
    cli_setting(result, "modes", list);
}

sm_status cli_cable_modes(const cli_job *job, const sm_cable *cable, sm_cable_mode out[SM_TMD_MOST],
                          size_t *count, sm_error *error)
{
    const cli_arguments *arguments = job->arguments;
    SMI_TRY(count_modes(arguments, "mode", count, error));
    if (!cli_find(arguments, "freq") && cable->frequency_count == 0 && cable->tension_n == 0.0)
        return SMI_FAIL(error, SM_EINVAL,
                        "the cable needs a tension or measured frequencies: give --tension, or "
                        "--freq with one for each --mode");
    /* With --freq, any frequency will do for the mode's mass and damping to be found. */
    sm_cable own = *cable;
    if (cli_find(arguments, "freq") && own.frequency_count == 0)
        own.frequency_hz[own.frequency_count++] = 1.0;
    for (size_t m = 0; m < *count; m++) {
        SMI_TRY(
            sm_cable_mode_of(&own, (size_t)cli_item(arguments, "mode", m, 1.0), &out[m], error));
        apply_overrides(arguments, m, &out[m]);
    }
    note_modes(job->result, out, *count);
    return SM_OK;
}

static sm_status read_direct_modes(const cli_job *job, cli_model *model, sm_error *error)
{
    static const char *const of_a_cable[] = {
        "cable", "length", "mass", "tension", "bending-stiffness", "diameter", "mode"};
    const cli_arguments *arguments = job->arguments;
    for (size_t i = 0; i < SMI_COUNT(of_a_cable); i++)
        SMI_TRY(cli_exclude(arguments, "modal-mass", of_a_cable[i], error));
    if (!cli_find(arguments, "modal-stiffness") == !cli_find(arguments, "freq"))
        return SMI_FAIL(error, SM_EINVAL, "--modal-mass needs either --modal-stiffness or --freq");
    size_t *count = &model->system.mode_count;
    SMI_TRY(count_modes(arguments, "modal-mass", count, error));
    SMI_TRY(cli_check_list(arguments, "modal-stiffness", *count, "modes", error));
    for (size_t m = 0; m < *count; m++) {
        model->modes[m].mass_kg = cli_item(arguments, "modal-mass", m, 0.0);
        model->modes[m].stiffness_n_m = cli_item(arguments, "modal-stiffness", m, 0.0);
        apply_overrides(arguments, m, &model->modes[m]);
    }
    note_modes(job->result, model->modes, *count);
    return SM_OK;
}

sm_status cli_read_modes(const cli_job *job, cli_model *model, sm_error *error)
{
    *model = (cli_model){.system = {.modes = model->modes, .dampers = model->dampers}};
    if (cli_find(job->arguments, "modal-mass"))
        return read_direct_modes(job, model, error);
    SMI_TRY(cli_require(job->arguments, "modal-stiffness", "modal-mass", error));
    SMI_TRY(cli_read_cable(job, &model->cable, error));
    model->system.length_m = model->cable.length_m;
    return cli_cable_modes(job, &model->cable, model->modes, &model->system.mode_count, error);
}

void cli_model_clear(cli_model *model)
{
    sm_damping_law_free(model->law);
    model->law = NULL;
}

json_t *cli_add_mode(smi_document *document, json_t *rows, size_t number, double frequency_hz,
                     double damping_ratio)
{
    return smi_document_append(
        document, rows,
        json_pack("{s:o, s:o, s:o, s:n, s:[]}", "mode", smi_json_count(number), "frequency_hz",
                  smi_json_number(frequency_hz), "damping_ratio", smi_json_number(damping_ratio),
                  "damping_interval", "warnings"));
}
