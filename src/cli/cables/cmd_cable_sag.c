/* staymodal cable sag */
#include "cli/cables/cable_options.h"

#include <staymodal/sag.h>

#include <math.h>

#define HEADROOM 1.35 /* for a panel's key */

static const cli_option options[] = {
    {"area", "M2", "of the steel, for the stress and Ernst's modulus in Pa", CLI_NUMBER, SMI_AREA,
     .positive = true},
    {0},
};

static const cli_group group = {"Its section", options};

static void report_profiles(cli_result *result, const sm_sag *sag)
{
    static const char *const keys[] = {"x_m", "chord_height_m", "catenary_sag_m", "parabola_sag_m"};
    json_t *const cells[] = {
        smi_json_steps(0.0, sag->span_m / (SM_SAG_POINTS - 1), SM_SAG_POINTS),
        smi_json_steps(0.0, sag->rise_m / (SM_SAG_POINTS - 1), SM_SAG_POINTS),
        smi_json_numbers(sag->catenary.profile_m, SM_SAG_POINTS, 1),
        smi_json_numbers(sag->parabola.profile_m, SM_SAG_POINTS, 1),
    };
    smi_document *document = &result->document;
    json_t *profile = cli_field(result, "profile", json_object());
    smi_document_table(document, "");
    for (size_t c = 0; c < SMI_COUNT(keys); c++)
        smi_document_series(document, profile, (smi_column){keys[c], keys[c], 5, SMI_SHOW_CSV_ONLY},
                            cells[c]);
}

static json_t *json_curve(const char *name, const sm_sag_curve *curve)
{
    return json_pack("{s:s, s:f, s:f, s:f, s:f, s:f, s:f, s:f}", "curve", name, "vertical_sag_m",
                     curve->vertical_m, "normal_sag_m", curve->normal_m, "position_m",
                     curve->position_m, "length_m", curve->length_m, "excess_length_m",
                     curve->excess_length_m, "lower_tension_n", curve->lower_tension_n,
                     "upper_tension_n", curve->upper_tension_n);
}

static void report_curves(cli_result *result, const sm_sag *sag)
{
    static const smi_column columns[] = {
        {"curve", "curve", 1, SMI_SHOW_PLAIN},
        {"vertical_sag_m", "vertical sag [m]", 4, SMI_SHOW_PLAIN},
        {"normal_sag_m", "normal sag [m]", 4, SMI_SHOW_PLAIN},
        {"length_m", "length [m]", 5, SMI_SHOW_FIXED},
        {"lower_tension_n", "lower end [kN]", 6, SMI_SHOW_KILO},
        {"upper_tension_n", "upper end [kN]", 6, SMI_SHOW_KILO},
    };
    smi_document *document = &result->document;
    json_t *rows = cli_field(result, "curves", json_array());
    smi_document_append(document, rows, json_curve("catenary", &sag->catenary));
    smi_document_append(document, rows, json_curve("parabola", &sag->parabola));
    smi_document_rows(document, "The largest sag, the length, and the force at the ends", columns,
                      SMI_COUNT(columns), rows);
}

static void report_summary(cli_result *result, const sm_sag *sag, double area_m2)
{
    const smi_figure_of_merit figures[] = {
        {"tension_n", "force along the chord [kN]", sag->tension_n, SMI_SHOW_KILO},
        {"horizontal_force_n", "horizontal force [kN]", sag->horizontal_force_n, SMI_SHOW_KILO},
        {"span_m", "span [m]", sag->span_m, SMI_SHOW_PLAIN},
        {"rise_m", "rise [m]", sag->rise_m, SMI_SHOW_PLAIN},
        {"parabola_error", "parabola's largest error [%]", sag->parabola_error, SMI_SHOW_PERCENT},
        {"sag_parameter", "Irvine's λ²", sag->sag_parameter, SMI_SHOW_PLAIN},
        {"ernst_ratio", "Ernst's modulus over E [%]", sag->ernst_ratio, SMI_SHOW_PERCENT},
        {"ernst_stiffness_n", "Ernst's EA [kN]", sag->ernst_stiffness_n, SMI_SHOW_KILO},
        {"ernst_modulus_pa", "Ernst's modulus [Pa]", sag->ernst_stiffness_n / area_m2,
         SMI_SHOW_PLAIN},
        {"stress_pa", "stress [Pa]", sag->tension_n / area_m2, SMI_SHOW_PLAIN},
    };
    smi_document_summary(&result->document, "The cable", figures, SMI_COUNT(figures));
}

static void warn(const cli_job *job, const sm_cable *cable, const sm_sag *sag)
{
    smi_document *document = &job->result->document;
    if (cable->tension_n == 0.0)
        smi_document_warn(document,
                          "no tension is given: %.5g kN is that of a taut string with the first "
                          "frequency",
                          1e-3 * sag->tension_n);
    if (cable->inclination_rad == 0.0 && !cli_find(job->arguments, "inclination"))
        smi_document_warn(document, "the chord is taken as level; --inclination gives its slope");
    smi_document_adopt(document, "", sm_sag_warnings(sag));
    if (cable->axial_stiffness_n == 0.0 && cli_find(job->arguments, "area"))
        smi_document_warn(document, "Ernst's modulus needs --axial-stiffness as well as --area");
}

static void draw(const sm_sag *sag, smi_figure *figure)
{
    double chord[SM_SAG_POINTS];
    double height[SM_SAG_POINTS];
    for (size_t i = 0; i < SM_SAG_POINTS; i++) {
        chord[i] = sag->rise_m * (double)i / (SM_SAG_POINTS - 1);
        height[i] = chord[i] - sag->catenary.profile_m[i];
    }
    const double step = sag->span_m / (SM_SAG_POINTS - 1);
    const double deepest = fmax(sag->catenary.vertical_m, sag->parabola.vertical_m);
    smi_figure_panel(figure, &(smi_panel){.y_label = "Height [m]", .x_range = {0.0, sag->span_m}});
    smi_figure_curve(figure,
                     &(smi_curve){NULL, SMI_LINE, SMI_BLUE, SM_SAG_POINTS, height, .x_step = step});
    smi_figure_curve(figure, &(smi_curve){NULL, SMI_DASHED_LINE, SMI_GREY, SM_SAG_POINTS, chord,
                                          .x_step = step});
    smi_figure_panel(figure,
                     &(smi_panel){.x_label = "From the lower anchorage, horizontally [m]",
                                  .y_label = "Height over the chord [m]",
                                  .x_range = {0.0, sag->span_m},
                                  .y_range = {-1.05 * deepest, (HEADROOM - 1.0) * deepest}});
    smi_figure_curve(figure, &(smi_curve){"Catenary", SMI_LINE, SMI_BLUE, SM_SAG_POINTS,
                                          sag->catenary.profile_m, -1.0, .x_step = step});
    smi_figure_curve(figure, &(smi_curve){"Parabola", SMI_DASHED_LINE, SMI_RED, SM_SAG_POINTS,
                                          sag->parabola.profile_m, -1.0, .x_step = step});
}

static sm_status run(const cli_job *job, sm_error *error)
{
    sm_cable cable;
    sm_sag sag;
    SMI_TRY(cli_read_cable(job, &cable, error));
    const double area_m2 = cli_number(job->arguments, "area", NAN);
    if (!isnan(area_m2))
        SMI_TRY(smi_check_positive("--area", area_m2, error));
    SMI_TRY(sm_sag_solve(&cable, &sag, error));
    if (job->result->figure && sag.span_m == 0.0)
        return SMI_FAIL(error, SM_EINVAL, "a vertical cable has no profile for --plot to draw");
    cli_note_number(job->result, "inclination_rad", cable.inclination_rad);
    cli_note_number(job->result, "axial_stiffness_n",
                    cable.axial_stiffness_n > 0.0 ? cable.axial_stiffness_n : NAN);
    cli_note_number(job->result, "area_m2", area_m2);
    warn(job, &cable, &sag);
    report_profiles(job->result, &sag);
    report_curves(job->result, &sag);
    report_summary(job->result, &sag, area_m2);
    if (job->result->figure)
        draw(&sag, job->result->figure);
    return SM_OK;
}

const cli_command cli_cable_sag = {
    .name = "cable sag",
    .summary = "A cable's sag and length, Ernst's modulus and Irvine's parameter",
    .example = "--cable datasets/bybrua/c2e.ini --axial-stiffness 700MN --plot sag.svg",
    .groups = {&cli_cable_group, &cli_sag_group, &group, &cli_output_group},
    .no_file = true,
    .run = run,
};
