/* The distribution of a damper's effect over many random forces. */
#include "cli/dampers/dampers.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#define MOST_DRAWS 100000

static void report_each(cli_result *result, const sm_draw *draws, size_t count)
{
    static const smi_column columns[] = {
        {"seed", "", 1, SMI_SHOW_CSV_ONLY},       {"cable_max_m", "", 5, SMI_SHOW_CSV_ONLY},
        {"bare_max_m", "", 5, SMI_SHOW_CSV_ONLY}, {"stroke_max_m", "", 5, SMI_SHOW_CSV_ONLY},
        {"peak_ratio", "", 5, SMI_SHOW_CSV_ONLY}, {"rms_ratio", "", 5, SMI_SHOW_CSV_ONLY},
    };
    json_t *rows = cli_field(result, "draws", json_array());
    for (const sm_draw *draw = draws; draw < draws + count; draw++)
        smi_document_append(&result->document, rows,
                            json_pack("{s:o, s:f, s:f, s:f, s:o, s:o}", "seed",
                                      smi_json_count(draw->seed), "cable_max_m", draw->cable_max_m,
                                      "bare_max_m", draw->bare_max_m, "stroke_max_m",
                                      draw->stroke_max_m, "peak_ratio",
                                      smi_json_number(draw->peak_ratio), "rms_ratio",
                                      smi_json_number(draw->rms_ratio)));
    smi_document_rows(&result->document, "", columns, SMI_COUNT(columns), rows);
}

static json_t *json_quantiles(const char *what, const double *sorted, size_t count)
{
    double at[5];
    static const double shares[] = {0.05, 0.25, 0.5, 0.75, 0.95};
    for (size_t i = 0; i < SMI_COUNT(shares); i++)
        at[i] = gsl_stats_quantile_from_sorted_data(sorted, 1, count, shares[i]);
    return json_pack("{s:s, s:o, s:o, s:o, s:o, s:o}", "quantity", what, "p5",
                     smi_json_number(at[0]), "p25", smi_json_number(at[1]), "median",
                     smi_json_number(at[2]), "p75", smi_json_number(at[3]), "p95",
                     smi_json_number(at[4]));
}

/* `work` has room for four values a draw. */
static void report_distribution(cli_result *result, const sm_draw *draws, size_t count,
                                double *work)
{
    static const char *const keys[] = {"peak_ratio", "rms_ratio", "stroke_max_m"};
    static const char *const names[] = {"largest, with over without", "RMS, with over without",
                                        "stroke [m]"};
    static const smi_column columns[] = {
        {"quantity", "", 0, SMI_SHOW_PLAIN}, {"p5", "5 %", 3, SMI_SHOW_PLAIN},
        {"p25", "25 %", 3, SMI_SHOW_PLAIN},  {"median", "median", 3, SMI_SHOW_PLAIN},
        {"p75", "75 %", 3, SMI_SHOW_PLAIN},  {"p95", "95 %", 3, SMI_SHOW_PLAIN},
    };
    smi_document *document = &result->document;
    double *share = work + 3 * count;
    size_t worse = 0;
    for (size_t i = 0; i < count; i++) {
        work[i] = draws[i].peak_ratio;
        work[count + i] = draws[i].rms_ratio;
        work[2 * count + i] = draws[i].stroke_max_m;
        share[i] = 100.0 * ((double)i + 0.5) / (double)count;
        worse += draws[i].peak_ratio > 1.0;
    }
    json_t *distribution = cli_field(result, "distribution", json_object());
    json_t *rows = json_array();
    for (size_t k = 0; k < SMI_COUNT(keys); k++) {
        gsl_sort(work + k * count, 1, count);
        json_t *row = smi_document_set(document, distribution, keys[k],
                                       json_quantiles(names[k], work + k * count, count));
        smi_document_append(document, rows, json_incref(row));
    }
    smi_document_set(document, distribution, "share_worse",
                     json_real((double)worse / (double)count));
    char title[128];
    snprintf(title, sizeof title,
             "Over %zu draws; in %.0f %% the dampers make the largest motion larger", count,
             100.0 * (double)worse / (double)count);
    smi_document_rows(document, title, columns, SMI_COUNT(columns), rows);
    json_decref(rows);
    if (!result->figure)
        return;

    snprintf(title, sizeof title, "%zu random forces", count);
    const double right = fmax(1.2, gsl_stats_quantile_from_sorted_data(work, 1, count, 0.98));
    smi_figure_panel(result->figure, &(smi_panel){.title = title,
                                                  .x_label = "Motion with dampers over without [-]",
                                                  .y_label = "Draws below [%]",
                                                  .x_range = {0.0, right},
                                                  .y_range = {0.0, 119.0}});
    smi_figure_curve(result->figure,
                     &(smi_curve){"Largest", SMI_LINE, SMI_BLUE, count, share, .x = work});
    smi_figure_curve(result->figure,
                     &(smi_curve){"RMS", SMI_LINE, SMI_RED, count, share, .x = work + count});
}

sm_status cli_report_draws(const sm_tmd_system *system, const sm_simulation_options *simulation,
                           size_t count, cli_result *result, sm_error *error)
{
    if (count > MOST_DRAWS)
        return SMI_FAIL(error, SM_EINVAL, "there may be at most %d draws", MOST_DRAWS);
    sm_draw *draws = smi_alloc(count, sizeof *draws);
    double *work = smi_alloc(count, 4 * sizeof *work);
    const sm_status status = draws && work ? sm_tmd_draws(system, simulation, count, draws, error)
                                           : SMI_NO_MEMORY(error);
    if (status == SM_OK) {
        cli_setting(result, "draws", smi_json_count(count));
        report_each(result, draws, count);
        report_distribution(result, draws, count, work);
    }
    free(draws);
    free(work);
    return status;
}
