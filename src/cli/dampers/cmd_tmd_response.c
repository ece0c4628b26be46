/* staymodal tmd response */
#include "cli/dampers/dampers.h"

#include <math.h>

#define DEFAULT_POINTS 1001

static const cli_option options[] = {
    {"range", "LOW:HIGH", "the frequencies (around the modes)", CLI_BAND,
     .dimension = SMI_FREQUENCY},
    {"points", "N", "evenly spaced; the top of each peak is added (1001)", CLI_COUNT,
     .positive = true},
    {0},
};

static const cli_group group = {"The response", options};

static void report(const cli_job *job, const sm_response *response)
{
    cli_result *result = job->result;
    const bool stockbridge = cli_has_arms(job->arguments);
    const struct {
        const char *key;
        const double *values;
    } curves[] = {{"frequency_hz", response->frequency_hz},
                  {"cable_m_n", response->cable_m_n},
                  {"phase_rad", response->phase_rad},
                  {"bare_m_n", response->bare_m_n},
                  {"stroke_m_n", response->stroke_m_n}};
    /* A Stockbridge damper's oscillators are not its weights, so their strokes mean nothing. */
    smi_document_table(&result->document, "");
    for (size_t i = 0; i < SMI_COUNT(curves) - stockbridge; i++)
        smi_document_series(&result->document, result->document.root,
                            (smi_column){curves[i].key, "", 5, SMI_SHOW_CSV_ONLY},
                            smi_json_numbers(curves[i].values, response->count, 1));

    const double peak = response->cable_m_n[response->peak];
    const double bare_peak = response->bare_m_n[response->bare_peak];
    const smi_figure_of_merit figures[] = {
        {"peak_m_n", "highest response [m/N]", peak, SMI_SHOW_PLAIN},
        {"peak_frequency_hz", "at [Hz]", response->frequency_hz[response->peak], SMI_SHOW_PLAIN},
        {"bare_peak_m_n", "without dampers [m/N]", bare_peak, SMI_SHOW_PLAIN},
        {"bare_peak_frequency_hz", "at [Hz]", response->frequency_hz[response->bare_peak],
         SMI_SHOW_PLAIN},
        {"peak_ratio", "peak, with over without", peak / bare_peak, SMI_SHOW_PLAIN},
    };
    smi_document_summary(&result->document, "", figures, SMI_COUNT(figures));
    if (isnan(peak) || isnan(bare_peak))
        smi_document_warn(
            &result->document,
            "nothing damps the cable%s, so its peak is unbounded; see --cable-damping",
            isnan(peak) ? "" : " without the dampers");
}

static void draw(const sm_response *response, smi_figure *figure)
{
    double lowest = HUGE_VAL;
    double highest = 0.0;
    for (size_t i = 0; i < response->count; i++) {
        lowest = fmin(lowest, fmin(response->cable_m_n[i], response->bare_m_n[i]));
        highest = fmax(highest, fmax(response->cable_m_n[i], response->bare_m_n[i]));
    }
    lowest = fmax(lowest, 1e-6 * highest);
    smi_figure_panel(
        figure,
        &(smi_panel){
            .x_label = "Frequency [Hz]",
            .y_label = "Displacement over force [m/N]",
            .logarithmic = true,
            .x_range = {response->frequency_hz[0], response->frequency_hz[response->count - 1]},
            .y_range = {0.7 * lowest, highest * pow(10.0 * highest / lowest, 0.15)}});
    smi_figure_curve(figure, &(smi_curve){"Without dampers", SMI_LINE, SMI_GREY, response->count,
                                          response->bare_m_n, .x = response->frequency_hz});
    smi_figure_curve(figure, &(smi_curve){"With", SMI_LINE, SMI_BLUE, response->count,
                                          response->cable_m_n, .x = response->frequency_hz});
}

static sm_status respond(const cli_job *job, cli_model *model, sm_error *error)
{
    SMI_TRY(cli_read_modes(job, model, error));
    SMI_TRY(cli_read_dampers(job, model, error));
    const size_t points = cli_count(job->arguments, "points", DEFAULT_POINTS);
    sm_response *response = NULL;
    SMI_TRY(sm_tmd_response(&model->system, cli_band(job->arguments, "range", (sm_band){NAN, NAN}),
                            points, &response, error));
    cli_setting(job->result, "range_hz",
                json_pack("[f, f]", response->frequency_hz[0],
                          response->frequency_hz[response->count - 1]));
    cli_setting(job->result, "points", smi_json_count(points));
    report(job, response);
    if (job->result->figure)
        draw(response, job->result->figure);
    sm_response_free(response);
    return cli_report_coupled_modes(job->result, &model->system, error);
}

static sm_status run(const cli_job *job, sm_error *error)
{
    cli_model model = {0};
    const sm_status status = respond(job, &model, error);
    cli_model_clear(&model);
    return status;
}

const cli_command cli_tmd_response = {
    .name = "tmd response",
    .summary = "A cable's frequency response, with and without dampers",
    .example = "--cable datasets/bybrua/c1e.ini --mode 3 --damper-mass 3.65 \\\n"
               "    --damper-damping 0.05 --plot response.svg",
    .groups = {&group, &cli_damper_group, &cli_arm_group, &cli_cable_group, &cli_mode_group,
               &cli_modal_group, &cli_output_group},
    .no_file = true,
    .run = run,
};
