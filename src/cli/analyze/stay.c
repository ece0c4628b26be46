/* What an analysis says of its cable: the modes' orders, the tension and the wind checks. */
#include "cli/analyze/analysis.h"

#include "cli/cables/model_options.h"
#include "cli/cables/tension_report.h"
#include "cli/cables/wind_report.h"

#include <math.h>
#include <stdlib.h>

/* A tone this near to a mode of the series, as a share, may be that mode. */
#define LOCKED_IN 0.02

sm_status cli_read_stay_model(const cli_job *job, cli_stay *out, sm_error *error)
{
    const cli_group *const groups[] = {&cli_cable_group, &cli_sag_group, &cli_ends_group,
                                       &cli_model_group, &cli_wind_group};
    *out = (cli_stay){.tension = sm_tension_defaults()};
    for (size_t i = 0; i < SMI_COUNT(groups); i++)
        out->given = out->given || cli_first_given(job->arguments, groups[i]);
    if (!out->given)
        return SM_OK;
    SMI_TRY(cli_read_model(job, &out->tension.model, error));
    SMI_TRY(cli_start_cable(job->arguments, &out->cable, error));
    cli_override_cable(job->arguments, &out->cable);
    SMI_TRY(cli_override_ends(job->arguments, &out->cable, error));
    return cli_note_cable(job->result, &out->cable, error);
}

sm_status cli_read_stay(const cli_job *job, cli_stay *out, sm_error *error)
{
    SMI_TRY(cli_read_stay_model(job, out, error));
    if (!out->given)
        return SM_OK;
    if (out->cable.diameter_m == 0.0 && !cli_first_given(job->arguments, &cli_wind_group)) {
        smi_document_warn(&job->result->document, "the wind checks need the cable's --diameter");
        return SM_OK;
    }
    out->wind = cli_read_wind(job);
    return sm_wind_flow_at(&out->cable, &out->wind, &out->flow, error);
}

static sm_status report_tension(const cli_job *job, const cli_stay *stay, cli_estimate *estimate,
                                sm_error *error)
{
    smi_document *document = &job->result->document;
    const sm_mode_series *series = &estimate->measured->series;
    sm_tension_options options = stay->tension;
    estimate->advice.model = options.model.model;
    if (!cli_find(job->arguments, "model"))
        SMI_TRY(sm_tension_recommend(&stay->cable, series, &options, &estimate->advice, error));
    options.model.model = estimate->advice.model;
    sm_tension **tension = &estimate->by_model[estimate->advice.model];
    SMI_TRY(sm_tension_estimate(&stay->cable, series, &options, tension, error));
    cli_field(job->result, "tension_n", smi_json_number((*tension)->cable.tension_n));
    cli_field(job->result, "tension_interval_n", smi_json_numbers((*tension)->interval_n, 2, 1));
    json_t *object = cli_field(job->result, "tension", json_object());
    cli_report_estimate(document, object, estimate);
    static const char *const of_tables[] = {"name", "group", "design_n", "cable", "models"};
    for (size_t i = 0; i < SMI_COUNT(of_tables); i++)
        json_object_del(object, of_tables[i]);
    sm_tension_free(*tension);
    return SM_OK;
}

/* Tension goes as the square of the frequency. */
static void warn_of_twins(smi_document *document, const sm_modes *modes, const size_t *orders,
                          const sm_mode_series *series)
{
    double change = 0.0;
    size_t count = 0;
    for (size_t i = 0; i < modes->count; i++)
        for (size_t k = 0; orders[i] > 0 && k < series->count; k++) {
            const double ratio = modes->items[i].frequency_hz / series->frequency_hz[k];
            if (series->order[k] == orders[i] && ratio != 1.0) {
                change += ratio * ratio - 1.0;
                count++;
            }
        }
    if (count > 0)
        smi_document_warn(document,
                          "the tension is from one of each pair of twins; the others would give "
                          "about %.2g %% %s, which its interval leaves out",
                          100.0 * fabs(change) / (double)count, change > 0.0 ? "more" : "less");
}

/* The checks depend on the order only through the frequency, so a mode is checked as the first. */
static sm_status check(const cli_stay *stay, double frequency_hz, double damping_ratio,
                       sm_wind_mode *out, sm_error *error)
{
    sm_cable cable = stay->cable;
    cable.frequency_count = 1;
    cable.frequency_hz[0] = frequency_hz;
    cable.damping_count = isnan(damping_ratio) ? 0U : 1U;
    cable.damping_ratio[0] = fmax(damping_ratio, 0.0);
    return sm_wind_check_mode(&cable, 1, &stay->wind, out, error);
}

static sm_status report_wind(const cli_job *job, const cli_stay *stay, const sm_modes *modes,
                             const size_t *orders, sm_error *error)
{
    smi_document *document = &job->result->document;
    json_t *rows = cli_field(job->result, "wind_checks", json_array());
    sm_cable cable = stay->cable;
    cable.damping_count = 0;
    for (size_t i = 0; i < modes->count; i++) {
        const sm_mode *mode = &modes->items[i];
        if (orders[i] == 0)
            continue;
        sm_wind_mode own;
        sm_wind_mode worst;
        SMI_TRY(check(stay, mode->frequency_hz, mode->damping_ratio, &own, error));
        SMI_TRY(check(stay, mode->frequency_hz, mode->damping_interval[0], &worst, error));
        smi_document_set(document, cli_add_wind_mode(document, rows, orders[i], &own),
                         "possible_risks", cli_json_risks(&worst));
        cable.damping_count = 1;
    }
    cli_warn_of_wind(document, &cable, &stay->wind, &stay->flow);
    return SM_OK;
}

/* A tone where the series lacks a mode is that mode, driven. The nearest order gives the spacing.
 */
static void warn_of_lock_in(smi_document *document, const cli_stay *stay, const sm_modes *modes,
                            const size_t *orders, double tone_hz)
{
    size_t nearest = 0;
    double spacing_hz = NAN;
    for (size_t i = 0; i < modes->count; i++)
        if (orders[i] > 0 && !(fabs(modes->items[i].frequency_hz - tone_hz) >
                               fabs(spacing_hz * (double)nearest - tone_hz))) {
            nearest = orders[i];
            spacing_hz = modes->items[i].frequency_hz / (double)nearest;
        }
    const double order = round(tone_hz / spacing_hz);
    sm_wind_mode own;
    char speed[64] = "";
    if (stay->cable.diameter_m > 0.0 && check(stay, tone_hz, NAN, &own, NULL) == SM_OK)
        snprintf(speed, sizeof speed, " in a wind of about %.2g m/s", own.vortex_speed_m_s);
    if (fabs(order - (double)nearest) == 1.0 &&
        fabs(order * spacing_hz / tone_hz - 1.0) < LOCKED_IN)
        smi_document_warn(
            document,
            "the tone at %.5g Hz lies where the cable has its order %.0f, so it may be "
            "vortex lock-in%s",
            tone_hz, order, speed);
}

sm_status cli_report_stay(const cli_job *job, const cli_stay *stay, const sm_analysis *analysis,
                          sm_error *error)
{
    smi_document *document = &job->result->document;
    const sm_modes *modes = analysis->modes;
    size_t *orders = smi_alloc(modes->count, sizeof *orders);
    if (!orders)
        return SMI_NO_MEMORY(error);
    cli_field(job->result, "tension_n", json_null());
    cli_field(job->result, "tension_interval_n", json_null());
    cli_field(job->result, "tension", json_null());
    smi_measured_cable measured = {.cable = stay->cable, .design_n = NAN};
    cli_estimate estimate = {.measured = &measured, .elsewhere = true};
    sm_error own = {0};
    sm_status status = sm_cable_series(modes, &stay->cable, &stay->tension.model, &measured.series,
                                       orders, &estimate.rival_hz, &own);
    if (status == SM_OK)
        status = report_tension(job, stay, &estimate, &own);
    if (status == SM_OK)
        warn_of_twins(document, modes, orders, &measured.series);
    /* The modes are worth having even if they give no tension. */
    if (status == SM_EDATA || status == SM_ENUMERIC) {
        smi_document_warn(document, "no tension is given: %s%s", own.message,
                          modes->count > 0 ? " (see the command tension)" : "");
        status = SM_OK;
    } else if (status != SM_OK) {
        smi_set_error(error, status, "%s", own.message);
    }
    const json_t *rows = json_object_get(document->root, "modes");
    for (size_t i = 0; i < modes->count; i++)
        smi_document_set(document, json_array_get(rows, i), "order",
                         orders[i] ? smi_json_count(orders[i]) : json_null());
    for (size_t i = 0; i < analysis->other_count; i++)
        if (analysis->others[i].tone)
            warn_of_lock_in(document, stay, modes, orders, analysis->others[i].frequency_hz);
    if (status == SM_OK && stay->cable.diameter_m > 0.0)
        status = report_wind(job, stay, modes, orders, error);
    free(orders);
    return status;
}

void cli_tabulate_stay(smi_document *document, const cli_stay *stay)
{
    static const smi_column possible = {"possible_risks", "within the interval", 1, SMI_SHOW_PLAIN};
    const json_t *tension = json_object_get(document->root, "tension");
    const json_t *checks = json_object_get(document->root, "wind_checks");
    if (json_is_object(tension))
        cli_tabulate_force(document, tension, "Tension by");
    if (json_array_size(checks) == 0)
        return;
    cli_tabulate_wind_modes(document, "Wind checks, by the modes' orders", checks);
    smi_document_columns(document, &possible, 1, checks);
    cli_report_flow(document, &stay->flow);
}
