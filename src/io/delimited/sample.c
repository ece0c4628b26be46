#include "io/delimited/sample.h"

#include "core/base.h"
#include "core/text/decimal.h"
#include "core/text/number.h"

#include <string.h>

#define TAIL_LINES 12
#define COLUMNS_LOOKED_AT 64
#define SAMPLE_BYTES ((size_t)1 << 20) /* past these, a line or two more will do */

smi_census smi_count_cells(smi_text line, char delimiter)
{
    smi_census counts = {0};
    for (smi_text cell; smi_next_cell(&line, delimiter, &cell); counts.cells++) {
        const smi_cell_kind kind = smi_cell_kind_of(cell);
        counts.values += smi_holds_value(kind);
        counts.texts += kind == SMI_CELL_TEXT;
    }
    return counts;
}

sm_status smi_refuse_long_line(const smi_table *table, size_t number, sm_error *error)
{
    return SMI_FAIL(error, SM_EDATA, "%s:%zu: the line is longer than the limit of %zu MiB",
                    table->file_name, number, SMI_LONGEST_LINE >> 20);
}

sm_status smi_take_sample(smi_lines lines, const smi_table *table, smi_text_sample *out,
                          sm_error *error)
{
    size_t bytes = 0;
    size_t most = SMI_SAMPLE_LINES;
    smi_lines before = lines;
    for (smi_text line; out->count < most && smi_next_row(&lines, &line); before = lines) {
        if (smi_text_size(line) > SMI_LONGEST_LINE)
            return smi_refuse_long_line(table, lines.number, error);
        if (smi_is_blank_line(line) || smi_comment_mark(line))
            continue;
        out->lines[out->count++] = (smi_sample_line){line, before};
        bytes += smi_text_size(line);
        most = bytes > SAMPLE_BYTES ? smi_min(most, out->count + 2) : most;
    }
    out->tail = out->count - smi_min(out->count, TAIL_LINES);
    return SM_OK;
}

size_t smi_best_line(const smi_text_sample *lines, char delimiter, smi_census *counts)
{
    size_t best = lines->tail;
    *counts = smi_count_cells(lines->lines[best].text, delimiter);
    for (size_t i = best + 1; i < lines->count; i++) {
        const smi_census other = smi_count_cells(lines->lines[i].text, delimiter);
        if (other.values > 0 &&
            (counts->values == 0 || other.values + counts->texts >= counts->values + other.texts)) {
            best = i;
            *counts = other;
        }
    }
    return best;
}

char smi_choose_delimiter(const smi_text_sample *lines)
{
    /* These are never part of a number or a date, so if they part numbers they are it. */
    smi_census counts;
    for (const char *sure = ";\t|"; *sure; sure++) {
        smi_best_line(lines, *sure, &counts);
        if (counts.cells > 1 && counts.values > 0 && (counts.values > 1 || *sure != '\t'))
            return *sure;
    }
    char best = ' ';
    smi_census best_counts = {0};
    for (const char *other = "\t, "; *other; other++) {
        smi_best_line(lines, *other, &counts);
        if (counts.values > 0 &&
            (best_counts.values == 0 ||
             counts.values + best_counts.texts > best_counts.values + counts.texts)) {
            best = *other;
            best_counts = counts;
        }
    }
    return best;
}

void smi_count_columns(smi_text_layout *layout, const smi_text_sample *lines, size_t first,
                       bool sure)
{
    if (layout->delimiter != ',' || layout->columns != 2)
        return;
    const size_t names = first > 0 ? smi_count_cells(lines->lines[first - 1].text, ',').cells : 0;
    sure = sure || names == 1;
    for (size_t i = first; i < lines->count; i++) {
        const smi_text line = smi_text_trim(lines->lines[i].text);
        double value = 0.0;
        if (!smi_parse_number(line, ',', &value))
            return;
        const char *comma = memchr(line.begin, ',', smi_text_size(line));
        sure = sure || smi_text_starts(line, "-0,") ||
               (comma && line.end - comma > 2 && comma[1] == '0');
    }
    layout->maybe_one_column = !sure && names != 2;
    if (sure) {
        layout->delimiter = ';';
        layout->columns = layout->cells = 1;
    }
}

bool smi_has_split_numbers(const smi_text_layout *layout, const smi_text_sample *lines,
                           size_t first)
{
    bool negative_zero = false;
    for (size_t i = first; layout->delimiter == ',' && i < lines->count; i++) {
        smi_text line = lines->lines[i].text;
        for (smi_text cell; smi_next_cell(&line, ',', &cell);) {
            if (memchr(cell.begin, '.', smi_text_size(cell)))
                return false;
            negative_zero = negative_zero || smi_text_is(cell, "-0");
        }
    }
    const smi_census names =
        first > 0 ? smi_count_cells(lines->lines[first - 1].text, ',') : (smi_census){0};
    return layout->delimiter == ',' && layout->columns > 2 && names.cells < layout->columns &&
           (negative_zero || (names.texts > 1 && layout->columns + 1 >= 2 * names.texts));
}

/* Whether the mark has three digits after it wherever it stands, and a column has 987 by 1.012. */
static bool marks_thousands(char mark, char delimiter, const smi_text_sample *lines, size_t first)
{
    bool hundreds[COLUMNS_LOOKED_AT] = {false};
    bool thousands[COLUMNS_LOOKED_AT] = {false};
    bool both = false;
    /* Only between quotes can a cell hold the delimiter. */
    const smi_text all = {lines->lines[first].text.begin, lines->lines[lines->count - 1].text.end};
    if (!memchr(all.begin, mark == delimiter ? '"' : mark, smi_text_size(all)))
        return false;
    for (size_t i = first; i < lines->count; i++) {
        smi_text line = lines->lines[i].text;
        smi_text cell;
        for (size_t c = 0; c < COLUMNS_LOOKED_AT && smi_next_cell(&line, delimiter, &cell); c++) {
            double value = 0.0;
            bool may_group = false;
            if (!smi_parse_number(cell, mark, &value))
                continue;
            const bool marked = smi_mark_of(cell, &may_group) == mark;
            if (marked && !may_group)
                return false;
            thousands[c] = thousands[c] || (marked && fabs(value) < 10.0);
            hundreds[c] = hundreds[c] || (!marked && fabs(value) >= 100.0 && fabs(value) < 999.0);
            both = both || (thousands[c] && hundreds[c]);
        }
    }
    return both;
}

void smi_choose_decimal(smi_text_layout *layout, const smi_text_sample *lines, size_t first)
{
    for (const char *mark = ".,"; *mark; mark++)
        if (marks_thousands(*mark, layout->delimiter, lines, first)) {
            layout->grouped = true;
            layout->decimal = *mark == '.' ? ',' : '.';
            return;
        }
    size_t points = 0;
    size_t commas = 0;
    size_t like_thousands = 0;
    for (size_t i = first; i < lines->count; i++) {
        smi_text line = lines->lines[i].text;
        for (smi_text cell; smi_next_cell(&line, layout->delimiter, &cell);) {
            if (smi_cell_kind_of(cell) != SMI_CELL_NUMBER)
                continue;
            const char *comma = memchr(cell.begin, ',', smi_text_size(cell));
            const char *point = memchr(cell.begin, '.', smi_text_size(cell));
            points += point && (!comma || comma < point);
            commas += comma && (!point || point < comma);
            like_thousands += comma && !point && cell.end - comma == 4 &&
                              !smi_text_starts(cell, "0") && !smi_text_starts(cell, "-0");
        }
    }
    layout->maybe_thousands = commas > 0 && like_thousands == commas;
    layout->decimal = commas > points && !(layout->maybe_thousands && points > 0) ? ',' : '.';
}
