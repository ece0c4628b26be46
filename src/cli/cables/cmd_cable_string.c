/* staymodal cable string */
#include "cli/command.h"

#include <staymodal/prestress.h>

#include <gsl/gsl_math.h>
#include <math.h>

#define USUAL_POINTS 21
#define MOST_POINTS 10001
#define DRAWN_POINTS 121

static const cli_option string_options[] = {
    {"length", "M", "the span", CLI_NUMBER, SMI_LENGTH, .positive = true},
    {"modulus", "PA", "E, such as 200GPa", CLI_NUMBER, SMI_STRESS, .positive = true},
    {"axial-stiffness", "N", "EA, instead of --modulus", CLI_NUMBER, SMI_FORCE, .positive = true},
    {"area", "M2", "of the section", CLI_NUMBER, SMI_AREA, .positive = true},
    {"diameter", "M", "of a solid round bar, instead of --area", CLI_NUMBER, SMI_LENGTH,
     .positive = true},
    {"yield-stress", "PA", "warn if the stress is above it", CLI_NUMBER, SMI_STRESS,
     .positive = true},
    {0},
};

static const cli_option load_options[] = {
    {"dead-load", "N/M", "over the whole span, own weight included (0)", CLI_NUMBER,
     .dimension = SMI_STIFFNESS},
    {"live-load", "N/M", "on top of that (0)", CLI_NUMBER, .dimension = SMI_STIFFNESS},
    {"half-span", NULL, "the live load covers only the left half", .kind = CLI_FLAG},
    {0},
};

static const cli_option prestress_options[] = {
    {"prestress", "N", "the force before any load (0)", CLI_NUMBER, .dimension = SMI_FORCE},
    {"prestress-ratio", "RATIO", "or its share n of the force under this load", CLI_NUMBER,
     .dimension = SMI_RATIO},
    {"deflection-limit", "M", "or the least that keeps the deflection within this", CLI_NUMBER,
     SMI_LENGTH, .positive = true},
    {"known-force", "N", "or that which gives this force under this load", CLI_NUMBER, SMI_FORCE,
     .positive = true},
    {0},
};

static const cli_option row_options[] = {
    {"points", "N", "list the shape at so many even places", CLI_COUNT, .positive = true},
    {"at", "LIST", "or at these distances from the left support", CLI_NUMBERS,
     .dimension = SMI_LENGTH},
    {"sweep", "LIST", "or list force and deflection for these prestress ratios", CLI_NUMBERS,
     .dimension = SMI_RATIO},
    {0},
};

static const cli_group string_group = {"The string", string_options};
static const cli_group load_group = {"Its load", load_options};
static const cli_group prestress_group = {"Its prestress", prestress_options};
static const cli_group row_group = {"A list, which becomes the CSV's rows", row_options};

/* The ways to the prestress, in the order of prestress_options. */
static const struct {
    const char *setting;
    const char *title;
    sm_status (*solve)(const sm_prestress_string *, double, sm_prestress_state *, sm_error *);
} ways[] = {
    {"prestress_n", "The string under its load", sm_prestress_solve},
    {"prestress_ratio", "The string under its load", sm_prestress_for_ratio},
    {"deflection_limit_m", "With the least prestress for the limit", sm_prestress_for_deflection},
    {"known_force_n", "With the prestress that gives the force", sm_prestress_for_force},
};

typedef struct {
    const cli_arguments *arguments;
    cli_result *result;
    sm_prestress_string string;
    double area_m2; /* NaN if unknown, as is the next */
    double yield_stress_pa;
    size_t way;
    sm_prestress_state state;
} string_job;

static sm_status allow_one_of(const cli_arguments *arguments, const cli_option *options,
                              sm_error *error)
{
    for (const cli_option *one = options; one->name; one++)
        for (const cli_option *other = one + 1; other->name; other++)
            SMI_TRY(cli_exclude(arguments, one->name, other->name, error));
    return SM_OK;
}

static sm_status read_section(string_job *own, sm_error *error)
{
    const cli_arguments *arguments = own->arguments;
    SMI_TRY(cli_exclude(arguments, "area", "diameter", error));
    SMI_TRY(cli_exclude(arguments, "modulus", "axial-stiffness", error));
    own->area_m2 = cli_number(arguments, "area",
                              0.25 * SMI_PI * gsl_pow_2(cli_number(arguments, "diameter", NAN)));
    if (!isnan(own->area_m2))
        SMI_TRY(smi_check_positive("the section's area", own->area_m2, error));
    own->string.axial_stiffness_n = cli_number(
        arguments, "axial-stiffness", cli_number(arguments, "modulus", NAN) * own->area_m2);
    if (isnan(own->string.axial_stiffness_n))
        return SMI_FAIL(error, SM_EINVAL,
                        "give --modulus with --area or --diameter, or give --axial-stiffness");
    own->yield_stress_pa = cli_number(arguments, "yield-stress", NAN);
    if (!isnan(own->yield_stress_pa) && isnan(own->area_m2))
        return SMI_FAIL(error, SM_EINVAL, "--yield-stress needs --area or --diameter");
    return SM_OK;
}

static sm_status read_string(string_job *own, sm_error *error)
{
    sm_prestress_string *string = &own->string;
    if (!cli_find(own->arguments, "length"))
        return SMI_FAIL(error, SM_EINVAL, "give the span by --length");
    SMI_TRY(read_section(own, error));
    string->length_m = cli_number(own->arguments, "length", 0.0);
    string->dead_load_n_m = cli_number(own->arguments, "dead-load", 0.0);
    string->live_load_n_m = cli_number(own->arguments, "live-load", 0.0);
    string->half_span = cli_find(own->arguments, "half-span") != NULL;
    SMI_TRY(cli_require(own->arguments, "half-span", "live-load", error));
    cli_note_number(own->result, "length_m", string->length_m);
    cli_note_number(own->result, "axial_stiffness_n", string->axial_stiffness_n);
    cli_note_number(own->result, "area_m2", own->area_m2);
    cli_note_number(own->result, "yield_stress_pa", own->yield_stress_pa);
    cli_note_number(own->result, "dead_load_n_m", string->dead_load_n_m);
    cli_note_number(own->result, "live_load_n_m", string->live_load_n_m);
    cli_setting(own->result, "half_span", json_boolean(string->half_span));
    return SM_OK;
}

static sm_status solve(string_job *own, sm_error *error)
{
    for (size_t w = 0; w < SMI_COUNT(ways); w++)
        if (cli_find(own->arguments, prestress_options[w].name))
            own->way = w;
    const double value = cli_number(own->arguments, prestress_options[own->way].name, 0.0);
    for (size_t w = 0; w < SMI_COUNT(ways); w++)
        cli_note_number(own->result, ways[w].setting, w == own->way ? value : NAN);
    return ways[own->way].solve(&own->string, value, &own->state, error);
}

/* Of `count` even places; the last is the length exactly. */
static double even_place(const string_job *own, size_t index, size_t count)
{
    return own->string.length_m * ((double)index / (double)(count - 1));
}

static sm_status report_shape(const string_job *own, sm_error *error)
{
    static const smi_column columns[] = {
        {"position_m", "position [m]", 5, SMI_SHOW_PLAIN},
        {"deflection_m", "deflection [m]", 5, SMI_SHOW_PLAIN},
    };
    smi_document *document = &own->result->document;
    const cli_value *at = cli_find(own->arguments, "at");
    const size_t count = at ? at->count : cli_count(own->arguments, "points", USUAL_POINTS);
    if (!at && (count < 2 || count > MOST_POINTS))
        return SMI_FAIL(error, SM_EINVAL, "--points must be from 2 to %d", MOST_POINTS);
    json_t *rows = cli_field(own->result, "shape", json_array());
    for (size_t i = 0; i < count; i++) {
        const double x = at ? at->numbers[i] : even_place(own, i, count);
        const double z = sm_prestress_deflection(&own->string, &own->state, x);
        if (isnan(z))
            return SMI_FAIL(error, SM_EINVAL, "--at: %g m is outside the span, 0 to %g m", x,
                            own->string.length_m);
        smi_document_append(document, rows,
                            json_pack("{s:f, s:f}", "position_m", x, "deflection_m", z));
    }
    if (at || cli_find(own->arguments, "points")) {
        smi_document_rows(document, "The deflected shape", columns, SMI_COUNT(columns), rows);
    }
    return SM_OK;
}

static sm_status report_sweep(const string_job *own, const cli_value *ratios, sm_error *error)
{
    static const smi_column columns[] = {
        {"prestress_ratio", "n", 3, SMI_SHOW_PLAIN},
        {"prestress_n", "prestress [kN]", 5, SMI_SHOW_KILO},
        {"force_n", "force [kN]", 5, SMI_SHOW_KILO},
        {"midspan_deflection_m", "at midspan [m]", 5, SMI_SHOW_PLAIN},
        {"largest_deflection_m", "largest [m]", 5, SMI_SHOW_PLAIN},
    };
    smi_document *document = &own->result->document;
    json_t *rows = cli_field(own->result, "sweep", json_array());
    sm_prestress_state worst = {0};
    for (size_t i = 0; i < ratios->count; i++) {
        sm_prestress_state state;
        const sm_status status =
            sm_prestress_for_ratio(&own->string, ratios->numbers[i], &state, error);
        if (status != SM_OK) {
            smi_prefix_error(error, "--sweep: ");
            return status;
        }
        const double cells[] = {ratios->numbers[i], state.prestress_n, state.force_n,
                                state.midspan_deflection_m, state.largest_deflection_m};
        json_t *row = smi_document_append(document, rows, json_object());
        for (size_t c = 0; c < SMI_COUNT(columns); c++)
            smi_set_number(document, row, columns[c].key, cells[c]);
        worst.largest_slope = fmax(worst.largest_slope, state.largest_slope);
        worst.largest_strain = fmax(worst.largest_strain, state.largest_strain);
    }
    smi_document_adopt(
        document, "in the sweep, ",
        sm_prestress_warnings(&own->string, &worst, own->area_m2, own->yield_stress_pa));
    smi_document_rows(document, "Against the prestress ratio", columns, SMI_COUNT(columns), rows);
    return SM_OK;
}

static void report_state(const string_job *own)
{
    const sm_prestress_state *state = &own->state;
    const smi_figure_of_merit figures[] = {
        {"prestress_n", "prestress [kN]", state->prestress_n, SMI_SHOW_KILO},
        {"prestress_ratio", "prestress over force, n", state->prestress_n / state->force_n,
         SMI_SHOW_PLAIN},
        {"force_n", "horizontal force [kN]", state->force_n, SMI_SHOW_KILO},
        {"stress_pa", "its stress [Pa]", state->force_n / own->area_m2, SMI_SHOW_PLAIN},
        {"largest_force_n", "force at the left support [kN]", state->largest_force_n,
         SMI_SHOW_KILO},
        {"largest_stress_pa", "its stress [Pa]", state->largest_force_n / own->area_m2,
         SMI_SHOW_PLAIN},
        {"midspan_deflection_m", "deflection at midspan [m]", state->midspan_deflection_m,
         SMI_SHOW_PLAIN},
        {"largest_deflection_m", "largest deflection [m]", state->largest_deflection_m,
         SMI_SHOW_PLAIN},
        {"largest_deflection_at_m", "its place, from the left [m]", state->largest_deflection_at_m,
         SMI_SHOW_PLAIN},
        {"largest_slope", "largest slope", state->largest_slope, SMI_SHOW_PLAIN},
    };
    smi_document_summary(&own->result->document, ways[own->way].title, figures, SMI_COUNT(figures));
    smi_document_adopt(
        &own->result->document, "",
        sm_prestress_warnings(&own->string, state, own->area_m2, own->yield_stress_pa));
}

static void draw_shape(const string_job *own, smi_figure *figure)
{
    const sm_prestress_state *state = &own->state;
    double z[DRAWN_POINTS];
    for (size_t i = 0; i < DRAWN_POINTS; i++)
        z[i] = sm_prestress_deflection(&own->string, state, even_place(own, i, DRAWN_POINTS));
    smi_figure_panel(figure, &(smi_panel){.x_label = "Distance from the left support [m]",
                                          .y_label = "Displacement [mm]",
                                          .x_range = {0.0, own->string.length_m},
                                          .y_range = {-1.1e3 * state->largest_deflection_m, 0.0}});
    smi_figure_curve(figure, &(smi_curve){NULL, SMI_LINE, SMI_BLUE, DRAWN_POINTS, z, -1e3, NULL,
                                          0.0, even_place(own, 1, DRAWN_POINTS)});
    smi_figure_curve(figure,
                     &(smi_curve){NULL, SMI_CIRCLES, SMI_BLACK, 1, &state->largest_deflection_m,
                                  -1e3, .x = &state->largest_deflection_at_m});
}

static void draw_sweep(const string_job *own, const cli_value *ratios, smi_figure *figure)
{
    double low = 1.0;
    double high = 0.0;
    for (size_t i = 0; i < ratios->count; i++) {
        low = fmin(low, ratios->numbers[i]);
        high = fmax(high, ratios->numbers[i]);
    }
    const double step = (high - low) / (DRAWN_POINTS - 1);
    double curves[2][DRAWN_POINTS];
    for (size_t i = 0; i < DRAWN_POINTS; i++) {
        sm_prestress_state state = {0};
        sm_prestress_for_ratio(&own->string, fmin(low + (double)i * step, high), &state, NULL);
        curves[0][i] = 1e3 * state.largest_deflection_m;
        curves[1][i] = 1e-3 * state.force_n;
    }
    static const char *const labels[] = {"Largest deflection [mm]", "Force [kN]"};
    for (size_t c = 0; c < SMI_COUNT(labels); c++) {
        smi_figure_panel(figure, &(smi_panel){.x_label = "Prestress ratio n",
                                              .y_label = labels[c],
                                              .x_range = {low, high}});
        smi_figure_curve(figure, &(smi_curve){NULL, step > 0.0 ? SMI_LINE : SMI_CIRCLES, SMI_BLUE,
                                              step > 0.0 ? DRAWN_POINTS : 1, curves[c], 1.0, NULL,
                                              low, step});
    }
}

static sm_status run(const cli_job *job, sm_error *error)
{
    string_job own = {job->arguments, job->result, .string = sm_prestress_defaults()};
    const cli_value *ratios = cli_find(job->arguments, "sweep");
    SMI_TRY(allow_one_of(job->arguments, prestress_options, error));
    SMI_TRY(allow_one_of(job->arguments, row_options, error));
    SMI_TRY(read_string(&own, error));
    SMI_TRY(solve(&own, error));
    SMI_TRY(report_shape(&own, error));
    if (ratios)
        SMI_TRY(report_sweep(&own, ratios, error));
    report_state(&own);
    if (job->result->figure && ratios)
        draw_sweep(&own, ratios, job->result->figure);
    else if (job->result->figure)
        draw_shape(&own, job->result->figure);
    return SM_OK;
}

const cli_command cli_cable_string = {
    .name = "cable string",
    .summary = "Force and deflection of a straight, prestressed string under load",
    .example = "--length 5 --diameter 6mm --modulus 202.8GPa --dead-load 170 --prestress 3.5kN",
    .groups = {&string_group, &load_group, &prestress_group, &row_group, &cli_output_group},
    .no_file = true,
    .run = run,
};
