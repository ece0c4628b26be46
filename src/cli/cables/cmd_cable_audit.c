/* staymodal cable audit */
#include "cli/cables/audit_parts.h"

#include <staymodal/audit.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_CABLES 10000
#define LEAST_LIKELY_N 100.0 /* a design force below this was probably meant in kN */

static const cli_option bridge_options[] = {
    {"temperature-range", "K", "to either side of the design's temperature; sets the bounds",
     CLI_NUMBER, .dimension = SMI_PLAIN},
    {"axial-stiffness", "N", "EA, for cables that have none in the table", CLI_NUMBER, SMI_FORCE,
     .positive = true},
    {"expansion", "PER_K", "the cables' coefficient of thermal expansion (12e-6)", CLI_NUMBER,
     .dimension = SMI_PLAIN},
    {"group-bounds", NULL, "give each cable the widest bounds in its group", .kind = CLI_FLAG},
    {"tolerance", "RATIO", "of the mean deviation (3%)", CLI_NUMBER, SMI_RATIO, .positive = true},
    {0},
};

static const cli_option lift_off_options[] = {
    {"lift-off", NULL, "find one cable's force from a jack's readings instead", .kind = CLI_FLAG},
    {"jack-uncertainty", "RATIO", "the standard uncertainty of the jack's force (0)", CLI_NUMBER,
     .dimension = SMI_RATIO},
    {0},
};

static const cli_group bridge_group = {
    "A bridge (columns name, tension, design; group, frequency, axial_stiffness, structural)",
    bridge_options};
static const cli_group lift_off_group = {"A lift-off test (columns force, displacement)",
                                         lift_off_options};

enum {
    NAME,
    GROUP,
    TENSION,
    DESIGN,
    FREQUENCY,
    STIFFNESS,
    STRUCTURAL,
    COLUMNS
};

static const cli_audit_column wanted[COLUMNS] = {
    [NAME] = {"name", NULL, SMI_PLAIN, true},
    [GROUP] = {"group", NULL, SMI_PLAIN, false},
    [TENSION] = {"tension", "tension_n", SMI_FORCE, true},
    [DESIGN] = {"design", "design_n", SMI_FORCE, true},
    [FREQUENCY] = {"frequency", "frequency_hz", SMI_FREQUENCY, false},
    [STIFFNESS] = {"axial_stiffness", "axial_stiffness_n", SMI_FORCE, false},
    [STRUCTURAL] = {"structural", "structural_n", SMI_FORCE, false},
};

typedef struct {
    const cli_job *job;
    smi_document *document;
    const smi_sheet *table;
    size_t columns[COLUMNS];
    sm_audit_options options;
    sm_audit_cable *cables; /* those that have a tension; their texts are the table's */
    size_t count;
    sm_audit *audit;
} audit_job;

static const char *text_at(const audit_job *own, size_t row, size_t which)
{
    const size_t column = own->columns[which];
    return column == CLI_NO_COLUMN ? "" : smi_sheet_text(own->table, row, column);
}

static sm_status number_at(const audit_job *own, size_t row, size_t which, double *out,
                           sm_error *error)
{
    return cli_audit_number(own->table, row, own->columns[which], wanted[which].dimension, out,
                            error);
}

static sm_status check_name(const audit_job *own, size_t row, sm_error *error)
{
    const char *name = text_at(own, row, NAME);
    const bool summary = smi_sheet_is_summary(name);
    bool repeated = false;
    for (size_t earlier = 0; earlier < row && !repeated; earlier++)
        repeated = strcmp(text_at(own, earlier, NAME), name) == 0;
    if (*name && !repeated && !summary)
        return SM_OK;
    if (summary)
        smi_set_error(error, SM_EDATA, "\"%s\" is no cable; start its line with #", name);
    else if (repeated)
        smi_set_error(error, SM_EDATA, "\"%.60s\" is there twice; give each cable one row", name);
    else
        smi_set_error(error, SM_EDATA, "the cell is empty");
    return smi_sheet_fail(own->table, row, own->columns[NAME], error);
}

static sm_status read_cable(const audit_job *own, size_t row, sm_audit_cable *cable,
                            sm_error *error)
{
    *cable = (sm_audit_cable){text_at(own, row, NAME), text_at(own, row, GROUP),
                              .axial_stiffness_n =
                                  cli_number(own->job->arguments, "axial-stiffness", NAN)};
    SMI_TRY(number_at(own, row, TENSION, &cable->tension_n, error));
    SMI_TRY(number_at(own, row, DESIGN, &cable->design_n, error));
    if (own->options.test_frequencies && *cable->group)
        SMI_TRY(number_at(own, row, FREQUENCY, &cable->frequency_hz, error));
    if (own->options.temperature_range_k <= 0.0)
        return SM_OK;
    if (*text_at(own, row, STRUCTURAL))
        SMI_TRY(number_at(own, row, STRUCTURAL, &cable->structural_n, error));
    if (*text_at(own, row, STIFFNESS))
        return number_at(own, row, STIFFNESS, &cable->axial_stiffness_n, error);
    if (isnan(cable->axial_stiffness_n))
        return SMI_FAIL(error, SM_EDATA,
                        "the bounds of cable \"%.60s\" need its EA; give --axial-stiffness, or a "
                        "column \"axial_stiffness\"",
                        cable->name);
    return SM_OK;
}

static sm_status read_cables(audit_job *own, sm_error *error)
{
    const size_t rows = smi_sheet_rows(own->table);
    SMI_TRY(cli_audit_columns(own->job, own->table, wanted, COLUMNS, own->columns, error));
    if (rows > MOST_CABLES)
        return SMI_FAIL(error, SM_EDATA, "at most %d cables can be audited", MOST_CABLES);
    if (own->options.group_bounds && own->columns[GROUP] == CLI_NO_COLUMN)
        return SMI_FAIL(error, SM_EDATA, "--group-bounds needs a column \"group\"");
    own->options.test_frequencies = own->columns[FREQUENCY] != CLI_NO_COLUMN;
    own->cables = smi_alloc(rows, sizeof *own->cables);
    SMI_NEED(own->cables, error);
    for (size_t row = 0; row < rows; row++) {
        SMI_TRY(check_name(own, row, error));
        if (*text_at(own, row, TENSION))
            SMI_TRY(read_cable(own, row, &own->cables[own->count++], error));
        else
            smi_document_warn(own->document, "cable \"%.60s\" has no tension and is left out",
                              text_at(own, row, NAME));
    }
    return SM_OK;
}

static void report_settings(const audit_job *own)
{
    cli_result *result = own->job->result;
    cli_note_number(result, "temperature_range_k", own->options.temperature_range_k);
    cli_note_number(result, "axial_stiffness_n",
                    cli_number(own->job->arguments, "axial-stiffness", NAN));
    cli_note_number(result, "expansion_per_k", own->options.expansion_per_k);
    cli_setting(result, "group_bounds", json_boolean(own->options.group_bounds));
    cli_note_number(result, "tolerance", own->options.tolerance);
    cli_setting(result, "outliers_in",
                smi_json_text(own->options.test_frequencies ? "frequency" : "tension/design"));
}

/* Appends an object that has one value for each column. */
static void add_row(smi_document *document, json_t *rows, const smi_column *columns,
                    json_t *const *values, size_t count)
{
    json_t *row = smi_document_append(document, rows, json_object());
    for (size_t c = 0; c < count; c++)
        smi_document_set(document, row, columns[c].key, values[c]);
}

static void report_cables(const audit_job *own)
{
    static const smi_column columns[] = {
        {"name", "cable", 0, SMI_SHOW_PLAIN},
        {"group", "group", 0, SMI_SHOW_CSV_ONLY},
        {"tension_n", "tension [kN]", 4, SMI_SHOW_KILO},
        {"design_n", "design [kN]", 4, SMI_SHOW_KILO},
        {"thermal_n", "EAαΔT [kN]", 4, SMI_SHOW_KILO},
        {"bounds_n", "bounds [kN]", 4, SMI_SHOW_KILO | SMI_SHOW_INTERVAL},
        {"design_deviation", "from design [%]", 3, SMI_SHOW_PERCENT},
        {"deviation", "beyond bounds [%]", 4, SMI_SHOW_PERCENT},
        {"outlier", "outlier", 0, SMI_SHOW_CSV_ONLY},
    };
    json_t *rows = cli_field(own->job->result, "cables", json_array());
    for (size_t i = 0; i < own->count; i++) {
        const sm_audit_cable *cable = &own->cables[i];
        const sm_audit_finding *found = &own->audit->cables[i];
        json_t *const values[SMI_COUNT(columns)] = {
            smi_json_text(cable->name),
            *cable->group ? smi_json_text(cable->group) : json_null(),
            smi_json_number(cable->tension_n),
            smi_json_number(cable->design_n),
            smi_json_number(found->thermal_n),
            smi_json_numbers((const double[]){found->lower_n, found->upper_n}, 2, 1),
            smi_json_number(found->design_deviation),
            smi_json_number(found->deviation),
            json_boolean(found->outlier),
        };
        add_row(own->document, rows, columns, values, SMI_COUNT(columns));
    }
    smi_document_rows(own->document, "", columns, SMI_COUNT(columns), rows);
}

static void report_groups(const audit_job *own)
{
    static const smi_column columns[] = {
        {"group", "group", 0, SMI_SHOW_PLAIN},       {"count", "cables", 1, SMI_SHOW_PLAIN},
        {"mean", "mean", 4, SMI_SHOW_PLAIN},         {"std", "std", 3, SMI_SHOW_PLAIN},
        {"extreme", "furthest", 0, SMI_SHOW_PLAIN},  {"statistic", "statistic", 2, SMI_SHOW_FIXED},
        {"critical", "critical", 2, SMI_SHOW_FIXED}, {"outlier", "outlier", 0, SMI_SHOW_PLAIN},
    };
    json_t *rows = cli_field(own->job->result, "groups", json_array());
    for (size_t g = 0; g < own->audit->group_count; g++) {
        const sm_audit_group *group = &own->audit->groups[g];
        const sm_audit_cable *extreme = &own->cables[group->extreme];
        const bool tested = !isnan(group->critical);
        json_t *const values[SMI_COUNT(columns)] = {
            smi_json_text(extreme->group),    smi_json_count(group->count),
            smi_json_number(group->mean),     smi_json_number(group->std),
            smi_json_text(extreme->name),     smi_json_number(group->statistic),
            smi_json_number(group->critical), tested ? json_boolean(group->outlier) : json_null(),
        };
        add_row(own->document, rows, columns, values, SMI_COUNT(columns));
    }
    if (own->audit->group_count == 0)
        return;
    smi_document_rows(own->document,
                      own->options.test_frequencies ? "Outliers in frequency [Hz]"
                                                    : "Outliers in tension over design",
                      columns, SMI_COUNT(columns), rows);
}

static void report_verdict(const audit_job *own)
{
    static const smi_column columns[] = {
        {"cables_outside", "cables beyond their bounds", 1, SMI_SHOW_AS_LINE},
        {"worst_cable", "furthest beyond", 0, SMI_SHOW_AS_LINE},
        {"mean_design_deviation", "mean deviation from design [%]", 3, SMI_SHOW_PERCENT},
        {"mean_deviation", "mean deviation beyond bounds [%]", 3, SMI_SHOW_PERCENT},
        {"tolerance", "tolerance [%]", 3, SMI_SHOW_PERCENT},
        {"verdict", "verdict", 0, SMI_SHOW_AS_LINE},
    };
    const sm_audit *audit = own->audit;
    json_t *const values[SMI_COUNT(columns)] = {
        smi_json_count(audit->outside_count),
        audit->outside_count ? smi_json_text(own->cables[audit->worst].name) : json_null(),
        smi_json_number(audit->mean_design_deviation),
        smi_json_number(audit->mean_deviation),
        smi_json_number(own->options.tolerance),
        smi_json_text(audit->accepted ? "accepted" : "exceeded"),
    };
    smi_document_table(own->document, "The bridge");
    for (size_t c = 0; c < SMI_COUNT(columns); c++) {
        json_t *cells = json_pack("[O]", cli_field(own->job->result, columns[c].key, values[c]));
        smi_document_column(own->document, columns[c], cells);
    }
}

static void warn(const audit_job *own)
{
    const sm_audit_cable *worst = &own->cables[own->audit->worst];
    smi_document_adopt(own->document, "",
                       sm_audit_warnings(own->cables, &own->options, own->audit));
    if (own->options.temperature_range_k == 0.0 && own->columns[STRUCTURAL] != CLI_NO_COLUMN)
        smi_document_warn(own->document,
                          "the column \"structural\" counts only with --temperature-range");
    if (worst->design_n < LEAST_LIKELY_N)
        smi_document_warn(own->document,
                          "cable \"%.60s\" has a design force of only %g N; if that is in kN, "
                          "write the heading as \"design [kN]\"",
                          worst->name, worst->design_n);
}

static sm_status audit_bridge(const cli_job *job, const smi_sheet *table, sm_error *error)
{
    audit_job own = {job, &job->result->document, table, .options = sm_audit_defaults()};
    sm_audit_options *options = &own.options;
    options->temperature_range_k = cli_number(job->arguments, "temperature-range", 0.0);
    options->expansion_per_k = cli_number(job->arguments, "expansion", options->expansion_per_k);
    options->tolerance = cli_number(job->arguments, "tolerance", options->tolerance);
    options->group_bounds = cli_find(job->arguments, "group-bounds") != NULL;
    sm_status status = read_cables(&own, error);
    if (status == SM_OK)
        status = sm_audit_forces(own.cables, own.count, options, &own.audit, error);
    if (status == SM_OK) {
        report_settings(&own);
        report_cables(&own);
        report_groups(&own);
        report_verdict(&own);
        warn(&own);
        if (job->result->figure)
            status = cli_audit_draw(
                &(cli_audit_plot){job->result->figure, own.cables, own.count, options, own.audit},
                error);
    }
    sm_audit_free(own.audit);
    free(own.cables);
    return status;
}

static sm_status check_arguments(const cli_arguments *arguments, sm_error *error)
{
    for (const cli_option *option = bridge_options; option->name; option++)
        SMI_TRY(cli_exclude(arguments, "lift-off", option->name, error));
    SMI_TRY(cli_require(arguments, "jack-uncertainty", "lift-off", error));
    SMI_TRY(cli_require(arguments, "axial-stiffness", "temperature-range", error));
    return cli_require(arguments, "expansion", "temperature-range", error);
}

static sm_status run(const cli_job *job, sm_error *error)
{
    smi_sheet *table = NULL;
    SMI_TRY(check_arguments(job->arguments, error));
    SMI_TRY(smi_read_sheet(job->arguments->file, &table, error));
    const sm_status status = cli_find(job->arguments, "lift-off")
                                 ? cli_audit_lift_off(job, table, error)
                                 : audit_bridge(job, table, error);
    smi_sheet_free(table);
    return status;
}

const cli_command cli_cable_audit = {
    .name = "cable audit",
    .summary = "A bridge's cable forces against their design, or a lift-off test's force",
    .example = "datasets/ashton/forces.csv --temperature-range 9 --axial-stiffness 623.3MN",
    .groups = {&bridge_group, &lift_off_group, &cli_output_group},
    .run = run,
};
