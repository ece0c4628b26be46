/* Finding columns in a study's table. */
#include "cli/studies/columns.h"

#include "study/groups.h"

#include <math.h>
#include <string.h>

static bool is_named(const char *key, smi_text name)
{
    for (; *key && name.begin < name.end; key++, name.begin++)
        if (*key != *name.begin && !(*key == '_' && *name.begin == '-'))
            return false;
    return !*key && name.begin == name.end;
}

const smi_tidy_column *cli_study_column(const smi_tidy_table *table, smi_text key)
{
    for (size_t c = 0; c < table->column_count; c++)
        if (is_named(table->columns[c].about.key, key))
            return &table->columns[c];
    return NULL;
}

static void refuse_name(const cli_job *job, const smi_tidy_table *table, const char *option,
                        smi_text name)
{
    char known[SM_MESSAGE_SIZE] = "";
    for (size_t c = 0; c < table->column_count; c++)
        smi_list_add(known, sizeof known, ", ", "%s", table->columns[c].about.key);
    smi_set_error(&job->result->shortfall, SM_EINVAL,
                  "--%s is ignored, since \"%.*s\" is not one of %s", option, SMI_SHOW(name),
                  known);
}

cli_columns cli_named_columns(const cli_job *job, const smi_tidy_table *table, const char *option)
{
    cli_columns chosen = {0};
    if (!cli_find(job->arguments, option))
        return chosen;
    smi_text rest = smi_text_of(cli_text(job->arguments, option, ""));
    for (smi_text name; chosen.count < CLI_MOST_CHOSEN && smi_text_next_item(&rest, ',', &name);) {
        const smi_tidy_column *column = cli_study_column(table, name);
        /* Without one result, nothing is known of the columns. */
        if (!column && table->failed < json_array_size(table->firsts))
            refuse_name(job, table, option, name);
        if (!column)
            return (cli_columns){0};
        if (!cli_is_among(&chosen, column) || column->role == SMI_OF_LABEL)
            chosen.items[chosen.count++] = column;
    }
    return chosen;
}

const smi_tidy_column *cli_row_column(const smi_tidy_table *table)
{
    for (size_t c = 0; c < table->column_count; c++)
        if (table->columns[c].role == SMI_OF_ROW &&
            json_array_size(table->rows) > json_array_size(table->firsts))
            return &table->columns[c];
    return NULL;
}

static bool repeats_label(const smi_tidy_table *table, const char *key)
{
    for (size_t c = 0; c < table->column_count; c++) {
        bool same = table->columns[c].role == SMI_OF_LABEL;
        for (size_t r = 0; same && r < json_array_size(table->firsts); r++) {
            const json_t *row = json_array_get(table->firsts, r);
            const double value = json_number_value(json_object_get(row, key));
            same = json_is_null(json_object_get(row, key)) ||
                   fabs(value -
                        json_number_value(json_object_get(row, table->columns[c].about.key))) <=
                       1e-9 * fabs(value);
        }
        if (same)
            return true;
    }
    return false;
}

static bool is_measure(const smi_tidy_table *table, const smi_tidy_column *column)
{
    return column && (column->role == SMI_OF_ROW || column->role == SMI_OF_CASE) &&
           column != cli_row_column(table) &&
           smi_field_has_numbers(table->rows, column->about.key) &&
           !repeats_label(table, column->about.key);
}

const smi_tidy_column *cli_main_column(const smi_tidy_table *table)
{
    static const char *const likeliest[] = {"equivalent_damping_ratio",
                                            "peak_ratio",
                                            "damping_ratio",
                                            "frequency_hz",
                                            "std",
                                            "tension_n"};
    const smi_tidy_column *found = NULL;
    for (size_t i = 0; i < SMI_COUNT(likeliest) + table->column_count; i++) {
        const smi_tidy_column *column = i < SMI_COUNT(likeliest)
                                            ? cli_study_column(table, smi_text_of(likeliest[i]))
                                            : &table->columns[i - SMI_COUNT(likeliest)];
        if (!is_measure(table, column))
            continue;
        if (smi_field_varies(table->rows, column->about.key))
            return column;
        found = found ? found : column;
    }
    return found;
}

static const char *plain_key(const smi_tidy_column *label)
{
    return label->role == SMI_OF_LABEL && strcmp(label->about.key, "start_s") == 0
               ? "window"
               : label->about.key;
}

bool cli_is_among(const cli_columns *columns, const smi_tidy_column *label)
{
    for (size_t i = 0; i < columns->count; i++)
        if (strcmp(plain_key(columns->items[i]), plain_key(label)) == 0)
            return true;
    return false;
}
