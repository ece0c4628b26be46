/* staymodal tmd simulate */
#include "cli/dampers/dampers.h"
#include "cli/figures.h"
#include "core/record.h"
#include "tmd/observer.h"

#include <staymodal/io.h>
#include <staymodal/simulate.h>

#include <math.h>
#include <string.h>

#define THESIS_X0_M 0.01

static const char *const force_names[] = {
    [SM_FORCE_NONE] = "none", [SM_FORCE_HARMONIC] = "harmonic", [SM_FORCE_RANDOM] = "random", NULL};

static const char *const solver_names[] = {"auto", "cvode", NULL};

static const cli_option options[] = {
    {"x0", "LIST",
     "the first mode's displacement at the start, or each mode's (10mm; 0 under a force)",
     CLI_NUMBERS, .dimension = SMI_LENGTH},
    {"duration", "S", "(20, or that of the force's file)", CLI_NUMBER, SMI_TIME, .positive = true},
    {"force", NULL, "by default none", CLI_CHOICE, .choices = force_names},
    {"force-amplitude", "N", "of each sine (100)", CLI_NUMBER, SMI_FORCE, .positive = true},
    {"force-freq", "HZ",
     "of a harmonic force (the first mode's); the highest of a random one (7.958)", CLI_NUMBER,
     SMI_FREQUENCY, .positive = true},
    {"sines", "N", "in a random force (20)", CLI_COUNT, .positive = true},
    {"seed", "N", "of a random force (1)", .kind = CLI_COUNT},
    {"draws", "N", "repeat with so many random forces, and give the distribution", CLI_COUNT,
     .positive = true},
    {"force-file", "FILE",
     "or a record of the force, with one channel; - reads what convert has made of any other",
     .kind = CLI_TEXT},
    {"force-fs", "HZ", "its sample rate, if it holds none", CLI_NUMBER, SMI_FREQUENCY,
     .positive = true},
    {"history", NULL, "give the motion in time, as a record", .kind = CLI_FLAG},
    {"fs", "HZ", "the history's rate (32 samples or more in the fastest cycle)", CLI_NUMBER,
     SMI_FREQUENCY, .positive = true},
    {"solver", NULL, "auto is exact for linear dampers", CLI_CHOICE, .choices = solver_names},
    {"tolerance", "SHARE", "of CVODE's steps, or of the series for a force of sines (1e-9)",
     CLI_NUMBER, SMI_RATIO, .positive = true},
    {0},
};

static const cli_group group = {"The run", options};

typedef struct {
    cli_model model;
    double x0_m[SM_TMD_MOST];
    sm_series *force;
    sm_simulation_options simulation;
    sm_tmd_run *run;
} simulation_job;

static sm_status take_force(const cli_job *job, const sm_record *record, simulation_job *own,
                            sm_error *error)
{
    const char *path = cli_text(job->arguments, "force-file", "");
    const char *symbol = record->channels[0].unit;
    const char *suffix = strrchr(record->channels[0].name, '_');
    const smi_unit *unit = smi_find_unit(smi_text_of(*symbol || !suffix ? symbol : suffix + 1));
    if (!*symbol && !(unit && unit->dimension == SMI_FORCE)) {
        unit = NULL;
        smi_document_warn(&job->result->document, "the force has no unit and is taken to be in N");
    }
    if (record->channel_count != 1 || (*symbol && !(unit && unit->dimension == SMI_FORCE)))
        return SMI_FAIL(error, SM_EDATA,
                        "%s must hold one channel beside the time, in N or kN; convert has "
                        "--channels and --unit for that",
                        path);
    own->force = smi_record_series(record, 0, 0, record->samples);
    SMI_NEED(own->force, error);
    for (size_t i = 0; unit && i < own->force->count; i++)
        own->force->values[i] *= unit->to_si;
    smi_document_take_warnings(&job->result->document, &record->warnings);
    if (record->start_s != 0.0)
        smi_document_warn(&job->result->document,
                          "the force's first sample, at %g s, is applied at 0 s", record->start_s);
    own->simulation.force = SM_FORCE_SAMPLED;
    own->simulation.samples = sm_series_signal(own->force);
    own->simulation.duration_s = (double)(record->samples - 1) / record->sample_rate_hz;
    cli_field(job->result, "synthetic", json_boolean(record->synthetic));
    return SM_OK;
}

static sm_status read_force(const cli_job *job, simulation_job *own, sm_error *error)
{
    sm_read_options reading = sm_read_defaults();
    reading.sample_rate_hz = cli_number(job->arguments, "force-fs", 0.0);
    sm_record *record = NULL;
    const sm_status opened =
        sm_read_record(cli_text(job->arguments, "force-file", ""), &reading, &record, error);
    if (opened != SM_OK) {
        smi_prefix_error(error, "the force's file (for which --fs is --force-fs; for other "
                                "options, pass it through convert): ");
        return opened;
    }
    const sm_status status = take_force(job, record, own, error);
    sm_record_free(record);
    return status;
}

/* An option that the kind of force has no use for is a slip, and is not passed over. */
static sm_status check_force_options(const cli_arguments *arguments, sm_force_kind kind,
                                     sm_error *error)
{
    const bool sines = kind == SM_FORCE_HARMONIC || kind == SM_FORCE_RANDOM;
    const struct {
        const char *name;
        bool used;
        const char *needs;
    } uses[] = {{"force-amplitude", sines, "--force"},
                {"force-freq", sines, "--force"},
                {"sines", kind == SM_FORCE_RANDOM, "--force random"},
                {"seed", kind == SM_FORCE_RANDOM, "--force random"},
                {"draws", kind == SM_FORCE_RANDOM, "--force random"},
                {"force-fs", cli_find(arguments, "force-file") != NULL, "--force-file"}};
    for (size_t i = 0; i < SMI_COUNT(uses); i++)
        if (cli_find(arguments, uses[i].name) && !uses[i].used)
            return SMI_FAIL(error, SM_EINVAL, "--%s needs %s", uses[i].name, uses[i].needs);
    SMI_TRY(cli_exclude(arguments, "force", "force-file", error));
    return cli_exclude(arguments, "draws", "history", error);
}

static void note_simulation(const cli_job *job, const simulation_job *own)
{
    const sm_simulation_options *run = &own->simulation;
    const bool random = run->force == SM_FORCE_RANDOM;
    const bool sines = random || run->force == SM_FORCE_HARMONIC;
    cli_result *result = job->result;
    cli_note_number(result, "duration_s", run->duration_s);
    cli_setting(result, "x0_m", smi_json_numbers(own->x0_m, own->model.system.mode_count, 1));
    cli_setting(result, "force",
                json_string(run->force == SM_FORCE_SAMPLED ? "file" : force_names[run->force]));
    cli_setting(result, "force_file",
                own->force ? smi_json_text(cli_text(job->arguments, "force-file", ""))
                           : json_null());
    cli_note_number(result, "force_amplitude_n", sines ? run->amplitude_n : NAN);
    cli_note_number(result, "force_frequency_hz", sines ? run->frequency_hz : NAN);
    cli_setting(result, "sines", random ? smi_json_count(run->sines) : json_null());
    cli_setting(result, "seed", random ? smi_json_count(run->seed) : json_null());
    cli_note_number(result, "tolerance", run->tolerance);
}

static sm_status read_simulation(const cli_job *job, simulation_job *own, sm_error *error)
{
    const cli_arguments *arguments = job->arguments;
    sm_simulation_options *run = &own->simulation;
    *run = sm_simulation_defaults();
    run->force = (sm_force_kind)cli_count(arguments, "force", run->force);
    SMI_TRY(check_force_options(arguments, run->force, error));
    if (cli_find(arguments, "force-file"))
        SMI_TRY(read_force(job, own, error));
    if (run->force == SM_FORCE_HARMONIC)
        run->frequency_hz = sm_cable_mode_frequency_hz(own->model.modes[0]);
    run->duration_s = cli_number(arguments, "duration", run->duration_s);
    run->amplitude_n = cli_number(arguments, "force-amplitude", run->amplitude_n);
    run->frequency_hz = cli_number(arguments, "force-freq", run->frequency_hz);
    run->sines = cli_count(arguments, "sines", run->sines);
    run->seed = cli_count(arguments, "seed", run->seed);
    run->tolerance = cli_number(arguments, "tolerance", run->tolerance);
    run->always_cvode = cli_count(arguments, "solver", 0) > 0;
    run->history =
        cli_find(arguments, "history") || (job->result->figure && !cli_find(arguments, "draws"));
    run->history_rate_hz = cli_number(arguments, "fs", run->history_rate_hz);
    run->threads = cli_count(arguments, "threads", run->threads);

    for (size_t m = 0; run->force == SM_FORCE_RANDOM && m < own->model.listed; m++)
        if (sm_cable_mode_frequency_hz(own->model.modes[m]) > run->frequency_hz)
            smi_document_warn(
                &job->result->document,
                "the random force stops at %.4g Hz, below the mode at %.4g Hz; raise --force-freq",
                run->frequency_hz, sm_cable_mode_frequency_hz(own->model.modes[m]));

    const cli_value *x0 = cli_find(arguments, "x0");
    SMI_TRY(cli_check_list(arguments, "x0", own->model.listed, "modes", error));
    own->x0_m[0] = run->force == SM_FORCE_NONE ? THESIS_X0_M : 0.0;
    for (size_t m = 0; x0 && m < x0->count; m++)
        own->x0_m[m] = x0->numbers[m];
    run->x0_m = own->x0_m;
    note_simulation(job, own);
    return SM_OK;
}

static sm_status report_run(cli_result *result, const simulation_job *own, const char *title,
                            sm_error *error)
{
    static const smi_column each[] = {{"damper", "damper", 1, SMI_SHOW_PLAIN},
                                      {"max_m", "largest [m]", 5, SMI_SHOW_PLAIN},
                                      {"rms_m", "RMS [m]", 5, SMI_SHOW_PLAIN},
                                      {"stroke_max_m", "stroke [m]", 5, SMI_SHOW_PLAIN},
                                      {"stroke_rms_m", "RMS stroke [m]", 5, SMI_SHOW_PLAIN}};
    const sm_tmd_run *run = own->run;
    smi_document *document = &result->document;
    json_t *rows = cli_field(result, "dampers", json_array());
    double damper_m = 0.0;
    double stroke_m = 0.0;
    for (size_t d = 0; d < own->model.system.damper_count; d++) {
        damper_m = fmax(damper_m, run->dampers[d].max_m);
        stroke_m = fmax(stroke_m, run->strokes[d].max_m);
        smi_document_append(
            document, rows,
            json_pack("{s:o, s:f, s:f, s:f, s:f, s:f}", "damper", smi_json_count(d + 1), "max_m",
                      run->dampers[d].max_m, "rms_m", run->dampers[d].rms_m, "final_m",
                      run->dampers[d].final_m, "stroke_max_m", run->strokes[d].max_m,
                      "stroke_rms_m", run->strokes[d].rms_m));
    }
    const smi_figure_of_merit figures[] = {
        {"cable_max_m", "cable, largest [m]", run->cable.max_m, SMI_SHOW_PLAIN},
        {"cable_rms_m", "cable, RMS [m]", run->cable.rms_m, SMI_SHOW_PLAIN},
        {"cable_final_m", "cable, at the end [m]", run->cable.final_m, SMI_SHOW_PLAIN},
        {"bare_max_m", "without dampers, largest [m]", run->bare.max_m, SMI_SHOW_PLAIN},
        {"bare_rms_m", "without dampers, RMS [m]", run->bare.rms_m, SMI_SHOW_PLAIN},
        {"peak_ratio", "largest, with over without", run->cable.max_m / run->bare.max_m,
         SMI_SHOW_PLAIN},
        {"rms_ratio", "RMS, with over without", run->cable.rms_m / run->bare.rms_m, SMI_SHOW_PLAIN},
        {"damper_max_m", "damper, largest [m]", damper_m, SMI_SHOW_PLAIN},
        {"stroke_max_m", "stroke, largest [m]", stroke_m, SMI_SHOW_PLAIN},
        {"equivalent_damping_ratio", "equivalent damping [%]", run->equivalent_damping_ratio,
         SMI_SHOW_PERCENT},
        {"energy_initial_j", "energy at the start [J]", run->energy.initial_j, SMI_SHOW_PLAIN},
        {"energy_input_j", "put in by the force [J]", run->energy.input_j, SMI_SHOW_PLAIN},
        {"energy_cable_loss_j", "lost in the cable [J]", run->energy.cable_loss_j, SMI_SHOW_PLAIN},
        {"energy_damper_loss_j", "lost in the dampers [J]", run->energy.damper_loss_j,
         SMI_SHOW_PLAIN},
        {"energy_final_j", "energy at the end [J]", run->energy.final_j, SMI_SHOW_PLAIN},
        {"energy_imbalance", "unaccounted for, as a share", run->energy.imbalance, SMI_SHOW_PLAIN},
    };
    smi_document_summary(document, title, figures, SMI_COUNT(figures));
    if (own->model.system.damper_count > 1) {
        smi_document_rows(document, "Dampers", each, SMI_COUNT(each), rows);
    }
    smi_document_take_warnings(document, &run->warnings);
    return cli_report_coupled_modes(result, &own->model.system, error);
}

static smi_curve channel_curve(sm_record *history, size_t channel, const char *label, int colour,
                               double scale)
{
    return (smi_curve){label,
                       SMI_THIN_LINE,
                       colour,
                       history->samples,
                       smi_record_values(history, channel),
                       scale,
                       NULL,
                       0.0,
                       1.0 / history->sample_rate_hz};
}

/* Starts a panel against time for values up to `size`, and returns their factor. */
static double start_panel(const simulation_job *own, const char *title, const char *what,
                          const char *unit, double size, smi_figure *figure)
{
    char label[CLI_LABEL_SIZE];
    const double scale = cli_axis_label(what, unit, size, label);
    smi_figure_panel(figure, &(smi_panel){.title = title,
                                          .x_label = "Time [s]",
                                          .y_label = label,
                                          .x_range = {0.0, own->simulation.duration_s},
                                          .y_range = {-1.1 * scale * size, 1.7 * scale * size}});
    return scale;
}

static void draw_run(const simulation_job *own, cli_result *result)
{
    enum {
        FIT_POINTS = 100
    };
    const sm_tmd_run *run = own->run;
    smi_figure *figure = result->figure;
    char title[CLI_LABEL_SIZE] = "Cable";
    if (!isnan(run->equivalent_damping_ratio))
        snprintf(title, sizeof title, "Cable, equivalent ζ = %.2f %%",
                 100.0 * run->equivalent_damping_ratio);
    double scale = start_panel(own, title, "Displacement", "m",
                               fmax(run->cable.max_m, run->bare.max_m), figure);
    double envelope[FIT_POINTS];
    const double step_s = own->simulation.duration_s / (FIT_POINTS - 1);
    for (size_t i = 0; i < FIT_POINTS; i++)
        envelope[i] = run->envelope_m * exp(-run->envelope_rate_per_s * step_s * (double)i);
    const smi_curve curves[] = {
        channel_curve(run->history, SMI_HISTORY_BARE, "Without", SMI_GREY, scale),
        channel_curve(run->history, SMI_HISTORY_CABLE, "With", SMI_BLUE, scale),
        {"Fit", SMI_LINE, SMI_RED, FIT_POINTS, envelope, scale, NULL, 0.0, step_s}};
    for (size_t i = 0; i < SMI_COUNT(curves); i++)
        smi_figure_curve(figure, &curves[i]);

    const size_t count = cli_items_drawn(own->model.system.damper_count, 3, "dampers", result);
    for (size_t d = 0; d < count; d++) {
        snprintf(title, sizeof title, own->model.system.damper_count > 1 ? "Damper %zu" : "Damper",
                 d + 1);
        scale = start_panel(own, title, "Displacement", "m", run->dampers[d].max_m, figure);
        const smi_curve damper =
            channel_curve(run->history, SMI_HISTORY_DAMPERS + 2 * d, NULL, SMI_BLUE, scale);
        smi_figure_curve(figure, &damper);
    }
    if (own->simulation.force != SM_FORCE_NONE) {
        const sm_statistics force = sm_record_statistics(run->history, SMI_HISTORY_FORCE);
        scale = start_panel(own, "Force", "Force", "N", fmax(force.max, -force.min), figure);
        const smi_curve curve =
            channel_curve(run->history, SMI_HISTORY_FORCE, NULL, SMI_BLUE, scale);
        smi_figure_curve(figure, &curve);
    }
}

static sm_status simulate(const cli_job *job, simulation_job *own, sm_error *error)
{
    cli_result *result = job->result;
    SMI_TRY(cli_read_modes(job, &own->model, error));
    SMI_TRY(cli_read_dampers(job, &own->model, error));
    SMI_TRY(read_simulation(job, own, error));
    const size_t draws = cli_count(job->arguments, "draws", 0);
    if (draws > 0)
        SMI_TRY(cli_report_draws(&own->model.system, &own->simulation, draws, result, error));
    else if (own->simulation.force == SM_FORCE_RANDOM)
        smi_document_warn(&result->document,
                          "one random force says little; --draws 400 gives the distribution");

    SMI_TRY(sm_tmd_simulate(&own->model.system, &own->simulation, &own->run, error));
    cli_setting(result, "solver", json_string(own->run->exact ? "exact" : "cvode"));
    SMI_TRY(report_run(result, own, draws > 0 ? "The first draw" : "", error));
    if (result->figure && draws == 0)
        draw_run(own, result);
    if (cli_find(job->arguments, "history")) {
        result->record = own->run->history;
        own->run->history = NULL;
        cli_field(result, "synthetic", json_true());
    }
    return SM_OK;
}

static sm_status run(const cli_job *job, sm_error *error)
{
    simulation_job own = {0};
    const sm_status status = simulate(job, &own, error);
    sm_tmd_run_free(own.run);
    sm_series_free(own.force);
    cli_model_clear(&own.model);
    return status;
}

const cli_command cli_tmd_simulate = {
    .name = "tmd simulate",
    .summary = "A cable with tuned mass dampers in time, free or forced",
    .example = "--modal-mass 1645.9 --modal-stiffness 640640 --damper-mass 3.65 \\\n"
               "    --damper-stiffness 1420 --damper-damping 0.05 --x0 10mm --plot free.svg",
    .groups = {&group, &cli_damper_group, &cli_cable_group, &cli_mode_group, &cli_modal_group,
               &cli_output_group},
    .no_file = true,
    .run = run,
};
