#include "io/delimited/rows.h"

#include "core/base.h"

#include <stdlib.h>
#include <string.h>

/* Enough rows that their numbers of decimals do not agree by chance. */
#define FEWEST_COMPARED 32
#define MOST_COMPARED 256

static sm_status bad_cell(const smi_text_reader *reader, size_t column, smi_text cell,
                          sm_error *error)
{
    smi_text_header header = reader->header;
    smi_heading heading = smi_next_heading(&header, reader->layout.delimiter);
    for (size_t c = 0; c < column; c++)
        heading = smi_next_heading(&header, reader->layout.delimiter);
    if (memchr(cell.begin, '\0', smi_text_size(cell)))
        return SMI_FAIL(error, SM_EDATA, "the line holds NUL bytes, as a power cut leaves them");
    smi_set_error(error, SM_EDATA, "\"%.*s\" is not a %s", SMI_SHOW(cell),
                  reader->layout.kinds[column] == SMI_CELL_CLOCK
                      ? "time like those above it; see --date-order"
                  : smi_cell_kind_of(cell) == SMI_CELL_NUMBER
                      ? "number with the decimal mark that the rest of the file has; see --decimal"
                      : "number");
    if (heading.name.begin < heading.name.end)
        smi_prefix_error(error, "column \"%.*s\": ", SMI_SHOW(heading.name));
    else
        smi_prefix_error(error, "column %zu: ", column + 1);
    return SM_EDATA;
}

/* Where spaces part the columns, AM or PM stands in the next cell. */
static smi_text with_half_of_day(smi_text cell, smi_text rest)
{
    smi_text next;
    if (smi_next_cell(&rest, ' ', &next) && (smi_text_is(next, "AM") || smi_text_is(next, "PM")))
        cell.end = next.end;
    return cell;
}

static sm_status parse_row(const smi_text_reader *reader, smi_text line, sm_error *error)
{
    const smi_text_layout *layout = &reader->layout;
    smi_clock *clock = reader->clocks;
    size_t column = 0;
    smi_text cell;
    smi_text remark = {NULL, NULL};
    for (size_t c = 0; c < layout->columns; c++) {
        if (!smi_next_cell(&line, layout->delimiter, &cell))
            return SMI_FAIL(error, SM_EDATA, "the row ends after %zu of its %zu columns", c,
                            layout->columns);
        if (!smi_holds_value(layout->kinds[c])) {
            remark = cell;
            continue;
        }
        const bool timed = layout->kinds[c] == SMI_CELL_CLOCK;
        if (timed && layout->delimiter == ' ')
            cell = with_half_of_day(cell, line);
        double *value = smi_stored_value(reader, reader->rows, column++);
        if (!smi_read_value(layout, timed ? clock++ : NULL, remark, cell, value))
            return bad_cell(reader, c, cell, error);
        if (isnan(*value))
            reader->table->has_lost_cells = true;
    }
    if (smi_find_stray_value(reader, line, &cell))
        return SMI_FAIL(error, SM_EDATA, "\"%.*s\" follows the %zu columns that other rows have",
                        SMI_SHOW(cell), layout->columns);
    return SM_OK;
}

static sm_status add_row(smi_text_reader *reader, smi_text line, size_t number, sm_error *error)
{
    SMI_TRY(smi_reserve_rows(reader, reader->rows + 1, error));
    const sm_status status = parse_row(reader, line, error);
    if (status == SM_OK)
        return smi_keep_rows(reader, number, 1, error);
    smi_prefix_error(error, "%s:%zu: ", reader->table->file_name, number);
    return status;
}

static bool starts_with_text(smi_text line, char delimiter)
{
    smi_text cell;
    return smi_next_cell(&line, delimiter, &cell) && cell.begin < cell.end &&
           !smi_is_digit(*cell.begin) && smi_cell_kind_of(cell) == SMI_CELL_TEXT;
}

/* Files that were put one after another each bring their names and units. */
static bool repeats_header(smi_text_reader *reader, smi_text line)
{
    if (smi_text_starts(line, "\xef\xbb\xbf"))
        line.begin += 3;
    if (!smi_text_equals(line, reader->header.names) &&
        !smi_text_equals(line, reader->header.units))
        return false;
    smi_warn(&reader->warnings, "the header is repeated among the rows, and is skipped there");
    return true;
}

/* How many digits end a line after a decimal mark; 0 if it ends otherwise. */
static size_t last_decimals(smi_text line, char decimal)
{
    const char *at = line.end;
    while (at > line.begin && smi_is_digit(at[-1]))
        at--;
    return at > line.begin && at[-1] == decimal ? (size_t)(line.end - at) : 0;
}

/* A last line with no end is cut off if it has fewer decimals than all the rows before it. */
static bool is_cut_short(const smi_text_reader *reader, smi_text line)
{
    const smi_text_layout *layout = &reader->layout;
    if (reader->rows < FEWEST_COMPARED)
        return false;
    size_t usual = 0;
    smi_text before = {layout->data.rest.begin, line.begin};
    for (size_t i = 0; i < smi_min(reader->rows, MOST_COMPARED); i++) {
        while (before.end > before.begin && (before.end[-1] == '\n' || before.end[-1] == '\r'))
            before.end--;
        const size_t decimals = last_decimals(before, layout->decimal);
        if (i > 0 && decimals != usual)
            return false;
        usual = decimals;
        while (before.end > before.begin && before.end[-1] != '\n' && before.end[-1] != '\r')
            before.end--;
    }
    return last_decimals(line, layout->decimal) < usual;
}

/* Whether a line that is no row, and all after it, may be left out: a footer, or a cut-off row. */
static bool ends_the_data(smi_text_reader *reader, smi_text line, smi_lines rest)
{
    const char delimiter = reader->layout.delimiter;
    const size_t number = rest.number;
    if (line.end == rest.rest.end) {
        smi_warn(&reader->warnings, "the unfinished last line, %zu, was dropped", number);
        return true;
    }
    if (reader->width == 1 || !smi_holds_value(reader->layout.kinds[0]))
        return false;
    do {
        if (!smi_is_blank_line(line) && !starts_with_text(line, delimiter))
            return false;
    } while (smi_lines_next(&rest, &line));
    smi_warn(&reader->warnings, "the text from line %zu on is taken as a footer", number);
    return true;
}

/* Whether a line starts as a row of the header does and has as many cells, but other ones. */
static bool is_other_row(smi_text line, smi_text row, char delimiter)
{
    const smi_text name = smi_next_heading(&(smi_text_header){.names = line}, delimiter).name;
    if (!row.begin || name.begin == name.end ||
        !smi_text_equals(name, smi_next_heading(&(smi_text_header){.names = row}, delimiter).name))
        return false;
    bool other = false;
    smi_text cell;
    for (smi_text own; smi_next_cell(&line, delimiter, &own);) {
        if (!smi_next_cell(&row, delimiter, &cell))
            return false;
        other = other || !smi_text_equals(own, cell);
    }
    return other && !smi_next_cell(&row, delimiter, &cell);
}

/* A header among the rows may start another recording, of other channels or at another rate. */
static sm_status check_inner_header(smi_text_reader *reader, smi_text line, size_t number,
                                    sm_error *error)
{
    const smi_text_header *header = &reader->header;
    const char delimiter = reader->layout.delimiter;
    line.begin += smi_comment_mark(line);
    if (is_other_row(line, header->names, delimiter) ||
        (header->facts.labview && is_other_row(line, header->units, delimiter)))
        return SMI_FAIL(error, SM_EDATA,
                        "%s:%zu: a second header gives other names or units; split the file there",
                        reader->table->file_name, number);
    smi_text_facts facts = {0};
    if (!reader->rate_changed && header->facts.sample_rate_hz > 0.0 &&
        smi_note_facts(line, delimiter, &facts) &&
        fabs(facts.sample_rate_hz / header->facts.sample_rate_hz - 1.0) > 0.01) {
        reader->rate_changed = true;
        smi_warn(&reader->warnings,
                 "line %zu states %g Hz, unlike the header's %g Hz, and is ignored; if the rate "
                 "changes, split the file there",
                 number, facts.sample_rate_hz, header->facts.sample_rate_hz);
    }
    return SM_OK;
}

/* LabVIEW may repeat a header before each block of rows; it ends with the row of names. */
static sm_status skip_labview_header(smi_text_reader *reader, smi_lines *lines, sm_error *error)
{
    for (smi_text line; smi_lines_next(lines, &line);) {
        SMI_TRY(check_inner_header(reader, line, lines->number, error));
        if (smi_text_starts(line, "X_Value"))
            break;
    }
    return SM_OK;
}

/* Each line that the blocks' quick reading stops at is dealt with here. */
static sm_status read_lines(smi_text_reader *reader, smi_text_blocks *blocks, sm_error *error)
{
    smi_lines lines = reader->layout.data;
    size_t skipped = 0;
    for (smi_text line; smi_next_row(&lines, &line);) {
        if (smi_text_size(line) > SMI_LONGEST_LINE)
            return smi_refuse_long_line(reader->table, lines.number, error);
        if (reader->rows > SMI_MOST_CHANNELS && reader->width > SMI_MOST_CHANNELS)
            break; /* too many channels either way, for the caller to say */
        if (smi_comment_mark(line) || smi_is_blank_line(line)) {
            SMI_TRY(check_inner_header(reader, line, lines.number, error));
            skipped = skipped > 0 ? skipped : lines.number;
            continue;
        }
        if (reader->header.facts.labview && smi_text_starts(line, "Channels")) {
            SMI_TRY(skip_labview_header(reader, &lines, error));
            skipped = reader->table->skipped_line;
            continue;
        }
        const sm_status status = line.end == lines.rest.end && is_cut_short(reader, line)
                                     ? SM_EDATA
                                     : add_row(reader, line, lines.number, error);
        if (status == SM_EDATA && repeats_header(reader, line))
            continue;
        if (status == SM_EDATA && reader->rows > 0 && ends_the_data(reader, line, lines))
            return SM_OK;
        if (status == SM_EDATA)
            SMI_TRY(check_inner_header(reader, line, lines.number, error));
        SMI_TRY(status);
        reader->table->skipped_line = skipped;
        SMI_TRY(smi_read_blocks(blocks, &lines, error));
    }
    return SM_OK;
}

sm_status smi_read_rows(smi_text_reader *reader, sm_error *error)
{
    SMI_TRY(smi_reserve_likely_rows(reader, error));
    smi_text_blocks *blocks = smi_text_blocks_new(reader);
    const sm_status status = blocks ? read_lines(reader, blocks, error) : SMI_NO_MEMORY(error);
    free(blocks);
    return status;
}
