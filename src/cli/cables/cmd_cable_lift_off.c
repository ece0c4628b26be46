/* staymodal cable audit --lift-off */
#include "cli/cables/audit_parts.h"

#include <staymodal/lift_off.h>

#include <math.h>
#include <stdlib.h>

typedef struct {
    double *force_n;
    double *displacement_m;
    size_t count;
} readings;

static sm_status read_readings(const cli_job *job, const smi_sheet *table, const readings *out,
                               sm_error *error)
{
    static const cli_audit_column wanted[] = {{"force", "force_n", SMI_FORCE, true},
                                              {"displacement", "displacement_m", SMI_LENGTH, true}};
    double *const values[] = {out->force_n, out->displacement_m};
    size_t found[SMI_COUNT(wanted)];
    SMI_TRY(cli_audit_columns(job, table, wanted, SMI_COUNT(wanted), found, error));
    for (size_t row = 0; row < out->count; row++)
        for (size_t c = 0; c < SMI_COUNT(wanted); c++)
            SMI_TRY(cli_audit_number(table, row, found[c], wanted[c].dimension, &values[c][row],
                                     error));
    return SM_OK;
}

static void report(smi_document *document, const sm_lift_off *fit)
{
    const smi_figure_of_merit figures[] = {
        {"tension_n", "force at lift-off [kN]", fit->tension_n, SMI_SHOW_KILO},
        {"tension_std_n", "its standard uncertainty [kN]", fit->tension_std_n, SMI_SHOW_KILO},
        {"tension_low_n", "95 % interval, from [kN]", fit->tension_interval_n[0], SMI_SHOW_KILO},
        {"tension_high_n", "95 % interval, to [kN]", fit->tension_interval_n[1], SMI_SHOW_KILO},
        {"displacement_m", "displacement at lift-off [m]", fit->displacement_m, SMI_SHOW_PLAIN},
        {"stiffness_before_n_m", "stiffness before [N/m]", 1.0 / fabs(fit->compliance_m_n[0]),
         SMI_SHOW_PLAIN},
        {"stiffness_after_n_m", "stiffness after [N/m]", 1.0 / fabs(fit->compliance_m_n[1]),
         SMI_SHOW_PLAIN},
        {"scatter_m", "scatter about the lines [m]", fit->scatter_m, SMI_SHOW_PLAIN},
    };
    smi_document_summary(document, "Lift-off test", figures, SMI_COUNT(figures));
    smi_document_set(document, document->root, "readings_before", smi_json_count(fit->readings[0]));
    smi_document_set(document, document->root, "readings_after", smi_json_count(fit->readings[1]));
}

/* Leaves the displacements in millimetres. */
static void draw(smi_figure *figure, const readings *test, const sm_lift_off *fit)
{
    const size_t used = fit->readings[0] + fit->readings[1];
    double force[] = {fit->tension_n, fit->tension_n, test->force_n[used - 1]};
    for (size_t i = 0; i < test->count; i++) {
        force[0] = i < used ? fmin(force[0], test->force_n[i]) : force[0];
        test->displacement_m[i] *= 1e3;
    }
    double millimetres[SMI_COUNT(force)];
    for (size_t i = 0; i < SMI_COUNT(force); i++)
        millimetres[i] =
            1e3 * (fit->displacement_m + fit->compliance_m_n[i / 2] * (force[i] - fit->tension_n));
    char label[64];
    snprintf(label, sizeof label, "Lift-off, %.4g kN", 1e-3 * fit->tension_n);
    smi_figure_panel(figure,
                     &(smi_panel){.x_label = "Displacement [mm]",
                                  .y_label = "Jack's force [kN]",
                                  .y_range = {1e-3 * fmin(force[0], 0.0), 1.3e-3 * force[2]}});
    smi_figure_curve(figure,
                     &(smi_curve){"Left out", SMI_DOTS, SMI_GREY, test->count - used,
                                  test->force_n + used, 1e-3, .x = test->displacement_m + used});
    smi_figure_curve(figure, &(smi_curve){"Readings", SMI_DOTS, SMI_BLUE, used, test->force_n, 1e-3,
                                          .x = test->displacement_m});
    smi_figure_curve(figure, &(smi_curve){NULL, SMI_THIN_LINE, SMI_BLACK, SMI_COUNT(force), force,
                                          1e-3, .x = millimetres});
    smi_figure_curve(figure, &(smi_curve){label, SMI_CIRCLES, SMI_RED, 1, &force[1], 1e-3,
                                          .x = &millimetres[1]});
}

sm_status cli_audit_lift_off(const cli_job *job, const smi_sheet *table, sm_error *error)
{
    const size_t count = smi_sheet_rows(table);
    const double calibration = cli_number(job->arguments, "jack-uncertainty", 0.0);
    double *values = smi_alloc(2 * count, sizeof *values);
    SMI_NEED(values, error);
    const readings test = {values, values + count, count};
    sm_lift_off fit;
    sm_status status = read_readings(job, table, &test, error);
    if (status == SM_OK)
        status =
            sm_lift_off_fit(test.force_n, test.displacement_m, count, calibration, &fit, error);
    if (status == SM_OK) {
        cli_setting(job->result, "lift_off", json_true());
        cli_note_number(job->result, "jack_uncertainty", calibration);
        smi_document_adopt(&job->result->document, "", sm_lift_off_warnings(&fit, count));
        report(&job->result->document, &fit);
        if (job->result->figure)
            draw(job->result->figure, &test, &fit);
    }
    free(values);
    return status;
}
