#include "cli/studies/table.h"

#include "study/groups.h"

#include <string.h>

#define MOST_SHOWN_SINGLES 4 /* more would not fit beside the labels in a terminal */

static const cli_option options[] = {
    {"columns", "LIST", "give only these, after the labels", .kind = CLI_TEXT},
    {"rows", "FIELD",
     "take the rows from this list in the command's JSON, such as modes; or csv, for a curve that "
     "it gives only as CSV",
     .kind = CLI_TEXT},
    {"over", "LIST", "give the median, mean and scatter over these labels, such as seed",
     .kind = CLI_TEXT},
    {"x", "COLUMN", "along the figure (the first that is varied)", .kind = CLI_TEXT},
    {"y", "LIST", "the columns to draw, a panel for each (the damping, if there is one)",
     .kind = CLI_TEXT},
    {"figure", NULL, "by default a map for two long ranges", CLI_CHOICE,
     .choices = cli_study_figures},
    {0},
};

const cli_group cli_study_table_group = {"The table and the figure", options};

void cli_note_table_options(const cli_job *job)
{
    smi_document *document = &job->result->document;
    json_t *noted = smi_document_set(document, document->settings, "table", json_object());
    for (const cli_option *option = options; option->name; option++)
        if (cli_find(job->arguments, option->name))
            smi_document_set(document, noted, option->name,
                             smi_json_text(cli_text(job->arguments, option->name, "")));
}

static bool is_result(const smi_tidy_column *column)
{
    return column->role == SMI_OF_ROW || column->role == SMI_OF_CASE;
}

static bool is_by_row(const cli_columns *chosen)
{
    for (size_t i = 0; i < chosen->count; i++)
        if (chosen->items[i]->role == SMI_OF_ROW)
            return true;
    return chosen->count == 0;
}

static bool has_values(const json_t *rows, const char *key)
{
    for (size_t r = 0; r < json_array_size(rows); r++)
        if (!json_is_null(json_object_get(json_array_get(rows, r), key)))
            return true;
    return false;
}

/* Of a result's many single values, a table shows the first few that tell the cases apart. */
static void show_all(smi_document *document, const smi_tidy_table *table)
{
    const smi_tidy_column *main = cli_main_column(table);
    const bool several = json_array_size(table->firsts) - table->failed > 1;
    size_t singles = main && main->role == SMI_OF_CASE;
    for (size_t c = 0; c < table->column_count; c++) {
        const smi_tidy_column *column = &table->columns[c];
        smi_column about = column->about;
        bool shown = column->role == SMI_OF_LABEL || c == 0 || has_values(table->rows, about.key);
        if (column->role == SMI_OF_CASE && column != main)
            shown = shown && !(about.show & SMI_SHOW_CSV_ONLY) &&
                    (!several || smi_field_varies(table->firsts, about.key)) &&
                    singles++ < MOST_SHOWN_SINGLES;
        about.show |= shown ? 0 : SMI_SHOW_CSV_ONLY;
        smi_document_columns(document, &about, 1, table->rows);
    }
}

static void show_column(smi_document *document, const smi_tidy_column *column, bool shown,
                        const json_t *from, json_t *rows)
{
    smi_column about = column->about;
    about.show = (about.show & ~(unsigned)SMI_SHOW_CSV_ONLY) | (shown ? 0 : SMI_SHOW_CSV_ONLY);
    if (json_object_get(json_array_get(rows, 0), about.key))
        return;
    for (size_t r = 0; r < json_array_size(from); r++)
        smi_document_set(document, json_array_get(rows, r), about.key,
                         json_incref(json_object_get(json_array_get(from, r), about.key)));
    smi_document_columns(document, &about, 1, rows);
}

static json_t *blank_rows(cli_result *result, size_t count)
{
    json_t *rows = cli_field(result, "rows", json_array());
    for (size_t r = 0; r < count; r++)
        smi_document_append(&result->document, rows, json_object());
    return rows;
}

static void show_chosen(cli_result *result, const smi_tidy_table *table, const cli_columns *chosen)
{
    smi_document *document = &result->document;
    const json_t *from = is_by_row(chosen) ? table->rows : table->firsts;
    json_t *rows = blank_rows(result, json_array_size(from));
    const smi_tidy_column *const end = table->columns + table->column_count;
    const smi_tidy_column *column = table->columns;
    for (; column == table->columns || column->role == SMI_OF_LABEL; column++)
        show_column(document, column, true, from, rows);
    if (is_by_row(chosen) && cli_row_column(table))
        show_column(document, cli_row_column(table), true, from, rows);
    for (size_t i = 0; i < chosen->count; i++)
        show_column(document, chosen->items[i], true, from, rows);
    for (; column < end; column++)
        if (!is_result(column) && !(column->about.show & SMI_SHOW_CSV_ONLY))
            show_column(document, column, has_values(from, column->about.key), from, rows);
}

static void show_spread(smi_document *document, const smi_tidy_column *column, const json_t *groups,
                        json_t *rows)
{
    static const char *const names[] = {"count", "median", "mean", "std"};
    char keys[SMI_COUNT(names)][SM_MESSAGE_SIZE];
    for (size_t k = 0; k < SMI_COUNT(names); k++)
        snprintf(keys[k], sizeof keys[k], "%s_%s", column->about.key, names[k]);
    for (size_t r = 0; r < json_array_size(groups); r++) {
        const smi_spread spread = smi_field_spread(json_array_get(groups, r), column->about.key);
        json_t *const values[] = {smi_json_count(spread.count), smi_json_number(spread.median),
                                  smi_json_number(spread.mean), smi_json_number(spread.std)};
        for (size_t k = 0; k < SMI_COUNT(names); k++)
            smi_document_set(document, json_array_get(rows, r), keys[k], values[k]);
    }
    char heading[SM_MESSAGE_SIZE];
    snprintf(heading, sizeof heading, "%s: median", column->about.heading);
    for (size_t k = 0; k < SMI_COUNT(names); k++) {
        const smi_column about = {keys[k], k == 1 ? heading : names[k],
                                  column->about.digits > 0 ? column->about.digits : 1,
                                  column->about.show &
                                      ~(unsigned)(SMI_SHOW_CSV_ONLY | SMI_SHOW_INTERVAL)};
        smi_document_columns(document, &about, 1, rows);
    }
}

/* One row for the rows that differ only in the labels of `over`. */
static sm_status show_summary(cli_result *result, const smi_tidy_table *table,
                              const cli_columns *chosen, const cli_columns *over, sm_error *error)
{
    cli_columns kept = {0};
    const char *keys[CLI_MOST_CHOSEN];
    for (size_t c = 0; c < table->column_count && kept.count < CLI_MOST_CHOSEN; c++) {
        const smi_tidy_column *column = &table->columns[c];
        if ((column->role == SMI_OF_LABEL ||
             (column == cli_row_column(table) && is_by_row(chosen))) &&
            !cli_is_among(over, column)) {
            keys[kept.count] = column->about.key;
            kept.items[kept.count++] = column;
        }
    }
    const json_t *from = is_by_row(chosen) ? table->rows : table->firsts;
    json_t *groups = smi_group_rows(from, keys, kept.count);
    json_t *firsts = json_array();
    for (size_t g = 0; g < json_array_size(groups); g++)
        smi_document_append(&result->document, firsts,
                            json_incref(json_array_get(json_array_get(groups, g), 0)));
    json_t *rows = blank_rows(result, json_array_size(groups));
    for (size_t k = 0; k < kept.count; k++)
        show_column(&result->document, kept.items[k], true, firsts, rows);
    for (size_t g = 0; g < json_array_size(groups); g++)
        smi_document_set(&result->document, json_array_get(rows, g), "cases",
                         smi_json_count(json_array_size(json_array_get(groups, g))));
    smi_document_columns(&result->document, &(smi_column){"cases", "cases", 1, SMI_SHOW_CSV_ONLY},
                         1, rows);
    for (size_t i = 0; i < chosen->count; i++)
        show_spread(&result->document, chosen->items[i], groups, rows);
    const sm_status status = groups ? SM_OK : SMI_NO_MEMORY(error);
    json_decref(groups);
    json_decref(firsts);
    return status;
}

static void sum_up(const cli_job *job, const smi_tidy_table *table)
{
    cli_result *result = job->result;
    const size_t cases = json_array_size(table->firsts);
    cli_field(result, "synthetic", json_boolean(table->synthetic));
    cli_field(result, "cases", smi_json_count(cases));
    cli_field(result, "failed", smi_json_count(table->failed));
    if (table->warned > 0)
        smi_document_warn(&result->document,
                          "%zu of %zu cases have warnings, which CSV and JSON give; the first: %s",
                          table->warned, cases, table->first_warning);
    if (table->mixed_units)
        smi_document_warn(&result->document,
                          "the records have different units, and so have their amplitudes");
    if (table->failed > 0)
        smi_set_error(&result->shortfall, SM_EDATA, "%zu of %zu cases failed; the first: %s",
                      table->failed, cases, table->first_error);
    bool has_rows = table->failed == cases;
    for (size_t c = 0; c < table->column_count; c++)
        has_rows = has_rows || table->columns[c].role == SMI_OF_ROW;
    if (!has_rows && cli_find(job->arguments, "rows"))
        smi_set_error(&result->shortfall, SM_EINVAL,
                      "--rows: no result has objects in a list \"%s\"",
                      cli_text(job->arguments, "rows", ""));
}

sm_status cli_report_study(const cli_job *job, const smi_tidy_table *table, sm_error *error)
{
    cli_result *result = job->result;
    sum_up(job, table);
    cli_columns chosen = cli_named_columns(job, table, "columns");
    cli_columns over = cli_named_columns(job, table, "over");
    for (size_t i = 0; i < over.count; i++)
        if (over.items[i]->role != SMI_OF_LABEL)
            smi_set_error(&result->shortfall, SM_EINVAL,
                          "--over is ignored, since \"%s\" is a result; name what was varied",
                          over.items[i]->about.key);
    over.count = result->shortfall.status == SM_EINVAL ? 0 : over.count;
    const smi_tidy_column *row = cli_row_column(table);
    if (table->uneven && row && strcmp(row->about.key, "mode") == 0 &&
        (over.count > 0 || result->figure))
        smi_document_warn(&result->document,
                          "the cases differ in their number of modes, so one number may stand for "
                          "different modes; track matches them by frequency");
    if (over.count > 0 && chosen.count == 0 && cli_main_column(table))
        chosen = (cli_columns){{cli_main_column(table)}, 1};
    smi_document_table(&result->document, "");
    if (over.count > 0 && chosen.count > 0 && table->failed < json_array_size(table->firsts)) {
        SMI_TRY(show_summary(result, table, &chosen, &over, error));
    } else if (chosen.count > 0) {
        show_chosen(result, table, &chosen);
    } else {
        cli_field(result, "rows", json_incref(table->rows));
        show_all(&result->document, table);
    }
    return result->figure ? cli_draw_study(job, table, &chosen, &over, error) : SM_OK;
}
