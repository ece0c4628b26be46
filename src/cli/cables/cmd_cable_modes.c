/* staymodal cable modes */
#include "cli/cables/model_options.h"

#include <math.h>

#define USUAL_MODES 5
#define USUAL_POINTS 201
#define MOST_CURVES 5

static const cli_option options[] = {
    {"modes", "N", "how many (5)", CLI_COUNT, .positive = true},
    {"shapes", NULL, "also give the shapes; they become the CSV's rows", .kind = CLI_FLAG},
    {"points", "N", "along each shape (201)", CLI_COUNT, .positive = true},
    {0},
};

static const cli_group group = {"The modes", options};

static double step_m(const sm_cable *cable, const sm_cable_spectrum *spectrum)
{
    return cable->length_m / (double)(spectrum->points - 1);
}

static void report_shapes(cli_result *result, const sm_cable *cable,
                          const sm_cable_spectrum *spectrum, const json_t *rows)
{
    smi_document *document = &result->document;
    smi_document_table(document, "");
    smi_document_series(document, document->root,
                        (smi_column){"position_m", "position [m]", 5, SMI_SHOW_CSV_ONLY},
                        smi_json_steps(0.0, step_m(cable, spectrum), spectrum->points));
    for (size_t m = 0; m < spectrum->count; m++) {
        char key[32];
        snprintf(key, sizeof key, "mode_%zu", m + 1);
        smi_document_column(
            document, (smi_column){key, key, 5, SMI_SHOW_PLAIN},
            json_incref(smi_document_set(
                document, json_array_get(rows, m), "shape",
                smi_json_numbers(spectrum->shapes + m * spectrum->points, spectrum->points, 1))));
    }
}

/* Over the taut string's, less 1. */
static double excess(const sm_cable *cable, const sm_cable_spectrum *spectrum, size_t index)
{
    const sm_cable string = {
        .length_m = cable->length_m, .mass_kg_m = cable->mass_kg_m, .tension_n = cable->tension_n};
    sm_cable_mode mode;
    return sm_cable_mode_of(&string, index + 1, &mode, NULL) == SM_OK
               ? spectrum->frequency_hz[index] / sm_cable_mode_frequency_hz(mode) - 1.0
               : NAN;
}

static void report(const cli_job *job, const sm_cable *cable, sm_cable_model model,
                   const sm_cable_spectrum *spectrum)
{
    static const smi_column columns[] = {
        {"mode", "mode", 1, SMI_SHOW_PLAIN},
        {"frequency_hz", "frequency [Hz]", 6, SMI_SHOW_PLAIN},
        {"over_string", "over the string's [%]", 3, SMI_SHOW_PERCENT | SMI_SHOW_FIXED},
        {"measured_hz", "measured [Hz]", 5, SMI_SHOW_PLAIN},
    };
    smi_document *document = &job->result->document;
    cli_field(job->result, "model", smi_json_text(sm_cable_model_name(model)));
    json_t *rows = cli_field(job->result, "modes", json_array());
    for (size_t m = 0; m < spectrum->count; m++) {
        json_t *row = cli_add_mode(document, rows, m + 1, spectrum->frequency_hz[m], NAN);
        smi_set_number(document, row, "over_string", excess(cable, spectrum, m));
        smi_set_number(document, row, "measured_hz",
                       m < cable->frequency_count ? cable->frequency_hz[m] : NAN);
    }
    if (cli_find(job->arguments, "shapes"))
        report_shapes(job->result, cable, spectrum, rows);
    char title[64];
    snprintf(title, sizeof title, "By the model %s", sm_cable_model_name(model));
    smi_document_rows(document, title, columns, SMI_COUNT(columns) - (cable->frequency_count == 0),
                      rows);
    const smi_figure_of_merit figures[] = {
        {"bending_parameter", "ε = √(EI/T)/L", sm_cable_bending_parameter(cable), SMI_SHOW_PLAIN},
        {"sag_parameter", "Irvine's λ²", sm_cable_sag_parameter(cable), SMI_SHOW_PLAIN},
    };
    smi_document_summary(document, "", figures, SMI_COUNT(figures));
    smi_document_take_warnings(document, &spectrum->warnings);
}

static void draw(const sm_cable *cable, const sm_cable_spectrum *spectrum, smi_figure *figure)
{
    if (spectrum->shapes)
        smi_figure_panel(figure, &(smi_panel){.x_label = "From the lower end [m]",
                                              .y_label = "Shape",
                                              .x_range = {0.0, cable->length_m},
                                              .y_range = {-1.1, 2.1}});
    for (size_t m = 0; spectrum->shapes && m < smi_min(spectrum->count, MOST_CURVES); m++) {
        char name[32];
        snprintf(name, sizeof name, "%.4g Hz", spectrum->frequency_hz[m]);
        smi_figure_curve(figure, &(smi_curve){name, SMI_LINE, (int)m, spectrum->points,
                                              spectrum->shapes + m * spectrum->points,
                                              .x_step = step_m(cable, spectrum)});
    }
    double excesses[SM_CABLE_MODES];
    double range[2] = {0.0, 0.1};
    for (size_t m = 0; m < spectrum->count; m++) {
        excesses[m] = 100.0 * excess(cable, spectrum, m);
        range[0] = fmin(range[0], 1.15 * excesses[m]);
        range[1] = fmax(range[1], 1.15 * excesses[m]);
    }
    smi_figure_panel(figure, &(smi_panel){.x_label = "Mode",
                                          .y_label = "Over the string's [%]",
                                          .whole_x = true,
                                          .x_range = {0.5, (double)spectrum->count + 0.5},
                                          .y_range = {range[0] - 0.05 * range[1], range[1]}});
    smi_figure_curve(figure, &(smi_curve){NULL, SMI_CIRCLES, SMI_BLUE, spectrum->count, excesses,
                                          .x_first = 1.0, .x_step = 1.0});
}

static sm_status run(const cli_job *job, sm_error *error)
{
    const cli_arguments *arguments = job->arguments;
    sm_cable cable;
    sm_model_options model;
    SMI_TRY(cli_read_model(job, &model, error));
    SMI_TRY(cli_start_cable(arguments, &cable, error));
    cli_override_cable(arguments, &cable);
    SMI_TRY(cli_override_ends(arguments, &cable, error));
    SMI_TRY(cli_note_cable(job->result, &cable, error));
    if (cable.tension_n == 0.0)
        return SMI_FAIL(error, SM_EINVAL,
                        "give the --tension; staymodal tension finds it from frequencies");
    if (!cli_find(arguments, "model"))
        model.model = sm_cable_fullest_model(&cable);
    const size_t count = cli_count(arguments, "modes", USUAL_MODES);
    const size_t points = cli_count(arguments, "points", USUAL_POINTS);
    cli_setting(job->result, "modes", smi_json_count(count));
    cli_setting(job->result, "points", smi_json_count(points));

    sm_cable_spectrum *spectrum = NULL;
    SMI_TRY(sm_cable_frequencies(&cable, &model, count, points, &spectrum, error));
    const bool refused = cli_find(arguments, "shapes") && !spectrum->shapes;
    if (!refused)
        report(job, &cable, model.model, spectrum);
    if (!refused && job->result->figure)
        draw(&cable, spectrum, job->result->figure);
    sm_cable_spectrum_free(spectrum);
    return refused ? SMI_FAIL(error, SM_EINVAL, "the model %s gives no shapes; fe does",
                              sm_cable_model_name(model.model))
                   : SM_OK;
}

const cli_command cli_cable_frequencies = {
    .name = "cable modes",
    .summary = "A cable's natural frequencies and shapes under a tension",
    .example = "--length 95.639 --mass 33.54 --tension 1710kN --plot modes.svg",
    .groups = {&group, &cli_model_group, &cli_cable_group, &cli_sag_group, &cli_ends_group,
               &cli_output_group},
    .no_file = true,
    .run = run,
};
