#include "io/delimited/sheet_parts.h"

#include "core/base.h"
#include "core/text/decimal.h"

#include <math.h>

const char *smi_sheet_doubt(const smi_sheet *table)
{
    return table->is_unicode ? NULL
                             : "the table is not UTF-8 and is read as Windows-1252; if names look "
                               "wrong, save it as UTF-8";
}

size_t smi_sheet_rows(const smi_sheet *table)
{
    return table->rows;
}

size_t smi_sheet_columns(const smi_sheet *table)
{
    return table->columns;
}

const char *smi_sheet_heading(const smi_sheet *table, size_t column)
{
    return table->headings[column].name;
}

bool smi_sheet_find(const smi_sheet *table, const char *heading, size_t *column)
{
    for (size_t c = 0; c < table->columns; c++)
        if (smi_text_is(smi_text_of(table->headings[c].name), heading)) {
            *column = c;
            return true;
        }
    return false;
}

const char *smi_sheet_text(const smi_sheet *table, size_t row, size_t column)
{
    return table->cells[row * table->columns + column];
}

/* Whether the separator and the other cells show that this mark is the table's decimal mark. */
static bool is_decimal_mark(const smi_sheet *table, char mark)
{
    if (mark == ',')
        return table->separator != ',' && !table->has_points &&
               (table->has_commas || table->separator == ';');
    return table->separator == ',' ||
           (!table->has_commas && (table->has_points || table->separator != ';'));
}

static sm_status parse_cell(const smi_sheet *table, const char *cell, const char *symbol,
                            smi_dimension dimension, double *out, sm_error *error)
{
    const char *trusted = is_decimal_mark(table, ',')   ? ","
                          : is_decimal_mark(table, '.') ? "."
                                                        : "";
    return smi_parse_typed(smi_text_of(cell), symbol, trusted, dimension, out, error);
}

sm_status smi_sheet_number(const smi_sheet *table, size_t row, size_t column,
                           smi_dimension dimension, double *out, sm_error *error)
{
    const char *const cell = smi_sheet_text(table, row, column);
    *out = NAN;
    if (*cell &&
        parse_cell(table, cell, table->headings[column].unit, dimension, out, error) != SM_OK)
        return smi_sheet_fail(table, row, column, error);
    return SM_OK;
}

sm_status smi_sheet_numbers(const smi_sheet *table, size_t row, size_t column,
                            smi_dimension dimension, double *out, size_t most, size_t *count,
                            sm_error *error)
{
    const char *trusted = table->has_points || table->separator == ',' ? "." : ".,";
    smi_typed_list list;
    sm_status status =
        smi_typed_list_of(smi_text_of(smi_sheet_text(table, row, column)), false, &list, error);
    *count = 0;
    for (smi_text item; status == SM_OK && smi_typed_list_next(&list, &item);)
        status = *count == most
                     ? SMI_FAIL(error, SM_EDATA, "the list holds at most %zu values", most)
                     : smi_parse_typed(item, table->headings[column].unit, trusted, dimension,
                                       &out[(*count)++], error);
    return status == SM_OK ? SM_OK : smi_sheet_fail(table, row, column, error);
}

sm_status smi_sheet_fail(const smi_sheet *table, size_t row, size_t column, sm_error *error)
{
    smi_prefix_error(error, "%s:%zu: column \"%.*s\": ", table->name, table->lines[row],
                     SMI_SHOW(smi_text_of(table->headings[column].name)));
    if (error)
        error->status = SM_EDATA;
    return SM_EDATA;
}

bool smi_sheet_is_synthetic(const smi_sheet *table)
{
    static const char *const yes[] = {"1", "1.0", "1,0", "true", "yes", NULL};
    size_t column = 0;
    if (!smi_sheet_find(table, "synthetic", &column))
        return false;
    for (size_t row = 0; row < smi_sheet_rows(table); row++)
        if (smi_text_is_any(smi_text_of(smi_sheet_text(table, row, column)), yes))
            return true;
    return false;
}

bool smi_sheet_is_summary(const char *name)
{
    static const char *const summaries[] = {"total", "sum", "mean", "average", NULL};
    return smi_text_is_any(smi_text_of(name), summaries);
}
