/* What the cells of a row of delimited text stand for. */
#include "io/delimited/rows.h"

#include "core/text/number.h"

#include <stdio.h>

/* The date may stand in the cell before. */
static bool parse_time(smi_clock *clock, smi_text before, smi_text cell, double *out)
{
    smi_clock_time time;
    if (!smi_parse_clock(cell, &time))
        return false;
    if (!time.dated && before.begin)
        smi_add_date(before, &time);
    return smi_clock_advance(clock, &time, out);
}

/* How R, spreadsheets, databases and Windows' C library write a missing value. */
static bool says_missing(smi_text cell)
{
    static const char *const words[] = {"NA",      "N/A",       "#N/A", "#NV",  "#I/T",
                                        "#N/D",    "#N/B",      "null", "None", "-1.#IND",
                                        "1.#QNAN", "-nan(ind)", NULL};
    return smi_text_is_any(cell, words);
}

static bool parse_value(const smi_text_layout *layout, smi_text cell, double *out)
{
    if (smi_parse_number(cell, layout->decimal, out) ||
        smi_parse_grouped(cell, layout->decimal, out))
        return true;
    if (says_missing(cell)) {
        *out = NAN;
        return true;
    }
    /* 1,405 is as plain as 1,405.0 once the decimal mark is certain. */
    char whole[SMI_NUMBER_SIZE];
    return layout->grouped && smi_text_size(cell) + sizeof ".0" <= sizeof whole &&
           snprintf(whole, sizeof whole, "%.*s%c0", SMI_SHOW(cell), layout->decimal) ==
               (int)smi_text_size(cell) + 2 &&
           smi_parse_grouped(smi_text_of(whole), layout->decimal, out);
}

bool smi_read_value(const smi_text_layout *layout, smi_clock *clock, smi_text before, smi_text cell,
                    double *out)
{
    *out = NAN;
    return cell.begin == cell.end ||
           (clock ? parse_time(clock, before, cell, out) : parse_value(layout, cell, out));
}

bool smi_find_stray_value(const smi_text_reader *reader, smi_text rest, smi_text *cell)
{
    const smi_text_layout *layout = &reader->layout;
    for (size_t c = layout->columns; smi_next_cell(&rest, layout->delimiter, cell); c++) {
        const smi_cell_kind kind = smi_cell_kind_of(*cell);
        if (kind == SMI_CELL_TEXT)
            break;
        if (kind != SMI_CELL_EMPTY && c >= reader->named)
            return true;
    }
    return false;
}
