/* What the lines above the data say: names, units and the sample rate. */
#include "io/delimited/header.h"

#include "core/units.h"
#include "io/read.h"

#include <string.h>

static bool is_known_unit(smi_text text)
{
    static const char *const others[] = {"-",      "V",    "mV",   "Volts",       "Pa", "kPa",
                                         "MPa",    "deg",  "rad",  "rad/s",       "°C", "TS",
                                         "counts", "µm/m", "um/m", "microstrain", NULL};
    return smi_find_unit(text) || smi_text_is_any(text, others);
}

/* Splits "sway [g]" and "sway (g)". Round brackets hold much else, so their unit must be known. */
static smi_heading split_heading(smi_text text)
{
    const smi_heading whole = {text, {text.end, text.end}};
    if (text.begin == text.end || (text.end[-1] != ']' && text.end[-1] != ')'))
        return whole;
    const bool square = text.end[-1] == ']';
    const char *open = text.end - 1;
    while (open > text.begin && *open != (square ? '[' : '('))
        open--;
    if (*open != (square ? '[' : '('))
        return whole;
    const smi_text unit = smi_text_trim((smi_text){open + 1, text.end - 1});
    if (square ? smi_cell_kind_of(unit) == SMI_CELL_NUMBER
               : !is_known_unit(unit) && !memchr(unit.begin, '/', smi_text_size(unit)))
        return whole;
    return (smi_heading){smi_text_trim((smi_text){text.begin, open}), unit};
}

/* A name from a row. Where spaces part the columns, a unit in brackets belongs to the name. */
static bool next_name(smi_text *row, char delimiter, smi_text *name)
{
    if (!smi_next_cell(row, delimiter, name))
        return false;
    smi_text rest = *row;
    smi_text next;
    if (delimiter == ' ' && smi_next_cell(&rest, ' ', &next) &&
        (smi_text_starts(next, "[") || smi_text_starts(next, "("))) {
        name->end = next.end;
        *row = rest;
    }
    return true;
}

static smi_text cell_at(smi_text line, char delimiter, size_t column)
{
    smi_text cell = {0};
    for (size_t c = 0; c <= column; c++)
        if (!smi_next_cell(&line, delimiter, &cell))
            return smi_text_of("");
    return cell;
}

static smi_text listed_unit(const smi_text_header *header, char delimiter, smi_text name)
{
    smi_lines lines = header->channel_list;
    smi_text line;
    for (size_t i = 0; i < SMI_MOST_CHANNELS && smi_lines_next(&lines, &line); i++) {
        const smi_text listed = cell_at(line, delimiter, 0);
        if (smi_text_equals(listed, name))
            return cell_at(line, delimiter, header->unit_column);
    }
    return smi_text_of("");
}

smi_heading smi_next_heading(smi_text_header *header, char delimiter)
{
    smi_text cell;
    if (header->names_skip_date) {
        header->names_skip_date = false;
        return (smi_heading){smi_text_of(""), smi_text_of("")};
    }
    smi_heading heading =
        split_heading(next_name(&header->names, delimiter, &cell) ? cell : smi_text_of(""));
    if (smi_next_cell(&header->units, delimiter, &cell) && cell.begin < cell.end &&
        !smi_text_is(cell, "-")) {
        const smi_heading bracketed = split_heading(cell);
        heading.unit = bracketed.name.begin == bracketed.name.end ? bracketed.unit : cell;
    }
    if (header->unit_column > 0 && heading.unit.begin == heading.unit.end)
        heading.unit = listed_unit(header, delimiter, heading.name);
    if (smi_text_is(heading.unit, "-"))
        heading.unit.end = heading.unit.begin;
    return heading;
}

char *smi_heading_string(smi_text text)
{
    /* An apostrophe is how a CSV file keeps a spreadsheet from running a name. */
    if (smi_text_size(text) > 1 && *text.begin == '\'' && strchr("=+-@", text.begin[1]))
        text.begin++;
    char *string = smi_input_string(text);
    if (!string)
        return NULL;
    char *to = string;
    for (const char *from = string; *from; from++) {
        from += from[0] == '"' && from[1] == '"';
        from += from[0] == '\r' && from[1] == '\n';
        *to++ = *from;
        if (*from == '\r' || *from == '\n')
            to[-1] = ' ';
    }
    while (to > string && to[-1] == ' ')
        to--;
    *to = '\0';
    return string;
}

typedef struct {
    bool spans;      /* it has a cell for every column, give or take a leading blank and a remark */
    bool skips_date; /* spaces part the date from the time, but one name stands for both */
    bool has_time;   /* one is a name for the time, and none is a time */
    bool has_units;  /* at least half are units, or the first is one of time */
} row_traits;

static row_traits traits_of(const smi_text_layout *layout, smi_text row)
{
    size_t filled = 0;
    size_t units = 0;
    size_t nonempty = 0;
    size_t c = 0;
    bool has_time = false;
    bool has_clock = false;
    bool time_unit_first = false;
    smi_text copy = row;
    for (smi_text cell; smi_next_cell(&copy, layout->delimiter, &cell);) {
        const smi_heading heading = split_heading(cell);
        units +=
            heading.name.begin == heading.name.end ? cell.begin < cell.end : is_known_unit(cell);
        const smi_unit *unit = smi_find_unit(cell);
        if (nonempty == 0)
            time_unit_first = unit ? unit->dimension == SMI_TIME : smi_text_is(cell, "TS");
        nonempty += cell.begin < cell.end;
    }
    size_t wanted = 0;
    for (size_t i = 0; i < layout->columns; i++)
        wanted += smi_holds_value(layout->kinds[i]);
    for (smi_text cell; next_name(&row, layout->delimiter, &cell); c++) {
        filled += c < layout->columns && smi_holds_value(layout->kinds[c]) && cell.begin < cell.end;
        has_time = has_time || smi_is_time_name(split_heading(cell).name);
        has_clock = has_clock || smi_cell_kind_of(cell) == SMI_CELL_CLOCK;
    }
    /* Where spaces part the columns, any title has cells enough. */
    const bool fitting = layout->delimiter == ' ' ? c == layout->columns : c >= layout->columns;
    const bool skips_date = layout->delimiter == ' ' && has_time && c + 1 == layout->columns &&
                            layout->kinds[0] == SMI_CELL_TEXT && layout->kinds[1] == SMI_CELL_CLOCK;
    return (row_traits){skips_date || (fitting && 2 * filled > wanted - (wanted == 2 && has_time)),
                        skips_date, has_time && !has_clock,
                        time_unit_first || (units > 0 && 2 * units >= nonempty)};
}

/* SensorConnect lists the channels above the data, with their rates and units. */
static bool lists_channels(smi_text line, char delimiter, smi_text_header *header, size_t *rate)
{
    smi_text cell;
    if (!smi_next_cell(&line, delimiter, &cell) || !smi_text_is(cell, "Channel"))
        return false;
    for (size_t c = 1; smi_next_cell(&line, delimiter, &cell); c++) {
        *rate = smi_text_is(cell, "SampleRate") ? c : *rate;
        header->unit_column = smi_text_is(cell, "UnitSymbol") ? c : header->unit_column;
    }
    return header->unit_column > 0;
}

smi_text_header smi_read_header(const smi_text_layout *layout)
{
    smi_text_header header = {.facts.labview =
                                  smi_text_starts(layout->header, "LabVIEW Measurement")};
    smi_text labview_units = {0};
    bool names_have_time = false;
    bool follows_names = false;
    size_t rate_column = 0;
    smi_lines lines = smi_lines_of(layout->header);
    for (smi_text line; smi_next_row(&lines, &line);) {
        if (smi_is_blank_line(line))
            continue;
        if (smi_text_starts(cell_at(line, '\0', 0), SMI_SYNTHETIC_MARK) ||
            smi_text_starts(cell_at(line, layout->delimiter, 0), SMI_SYNTHETIC_MARK)) {
            header.synthetic = true;
            continue;
        }
        /* "#,time,x" names its first column #; "# time,x" is a remark that names the columns. */
        const smi_text bare = {line.begin + smi_comment_mark(line), line.end};
        const bool remark = bare.begin != line.begin;
        if (layout->delimiter == ' ' || bare.begin == bare.end || *bare.begin != layout->delimiter)
            line = bare;
        const bool states_rate = smi_note_facts(line, layout->delimiter, &header.facts);
        if (rate_column > 0 && header.channel_list.rest.begin == line.begin) {
            smi_note_rate(cell_at(line, layout->delimiter, rate_column), &header.facts);
        } else if (header.unit_column == 0 &&
                   lists_channels(line, layout->delimiter, &header, &rate_column)) {
            header.channel_list = lines;
        }
        if (smi_text_starts(line, "Y_Unit_Label"))
            labview_units = line;

        /* The names are the last row that could be; but one that names the time beats any other. */
        const row_traits traits = traits_of(layout, line);
        const bool names =
            traits.spans && !states_rate && (traits.has_time || !names_have_time) &&
            !(remark && header.names.begin && !traits.has_time && layout->columns == 1);
        header.names_misfit =
            traits.has_time && !states_rate && !memchr(line.begin, ':', smi_text_size(line));
        if (follows_names && traits.has_units && (!traits.has_time || names_have_time)) {
            header.units = line;
            follows_names = false;
        } else if (names) {
            header.names = line;
            header.names_skip_date = traits.skips_date;
            header.units = (smi_text){0};
            names_have_time = traits.has_time;
            follows_names = true;
        } else {
            follows_names = false;
        }
    }
    if (header.unit_column > 0 && header.names.begin > header.channel_list.rest.begin)
        header.channel_list.rest.end = header.names.begin;
    if (labview_units.begin)
        header.units = labview_units;
    return header;
}
