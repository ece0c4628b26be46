/* staymodal tmd stockbridge */
#include "cli/dampers/dampers.h"

#include <math.h>
#include <stdlib.h>

#define DEFAULT_POINTS 1001
#define MOST_POINTS 1000000

enum {
    FREQUENCY,
    REAL,
    IMAGINARY,
    MAGNITUDE,
    PHASE,
    CURVES
};

static const cli_option options[] = {
    {"range", "LOW:HIGH", "the frequencies (to a little above the resonances)", CLI_BAND,
     .dimension = SMI_FREQUENCY},
    {"points", "N", "evenly spaced (1001)", CLI_COUNT, .positive = true},
    {0},
};

static const cli_group group = {"The impedance", options};

static void report(cli_result *result, const sm_damper *modes, const double *curves, size_t points)
{
    static const char *const keys[] = {"frequency_hz", "impedance_real_ns_m", "impedance_imag_ns_m",
                                       "impedance_ns_m", "phase_rad"};
    static const smi_column columns[] = {
        {"mode", "resonance", 1, SMI_SHOW_PLAIN},
        {"frequency_hz", "frequency [Hz]", 5, SMI_SHOW_PLAIN},
        {"damping_ratio", "damping [%]", 3, SMI_SHOW_PERCENT},
        {"effective_mass_kg", "effective mass [kg]", 4, SMI_SHOW_PLAIN},
        {"stiffness_n_m", "stiffness [N/m]", 5, SMI_SHOW_PLAIN},
    };
    smi_document *document = &result->document;
    smi_document_table(document, "");
    for (size_t c = 0; c < CURVES; c++)
        smi_document_series(document, document->root,
                            (smi_column){keys[c], "", 5, SMI_SHOW_CSV_ONLY},
                            smi_json_numbers(curves + c * points, points, 1));
    json_t *rows = cli_field(result, "modes", json_array());
    for (size_t i = 0; i < SM_STOCKBRIDGE_MODES; i++) {
        json_t *row = cli_add_mode(document, rows, i + 1, cli_damper_frequency_hz(&modes[i]),
                                   0.5 * modes[i].loss_factor);
        smi_set_number(document, row, "effective_mass_kg", modes[i].mass_kg);
        smi_set_number(document, row, "stiffness_n_m", modes[i].stiffness_n_m);
    }
    smi_document_rows(document, "", columns, SMI_COUNT(columns), rows);
}

static void draw(const sm_damper *modes, const double *curves, size_t points, smi_figure *figure)
{
    double highest = 0.0;
    for (size_t i = 0; i < points; i++)
        highest = isfinite(curves[MAGNITUDE * points + i])
                      ? fmax(highest, curves[MAGNITUDE * points + i])
                      : highest;
    smi_panel panel = {.x_label = "Frequency [Hz]",
                       .y_label = "Impedance [N·s/m]",
                       .x_range = {curves[0], curves[points - 1]},
                       .y_range = {0.0, 1.5 * highest}};
    smi_curve curve = {NULL, SMI_LINE, SMI_BLUE, points, curves + MAGNITUDE * points, .x = curves};
    smi_figure_panel(figure, &panel);
    smi_figure_curve(figure, &curve);
    for (size_t i = 0; i < SM_STOCKBRIDGE_MODES; i++) {
        const double at_hz = cli_damper_frequency_hz(&modes[i]);
        double value[2];
        char text[32];
        sm_damper_impedance(modes, SM_STOCKBRIDGE_MODES, at_hz, value);
        snprintf(text, sizeof text, "%#.3g", at_hz);
        if (at_hz > curves[0] && at_hz < curves[points - 1])
            smi_figure_mark(figure, at_hz, fmin(hypot(value[0], value[1]), highest), text, at_hz);
    }

    panel.y_label = "Phase [°]";
    panel.y_range[0] = -100.0;
    panel.y_range[1] = 100.0;
    curve.y = curves + PHASE * points;
    curve.y_scale = 180.0 / SMI_PI;
    smi_figure_panel(figure, &panel);
    smi_figure_curve(figure, &curve);
}

static sm_status run(const cli_job *job, sm_error *error)
{
    sm_damper modes[SM_STOCKBRIDGE_MODES];
    SMI_TRY(cli_read_arms(job, modes, error));
    const double top_hz = 1.3 * cli_damper_frequency_hz(&modes[SM_STOCKBRIDGE_MODES - 1]);
    const sm_band range = cli_band(job->arguments, "range", (sm_band){0.0, top_hz});
    const size_t points = cli_count(job->arguments, "points", DEFAULT_POINTS);
    if (range.high_hz <= range.low_hz || points < 2 || points > MOST_POINTS)
        return SMI_FAIL(error, SM_EINVAL, "the range must rise, in 2 to %d points", MOST_POINTS);
    cli_setting(job->result, "range_hz", json_pack("[f, f]", range.low_hz, range.high_hz));
    cli_setting(job->result, "points", smi_json_count(points));

    double *curves = smi_alloc(points, CURVES * sizeof *curves);
    SMI_NEED(curves, error);
    for (size_t i = 0; i < points; i++) {
        double value[2];
        curves[i] =
            range.low_hz + (range.high_hz - range.low_hz) * (double)i / (double)(points - 1);
        sm_damper_impedance(modes, SM_STOCKBRIDGE_MODES, curves[i], value);
        curves[REAL * points + i] = value[0];
        curves[IMAGINARY * points + i] = value[1];
        curves[MAGNITUDE * points + i] = hypot(value[0], value[1]);
        curves[PHASE * points + i] =
            curves[i] > 0.0 ? atan2(value[1], fabs(value[0])) : 0.5 * SMI_PI;
    }
    report(job->result, modes, curves, points);
    if (job->result->figure)
        draw(modes, curves, points, job->result->figure);
    free(curves);
    return SM_OK;
}

const cli_command cli_tmd_stockbridge = {
    .name = "tmd stockbridge",
    .summary = "A Stockbridge damper's resonances and impedance, from its two arms",
    .example = "--stockbridge datasets/examples/stockbridge.ini --plot impedance.svg",
    .groups = {&group, &cli_arm_group, &cli_output_group},
    .no_file = true,
    .run = run,
};
