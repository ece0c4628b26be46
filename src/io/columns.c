/* The roles of a table's columns: time, row number or channel. */
#include "io/read.h"

#include "core/base.h"
#include "core/units.h"
#include "io/time/time.h"
#include "numeric/fit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ROWS_LOOKED_AT 256
#define FEWEST_STEPS 8 /* a shorter climb may be chance */
#define NO_COLUMN ((size_t)-1)

static bool is_time_unit(smi_text symbol)
{
    const smi_unit *unit = smi_find_unit(symbol);
    return unit && unit->dimension == SMI_TIME;
}

bool smi_is_time_name(smi_text name)
{
    static const char *const words[] = {"time",   "timestamp", "datetime",    "seconds", "elapsed",
                                        "millis", "micros",    "tid",         "zeit",    "temps",
                                        "tiempo", "tempo",     "tijd",        "czas",    "epoch",
                                        "unix",   "unixtime",  "zeitstempel", NULL};
    smi_text word = {name.begin, name.begin};
    while (word.end < name.end && smi_is_letter(*word.end))
        word.end++;
    if (smi_text_is_any(word, words) || smi_text_is(name, "X_Value"))
        return true;
    /* timeMs, timestampUs */
    const size_t stem = smi_text_starts(word, "timestamp") ? 9 : 4;
    if (smi_text_starts(word, "time") && is_time_unit((smi_text){word.begin + stem, name.end}))
        return true;
    /* A lone t, or t_s; but T1 and T_deck are sensors. */
    if (!smi_text_is(word, "t") || word.end == name.end)
        return smi_text_is(word, "t");
    return is_time_unit((smi_text){word.end + 1, name.end});
}

static bool is_index_name(const char *name)
{
    static const char *const words[] = {"index",   "record", "sample",   "samples", "row",  "no",
                                        "no.",     "nr",     "n",        "i",       "id",   "#",
                                        "counter", "seq",    "sequence", "packet",  "tick", NULL};
    return smi_text_is_any(smi_text_of(name), words);
}

/* The mean step of a column that climbs evenly from its start, as a clock does; or else 0. */
static double even_step(const sm_record *record, size_t column)
{
    double values[ROWS_LOOKED_AT];
    const size_t count = smi_min(record->samples, ROWS_LOOKED_AT);
    sm_record_read(record, column, 0, count, values);
    const double step = (values[count - 1] - values[0]) / (double)(count - 1);
    for (size_t i = 1; i < count; i++)
        if (!(values[i] > values[i - 1] && fabs(values[i] - values[0] - (double)i * step) < step))
            return 0.0;
    return count >= FEWEST_STEPS || is_index_name(record->channels[column].name) ? step : 0.0;
}

/* The usual step of a column that climbs all the way, but for a clock's flaws; or else 0. */
static double flawed_step(const sm_record *record, size_t column)
{
    double steps[ROWS_LOOKED_AT];
    size_t rises = 0;
    size_t falls = 0;
    size_t row = 1;
    for (; row < record->samples && falls <= 2 + row / 100; row++) {
        double pair[2];
        sm_record_read(record, column, row - 1, 2, pair);
        falls += !(pair[1] >= pair[0]);
        if (pair[1] > pair[0] && rises++ < ROWS_LOOKED_AT)
            steps[rises - 1] = pair[1] - pair[0];
    }
    if (row < record->samples || rises < (size_t)4 * FEWEST_STEPS || 10 * rises < row)
        return 0.0;
    /* Half a cycle of a slow swing climbs too, but not at one pace. */
    rises = smi_min(rises, ROWS_LOOKED_AT);
    const double slow = smi_quantile(steps, rises, 0.1);
    return smi_quantile(steps, rises, 0.9) < 2.5 * slow ? smi_quantile(steps, rises, 0.5) : 0.0;
}

/* How a column climbs, if it does so as a time or a row number does; or else 0. */
static double climbing_step(const smi_table *table, size_t column)
{
    const double step = even_step(table->record, column);
    const char *name = table->record->channels[column].name;
    return step == 0.0 && (!table->named || !*name || is_index_name(name))
               ? flawed_step(table->record, column)
               : step;
}

/* Whether a column never falls at its start, and ends higher: a clock, even a coarse one. */
static bool runs_on(const sm_record *record, size_t column)
{
    double values[ROWS_LOOKED_AT];
    const size_t count = smi_min(record->samples, ROWS_LOOKED_AT);
    sm_record_read(record, column, 0, count, values);
    for (size_t i = 1; i < count; i++)
        if (!(values[i] >= values[i - 1]))
            return false;
    sm_record_read(record, column, record->samples - 1, 1, &values[1]);
    return values[1] > values[0];
}

static bool is_named_as_time(const smi_table *table, size_t column)
{
    const smi_channel *own = &table->record->channels[column];
    const smi_unit *unit = smi_find_unit(smi_text_of(own->unit));
    /* A capital T may be a temperature. */
    if (!unit && strcmp(own->name, "T") == 0 &&
        (*own->unit || (column > 0 && !runs_on(table->record, column))))
        return false;
    return table->named &&
           (unit ? unit->dimension == SMI_TIME : smi_is_time_name(smi_text_of(own->name)));
}

/* "Relative time", SampleTime and ts are times only if they run on as one. */
static bool may_be_time(const smi_table *table, size_t column)
{
    static const char *const endings[] = {"time", "timestamp", NULL};
    const smi_text name = smi_text_of(table->record->channels[column].name);
    bool named = smi_text_is(name, "ts");
    for (const char *at = name.begin; !named && at < name.end; at++)
        named = smi_text_is_any((smi_text){at, name.end}, endings);
    return table->named && named && !*table->record->channels[column].unit &&
           runs_on(table->record, column);
}

static size_t find_named_time(const smi_table *table)
{
    for (size_t c = 0; c < table->record->channel_count; c++)
        if (is_named_as_time(table, c))
            return c;
    for (size_t c = 0; c < table->record->channel_count; c++)
        if (may_be_time(table, c))
            return c;
    return NO_COLUMN;
}

/* A column of whole numbers under a name such as "status", unless the user asks for it. */
static bool is_flag(const smi_table *table, size_t column)
{
    static const char *const words[] = {"flag",  "flags", "status", "quality", "marker",
                                        "event", "valid", "error",  NULL};
    const char *name = table->record->channels[column].name;
    if (!smi_text_is_any(smi_text_of(name), words))
        return false;
    smi_text asked = smi_text_of(table->options->channels ? table->options->channels : "");
    for (smi_text item; smi_text_next_item(&asked, ',', &item);)
        if (smi_text_is(item, name))
            return false;
    double values[ROWS_LOOKED_AT];
    const size_t count = smi_min(table->record->samples, ROWS_LOOKED_AT);
    sm_record_read(table->record, column, 0, count, values);
    for (size_t i = 0; i < count; i++)
        if (values[i] > floor(values[i]))
            return false;
    return true;
}

/* Without a time, only the row numbers can show that rows are missing. */
static void check_count(const smi_table *table, size_t column)
{
    double pair[2];
    for (size_t row = 1; row < table->record->samples; row++) {
        sm_record_read(table->record, column, row - 1, 2, pair);
        /* A counter may overflow, or start again with each block. */
        if (pair[1] > 1.0 && pair[1] != pair[0] + 1.0) {
            smi_warn(&table->record->warnings,
                     "the row numbers jump from %.0f to %.0f, but the rows are taken as evenly "
                     "spaced; with --fs, --time-column %zu makes the numbers the time",
                     pair[0], pair[1], column + 1);
            return;
        }
    }
}

/* LabVIEW can give each channel a time column of its own. They must be the same time. */
static sm_status check_same_time(const smi_table *table, size_t first, size_t other,
                                 sm_error *error)
{
    const sm_record *record = table->record;
    double a[2];
    double b[2];
    sm_record_read(record, first, record->samples - 2, 2, a);
    sm_record_read(record, other, record->samples - 2, 2, b);
    if (!(fabs(a[1] - b[1]) <= 0.5 * fabs(a[1] - a[0])))
        return SMI_FAIL(error, SM_EDATA,
                        "%s: the channels have time columns that differ; export them at one rate",
                        table->file_name);
    return SM_OK;
}

static bool is_empty(const sm_record *record, size_t column)
{
    double value = NAN;
    for (size_t i = 0; isnan(value) && i < record->samples; i++)
        sm_record_read(record, column, i, 1, &value);
    return isnan(value);
}

static bool ignores_time(const smi_table *table)
{
    return table->options->time_column &&
           smi_text_is(smi_text_of(table->options->time_column), "none");
}

static sm_status list_channels(smi_table *table, size_t *time, size_t *kept, size_t *count,
                               sm_error *error)
{
    sm_record *record = table->record;
    size_t counter = NO_COLUMN;
    for (size_t c = 0; c < record->channel_count; c++) {
        const char *name = record->channels[c].name;
        const bool leading = *count == 0 && c + 1 < record->channel_count && !ignores_time(table);
        const bool timely =
            *time != NO_COLUMN && (is_named_as_time(table, c) || may_be_time(table, c));
        const double step = leading || is_index_name(name) ? climbing_step(table, c) : 0.0;
        if (c == *time)
            continue;
        if (table->first_line > 0 && is_empty(record, c)) {
            smi_warn(&record->warnings, "column \"%s\" is empty and is left out", name);
        } else if (timely && strcmp(name, record->channels[*time].name) == 0) {
            SMI_TRY(check_same_time(table, *time, c, error));
        } else if (timely && runs_on(record, c)) {
            smi_warn(&record->warnings, "column \"%s\" is a second time and is left out%s", name,
                     table->options->time_column ? "" : "; --time-column chooses");
        } else if (is_flag(table, c)) {
            smi_warn(&record->warnings, "column \"%s\" is taken as a flag and is left out", name);
        } else if (step > 0.0 && step != 1.0 && *time == NO_COLUMN && !ignores_time(table)) {
            *time = c;
            smi_warn(&record->warnings, "column %zu climbs evenly and is taken as the time", c + 1);
        } else if (step != 1.0 && !(is_index_name(name) && runs_on(record, c))) {
            kept[(*count)++] = c;
        } else {
            counter = c;
            if (!is_index_name(name))
                smi_warn(&record->warnings, "column %zu counts the rows and is left out", c + 1);
        }
    }
    if (*count == 0)
        return SMI_FAIL(error, SM_EDATA, "%s has no column of numbers beside the time",
                        table->file_name);
    if (*time == NO_COLUMN && counter != NO_COLUMN)
        check_count(table, counter);
    return SM_OK;
}

/* Channels without a name are called after their number, in which the time does not count. */
static sm_status name_the_nameless(smi_table *table, sm_error *error)
{
    for (size_t c = 0; c < table->record->channel_count; c++) {
        char name[32];
        snprintf(name, sizeof name, "ch%zu", c + 1);
        if (!table->named || !*table->record->channels[c].name)
            SMI_TRY(sm_record_label(table->record, c, name, NULL, error));
    }
    return SM_OK;
}

sm_status smi_take_stamps(smi_table *table, smi_stamps *out, sm_error *error)
{
    if (table->channels_only)
        return SM_OK;
    size_t time = find_named_time(table);
    if (table->options->time_column && !ignores_time(table))
        SMI_TRY(smi_find_column(table, table->options->time_column, &time, error));
    size_t *kept = smi_alloc(table->record->channel_count, sizeof *kept);
    SMI_NEED(kept, error);
    size_t count = 0;
    sm_status status = list_channels(table, &time, kept, &count, error);
    if (status == SM_OK && time != NO_COLUMN && !ignores_time(table))
        status = smi_read_stamps(table, time, out, error);
    /* With no time to show it, a skipped sample would go unnoticed. */
    if (!out->time_s && table->skipped_line > 0)
        smi_warn(
            &table->record->warnings,
            "empty lines or comments, from line %zu on, are skipped and not taken as lost samples",
            table->skipped_line);
    if (status == SM_OK)
        status = smi_record_select(table->record, kept, count, error);
    free(kept);
    return status == SM_OK ? name_the_nameless(table, error) : status;
}
