/*
 * Headers take every form, but data is regular. So the layout is learnt from the end of a sample of
 * lines, and the data starts at the first line that fits it.
 */
#include "io/delimited/layout.h"

#include "core/base.h"
#include "core/text/number.h"
#include "io/delimited/sample.h"
#include "io/read.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A line fits if it has a value where the layout does, and no text there or in a leading blank. */
static bool fits(const smi_text_layout *layout, smi_text line)
{
    bool leading = true;
    size_t values = 0;
    size_t c = 0;
    for (smi_text cell; c < layout->columns && smi_next_cell(&line, layout->delimiter, &cell);
         c++) {
        const smi_cell_kind kind = smi_cell_kind_of(cell);
        leading = leading && layout->kinds[c] == SMI_CELL_EMPTY;
        if (kind == SMI_CELL_TEXT && (leading || smi_holds_value(layout->kinds[c])))
            return false;
        values += smi_holds_value(kind) && smi_holds_value(layout->kinds[c]);
    }
    return values > 1 || (values == 1 && c == layout->columns);
}

static void learn_kinds(smi_text_layout *layout, smi_text line)
{
    smi_text cell;
    for (size_t c = 0; smi_next_cell(&line, layout->delimiter, &cell); c++) {
        layout->kinds[c] = smi_cell_kind_of(cell);
        layout->columns = smi_holds_value(layout->kinds[c]) ? c + 1 : layout->columns;
    }
}

/* The model line may have an empty or a bad cell. A column holds values if most of its cells do. */
static sm_status learn_from_all(smi_text_layout *layout, const smi_text_sample *lines, size_t first,
                                sm_error *error)
{
    size_t unsure = layout->cells;
    while (unsure > 0 && smi_holds_value(layout->kinds[unsure - 1]))
        unsure--;
    smi_census *columns = smi_alloc(layout->cells, sizeof *columns);
    SMI_NEED(columns, error);
    for (size_t i = first; i < lines->count; i++) {
        smi_text line = lines->lines[i].text;
        smi_text cell;
        for (size_t c = 0; c < unsure && smi_next_cell(&line, layout->delimiter, &cell); c++) {
            const smi_cell_kind kind = smi_cell_kind_of(cell);
            columns[c].values += kind == SMI_CELL_NUMBER;
            columns[c].texts += kind == SMI_CELL_TEXT;
        }
    }
    for (size_t c = 0; c < layout->cells; c++) {
        /* Text in a first column that is otherwise empty is a header that LabVIEW repeats. */
        if (smi_holds_value(layout->kinds[c]) ||
            columns[c].values + (c > 0 ? columns[c].texts : 0) == 0)
            continue;
        layout->kinds[c] = columns[c].values > columns[c].texts ? SMI_CELL_NUMBER : SMI_CELL_TEXT;
        if (layout->kinds[c] == SMI_CELL_NUMBER)
            layout->columns = smi_max(layout->columns, c + 1);
    }
    free(columns);
    return SM_OK;
}

static bool repeats(const smi_text_sample *lines, size_t index)
{
    return smi_text_equals(lines->lines[index].text, lines->lines[index + 1].text);
}

/* A first row with a bad cell must be refused as data, not passed over as a header. */
static bool is_damaged_row(const smi_text_layout *layout, const smi_text_sample *lines,
                           size_t index)
{
    smi_text line = lines->lines[index].text;
    const smi_census counts = smi_count_cells(line, layout->delimiter);
    /* Rows of ERR or N/A come in runs; rows of names do not. */
    if (counts.cells >= layout->columns &&
        (repeats(lines, index) || (index > 0 && repeats(lines, index - 1))))
        return true;
    if (counts.cells < layout->columns || counts.texts != 1 || counts.values == 0)
        return false;
    smi_text first;
    smi_next_cell(&line, layout->delimiter, &first);
    if (smi_holds_value(smi_cell_kind_of(first)) ||
        (first.begin < first.end && smi_is_digit(*first.begin)))
        return true;
    /* "offset,0.1,0.2" belongs to a header, unless it stands right under the columns' names. */
    if (index == 0 || smi_is_time_name(first))
        return false;
    smi_text above = lines->lines[index - 1].text;
    const smi_census names = smi_count_cells(above, layout->delimiter);
    smi_next_cell(&above, layout->delimiter, &first);
    return names.values == 0 && names.cells == counts.cells &&
           (smi_is_time_name(first) || names.texts > 2 ||
            memchr(first.begin, '[', smi_text_size(first)));
}

/*
 * pandas names the columns of an array 0, 1, 2 and so on, and loggers use their sensors' numbers.
 * Either is a row of whole numbers above decimals that are nothing like it.
 */
static bool numbers_the_columns(const smi_text_layout *layout, smi_text line, smi_text next)
{
    size_t count = 0;
    bool counting = true;
    bool serial = true;
    const bool decimals = memchr(next.begin, '.', smi_text_size(next)) != NULL;
    smi_text below;
    for (smi_text cell; smi_next_cell(&line, layout->delimiter, &cell) &&
                        smi_next_cell(&next, layout->delimiter, &below);) {
        double value = 0.0;
        double sample_value = 0.0;
        if (cell.begin == cell.end)
            continue;
        if (memchr(cell.begin, '.', smi_text_size(cell)) || !smi_parse_number(cell, '.', &value))
            return false;
        smi_parse_number(below, '.', &sample_value);
        counting = counting && value == (double)count;
        serial = serial && value >= 1000.0 && value > 10.0 * fabs(sample_value);
        count++;
    }
    return decimals && count > 0 && (serial || (counting && count > 1));
}

static double first_value(const smi_text_layout *layout, smi_text line)
{
    smi_text cell;
    double value = NAN;
    if (smi_next_cell(&line, layout->delimiter, &cell))
        smi_parse_number(cell, '.', &value);
    return value;
}

/* A row such as 0,1 is data after all if names stand above it, or if a time runs on from it. */
static bool is_surely_data(const smi_text_layout *layout, const smi_text_sample *lines,
                           size_t index)
{
    if (index + 2 >= lines->count)
        return true;
    const smi_census above = index > 0
                                 ? smi_count_cells(lines->lines[index - 1].text, layout->delimiter)
                                 : (smi_census){0};
    const double start = first_value(layout, lines->lines[index].text);
    const double step = first_value(layout, lines->lines[index + 1].text) - start;
    const double two_steps = first_value(layout, lines->lines[index + 2].text) - start;
    return (above.texts >= layout->columns && layout->columns > 1) ||
           fabs(two_steps / step - 2.0) < 0.01;
}

static size_t find_first_row(const smi_text_layout *layout, const smi_text_sample *lines,
                             size_t model)
{
    size_t first = 0;
    while (first < model && !fits(layout, lines->lines[first].text))
        first++;
    if (!is_surely_data(layout, lines, first) &&
        numbers_the_columns(layout, lines->lines[first].text, lines->lines[first + 1].text))
        return first + 1;
    while (first > 0 && is_damaged_row(layout, lines, first - 1))
        first--;
    return first;
}

static sm_status study(const smi_text_sample *lines, const smi_table *table, smi_text_layout *out,
                       sm_error *error)
{
    const sm_read_options *options = table->options;
    smi_census counts = {0};
    size_t model = 0;
    if (lines->count > 0) {
        out->delimiter = options->delimiter;
        if (!out->delimiter)
            out->delimiter = smi_choose_delimiter(lines);
        model = smi_best_line(lines, out->delimiter, &counts);
    }
    if (counts.values == 0)
        return SMI_FAIL(error, SM_EDATA,
                        "%s: no rows of numbers were found; if it is a record, see --delimiter and "
                        "--skip-lines",
                        table->file_name);
    out->kinds = smi_alloc(counts.cells, sizeof *out->kinds);
    SMI_NEED(out->kinds, error);
    out->cells = counts.cells;
    learn_kinds(out, lines->lines[model].text);
    SMI_TRY(learn_from_all(out, lines, find_first_row(out, lines, model), error));
    const size_t first = find_first_row(out, lines, model);

    if (!options->delimiter && options->decimal != '.') {
        smi_count_columns(out, lines, first, options->decimal == ',');
        if (smi_has_split_numbers(out, lines, first))
            return SMI_FAIL(
                error, SM_EDATA,
                "%s:%zu: commas seem to mark both decimals and columns; export the file "
                "with semicolons, or give --decimal point if all are whole numbers",
                table->file_name, lines->lines[first].before.number + 1);
    }
    out->decimal = options->decimal;
    out->grouped = options->decimal != '\0';
    if (!options->decimal)
        smi_choose_decimal(out, lines, first);
    out->data = lines->lines[first].before;
    return SM_OK;
}

sm_status smi_find_layout(smi_text text, const smi_table *table, smi_text_layout *out,
                          sm_error *error)
{
    *out = (smi_text_layout){0};
    smi_lines rest = smi_lines_of(text);
    for (smi_text line; rest.number < table->options->skip_lines && smi_lines_next(&rest, &line);)
        continue;
    smi_text_sample lines = {.lines = smi_alloc(SMI_SAMPLE_LINES, sizeof(smi_sample_line))};
    SMI_NEED(lines.lines, error);
    sm_status status = smi_take_sample(rest, table, &lines, error);
    if (status == SM_OK)
        status = study(&lines, table, out, error);
    out->header = (smi_text){rest.rest.begin, out->data.rest.begin};
    free(lines.lines);
    return status;
}
