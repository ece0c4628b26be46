/* Reading delimited text under a header block: CSV, LabVIEW's LVM and loggers' exports. */
#include "io/reader.h"

#include "core/base.h"
#include "io/delimited/rows.h"
#include "io/delimited/sample.h"
#include "io/read.h"

#include <stdlib.h>

/* An unnamed table at least this wide, and wider than long, has its channels in rows. */
#define WIDE_TABLE 64

static const char *const remarks[] = {"", "comment", "comments", "X_Value", "date", NULL};

static bool recognises(smi_text bytes)
{
    return bytes.begin < bytes.end;
}

static sm_status label_channel(sm_record *record, size_t channel, smi_heading heading,
                               sm_error *error)
{
    char *name = smi_heading_string(heading.name);
    char *unit = smi_heading_string(heading.unit);
    const sm_status status =
        name && unit ? sm_record_label(record, channel, name, unit, error) : SMI_NO_MEMORY(error);
    free(name);
    free(unit);
    if (!smi_is_utf8(heading.name) || !smi_is_utf8(heading.unit))
        smi_warn(&record->warnings,
                 "the header is not UTF-8 and is read as Windows-1252; see --encoding");
    return status;
}

static sm_status label_columns(const smi_text_reader *reader, sm_error *error)
{
    sm_record *record = reader->table->record;
    smi_text_header header = reader->header;
    size_t channel = 0;
    for (size_t c = 0; c < smi_max(reader->layout.columns, reader->named); c++) {
        smi_heading heading = smi_next_heading(&header, reader->layout.delimiter);
        const smi_cell_kind kind =
            c < reader->layout.columns ? reader->layout.kinds[c] : SMI_CELL_EMPTY;
        if (smi_text_is(heading.name, "X_Value") || kind == SMI_CELL_CLOCK)
            heading.unit = smi_text_of("s");
        if (kind == SMI_CELL_CLOCK && heading.name.begin == heading.name.end)
            heading.name = smi_text_of("time");
        if (kind == SMI_CELL_TEXT && smi_is_time_name(heading.name))
            reader->table->unread_time = true;
        if (smi_holds_value(kind))
            SMI_TRY(label_channel(record, channel++, heading, error));
        else if (!smi_text_is_any(heading.name, remarks))
            smi_warn(&record->warnings, "column \"%.*s\" holds no numbers and is left out",
                     SMI_SHOW(heading.name));
    }
    return SM_OK;
}

static sm_date_order date_order(const smi_text_reader *reader)
{
    const sm_date_order given = reader->table->options->date_order;
    return given != SM_DATES_AUTO ? given : reader->header.facts.date_order;
}

/* The clock at the first row: from the first column of clock times, or else from the header. */
static void set_clock(const smi_text_reader *reader)
{
    const smi_text_facts *facts = &reader->header.facts;
    smi_clock clock = {date_order(reader), facts->has_start, .first = facts->start};
    for (size_t c = reader->clock_count; c-- > 0;)
        clock = reader->clocks[c].started ? reader->clocks[c] : clock;
    if (!clock.started || clock.first.hourless)
        return;
    if (!clock.first.dated && facts->date.begin)
        smi_add_date(facts->date, &clock.first);
    reader->table->record->clock = smi_wall_clock_of(&clock.first, clock.order);
    reader->table->dates_ambiguous = clock.first.dated && !reader->table->record->clock.dated;
}

static void check_header(const smi_text_reader *reader)
{
    const smi_text_facts *facts = &reader->header.facts;
    sm_record *record = reader->table->record;
    /* LabVIEW counts the rows of one block, and may write many under one header. */
    if (facts->rows > 0 && facts->rows != record->samples &&
        !(facts->labview && record->samples % facts->rows == 0))
        smi_warn(&record->warnings,
                 "the header says %zu rows, but the file has %zu, which are used", facts->rows,
                 record->samples);
    if (reader->layout.maybe_thousands && reader->layout.decimal == ',')
        smi_warn(&record->warnings,
                 "commas are read as decimal marks; --decimal comma confirms it, and --decimal "
                 "point makes them marks for thousands");
    if (reader->layout.grouped && !reader->table->options->decimal)
        smi_warn(&record->warnings, "%s are read as marks for thousands; see --decimal",
                 reader->layout.decimal == ',' ? "points" : "commas");
    if (!reader->header.names.begin && reader->header.names_misfit)
        smi_warn(&record->warnings,
                 "the row of names does not match the %zu columns, so neither its names nor its "
                 "units are used; see --unit",
                 reader->layout.columns);
    if (reader->header.names.begin &&
        smi_count_cells(reader->header.names, reader->layout.delimiter).texts == 0)
        smi_warn(&record->warnings, "the first row of numbers is taken as the columns' names");
    if (reader->layout.maybe_one_column)
        smi_warn(&record->warnings, "the rows are read as two whole numbers each; if they are one "
                                    "number with a decimal comma, give --decimal comma");
}

/* Where the channels are in rows, a first column of text names them. */
static sm_status label_rows(const smi_text_reader *reader, sm_error *error)
{
    smi_table *table = reader->table;
    smi_lines lines = reader->layout.data;
    size_t row = 0;
    table->named = reader->layout.kinds[0] == SMI_CELL_TEXT;
    for (smi_text line; table->named && row < reader->rows && smi_lines_next(&lines, &line);)
        if (lines.number == smi_table_line(table, row))
            SMI_TRY(label_channel(
                table->record, row++,
                smi_next_heading(&(smi_text_header){.names = line}, reader->layout.delimiter),
                error));
    return SM_OK;
}

static sm_status make_table(smi_text_reader *reader, sm_error *error)
{
    smi_table *table = reader->table;
    if (reader->rows == 0)
        return SMI_FAIL(error, SM_EDATA, "%s holds no samples", table->file_name);
    smi_storage storage = {reader->values, 0, false};
    const bool sideways =
        !reader->header.names.begin && reader->width >= WIDE_TABLE && reader->width > reader->rows;
    const size_t sample_step = sideways ? reader->column_step : reader->row_step;
    const size_t channel_step = sideways ? reader->row_step : reader->column_step;
    SMI_TRY(smi_table_from_matrix(
        table, &storage, smi_samples_of(reader->values, sample_step), channel_step * sizeof(double),
        sideways ? reader->width : reader->rows, sideways ? reader->rows : reader->width, error));
    double *const values = reader->values;
    reader->values = NULL;
    sm_record *record = table->record;
    record->sample_rate_hz = reader->header.facts.sample_rate_hz;
    record->synthetic = reader->header.synthetic;
    record->warnings = reader->warnings;
    reader->warnings = (sm_warnings){0};
    table->rate_spread = reader->header.facts.rate_spread;
    set_clock(reader);
    check_header(reader);
    smi_clear_codes(table, values, channel_step, sample_step);
    if (!sideways) {
        table->named = true;
        return label_columns(reader, error);
    }
    SMI_TRY(label_rows(reader, error));
    smi_table_forget_lines(table);
    table->skipped_line = 0;
    smi_warn(&record->warnings, "the table is %zu × %zu, so its rows are taken as channels",
             reader->rows, reader->width);
    return SM_OK;
}

static sm_status read_all(smi_text_reader *reader, smi_text text, sm_error *error)
{
    smi_text_layout *layout = &reader->layout;
    SMI_TRY(smi_find_layout(text, reader->table, &reader->layout, error));
    reader->header = smi_read_header(layout);
    smi_text_header rest = {.names = reader->header.names,
                            .names_skip_date = reader->header.names_skip_date};
    for (size_t c = 1; rest.names.begin; c++) {
        const smi_heading heading = smi_next_heading(&rest, layout->delimiter);
        reader->named = heading.name.begin < heading.name.end ? c : reader->named;
        /* A named column that starts empty may be a sensor that starts late. */
        if (c <= layout->cells && layout->kinds[c - 1] == SMI_CELL_EMPTY &&
            !smi_text_is_any(heading.name, remarks)) {
            layout->kinds[c - 1] = SMI_CELL_NUMBER;
            layout->columns = smi_max(layout->columns, c);
        }
    }
    size_t clocks = 0;
    size_t last_clock = 0;
    for (size_t c = 0; c < layout->columns; c++) {
        reader->width += smi_holds_value(layout->kinds[c]);
        clocks += layout->kinds[c] == SMI_CELL_CLOCK;
        last_clock = layout->kinds[c] == SMI_CELL_CLOCK ? c + 1 : last_clock;
    }
    if (last_clock > SMI_MOST_CHANNELS)
        return SMI_FAIL(error, SM_EDATA, "%s has clock times in a row; they must be in a column",
                        reader->table->file_name);
    if (reader->header.names.begin && smi_max(reader->width, reader->named) > SMI_MOST_CHANNELS)
        return SMI_FAIL(error, SM_EDATA, "%s has %zu columns, past the limit of %d",
                        reader->table->file_name, smi_max(reader->width, reader->named),
                        SMI_MOST_CHANNELS);
    reader->clocks = smi_alloc(clocks, sizeof *reader->clocks);
    SMI_NEED(reader->clocks, error);
    for (size_t c = 0; c < clocks; c++)
        reader->clocks[c].order = date_order(reader);
    reader->clock_count = clocks;
    SMI_TRY(smi_check_turns(reader, error));
    SMI_TRY(smi_read_rows(reader, error));
    return make_table(reader, error);
}

static sm_status read_text(smi_storage *file, smi_table *table, sm_error *error)
{
    smi_text text;
    if (table->options->encoding)
        SMI_TRY(smi_input_recode(file, table->file_name, table->options->encoding, error));
    SMI_TRY(smi_input_text(file, table->file_name, &text, error));
    smi_text_reader reader = {.table = table, .mapped = file->mapped};
    const sm_status status = read_all(&reader, text, error);
    free(reader.layout.kinds);
    free(reader.clocks);
    free(reader.values);
    sm_warnings_clear(&reader.warnings);
    return status;
}

const smi_format smi_text_format = {recognises, read_text};
