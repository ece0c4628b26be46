/* Rows that a logger wrote twice, or late. */
#include "io/time/time.h"

#include "core/base.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_SEARCHED 256 /* rows under one stamp */
#define MOST_OVERTAKEN 32 /* rows; a step further back is a clock that was set */

typedef struct {
    const sm_record *record;
    const double *time_s;
    size_t *kept;
    size_t count;
    size_t run;      /* the rows kept from this one on are in order of time */
    size_t expected; /* the kept row that comes next in a block that is being repeated; or 0 */
    size_t first_dropped;
    size_t moved;
    size_t first_moved;
} row_sifter;

static bool are_alike(const sm_record *record, size_t one, size_t other)
{
    for (size_t c = 0; c < record->channel_count; c++) {
        double a = 0.0;
        double b = 0.0;
        sm_record_read(record, c, one, 1, &a);
        sm_record_read(record, c, other, 1, &b);
        if (a != b && !(isnan(a) && isnan(b)))
            return false;
    }
    return true;
}

/* Whether the row repeats a kept one, of which the next is then expected. */
static bool repeats(row_sifter *own, size_t row, size_t kept)
{
    if (kept >= own->count || own->time_s[own->kept[kept]] != own->time_s[row] ||
        !are_alike(own->record, own->kept[kept], row))
        return false;
    own->expected = kept + 1;
    return true;
}

static bool repeats_any(row_sifter *own, size_t row)
{
    size_t low = own->run;
    for (size_t high = own->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (own->time_s[own->kept[middle]] < own->time_s[row])
            low = middle + 1;
        else
            high = middle;
    }
    for (size_t k = low; k < own->count && k < low + MOST_SEARCHED; k++)
        if (repeats(own, row, k))
            return true;
    return false;
}

/* Where stamps are coarser than the samples, neighbours share one and may be alike by chance. */
static bool has_coarse_stamps(const sm_record *record, const double *time_s)
{
    size_t unlike = 0;
    for (size_t i = 1; i < record->samples && unlike < 3; i++)
        unlike += time_s[i] == time_s[i - 1] && !are_alike(record, i - 1, i);
    return unlike == 3;
}

/* Keeps a row that came a little late where it belongs. False if it has no place of its own. */
static bool sort_in(row_sifter *own, size_t row)
{
    const double time_s = own->time_s[row];
    size_t at = own->count;
    while (at > own->run && own->count - at < MOST_OVERTAKEN &&
           own->time_s[own->kept[at - 1]] > time_s)
        at--;
    if (at == own->run || !(own->time_s[own->kept[at - 1]] < time_s))
        return false;
    memmove(own->kept + at + 1, own->kept + at, (own->count++ - at) * sizeof *own->kept);
    own->kept[at] = row;
    own->first_moved = own->moved++ == 0 ? row : own->first_moved;
    return true;
}

static void sift(row_sifter *own)
{
    const bool coarse = has_coarse_stamps(own->record, own->time_s);
    own->kept[own->count++] = 0;
    for (size_t row = 1; row < own->record->samples; row++) {
        const double step_s = own->time_s[row] - own->time_s[own->kept[own->count - 1]];
        if ((own->expected > 0 && repeats(own, row, own->expected)) ||
            ((step_s < 0.0 || (step_s == 0.0 && !coarse)) && repeats_any(own, row))) {
            own->first_dropped = own->count == row ? row : own->first_dropped;
            continue;
        }
        own->expected = 0;
        if (step_s < 0.0 && sort_in(own, row))
            continue;
        own->run = step_s >= 0.0 ? own->run : own->count;
        own->kept[own->count++] = row;
    }
}

static sm_status keep_rows(smi_table *table, double *time_s, const size_t *kept, size_t count,
                           sm_error *error)
{
    const size_t width = table->record->channel_count;
    double *values = smi_alloc(count, width * sizeof *values);
    double *kept_s = smi_alloc(count, sizeof *kept_s);
    size_t *lines = table->first_line > 0 ? smi_alloc(count, sizeof *lines) : NULL;
    if (!values || !kept_s || (table->first_line > 0 && !lines)) {
        free(lines);
        free(values);
        free(kept_s);
        return SMI_NO_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t c = 0; c < width; c++)
            sm_record_read(table->record, c, kept[i], 1, &values[i * width + c]);
        kept_s[i] = time_s[kept[i]];
        if (lines)
            lines[i] = smi_table_line(table, kept[i]);
    }
    memcpy(time_s, kept_s, count * sizeof *time_s);
    free(kept_s);
    free(table->lines);
    table->lines = lines;
    smi_table_take_rows(table, values, count);
    return SM_OK;
}

static void warn(const smi_table *table, size_t count, const char *kind, const char *fate,
                 size_t row)
{
    if (count > 0)
        smi_warn(&table->record->warnings, "%zu %s row%s %s, %sat %s %zu", count, kind,
                 count == 1 ? " was" : "s were", fate, count == 1 ? "" : "the first ",
                 table->first_line > 0 ? "line" : "sample", smi_table_line(table, row));
}

sm_status smi_drop_repeats(smi_table *table, double *time_s, sm_error *error)
{
    sm_record *record = table->record;
    size_t row = 1;
    while (row < record->samples && time_s[row] > time_s[row - 1])
        row++;
    if (row == record->samples)
        return SM_OK;

    row_sifter own = {record, time_s, .kept = smi_alloc(record->samples, sizeof *own.kept)};
    SMI_NEED(own.kept, error);
    sift(&own);
    const size_t dropped = record->samples - own.count;
    sm_status status = SM_OK;
    if (dropped + own.moved > 0 && own.count >= 2) {
        warn(table, dropped, "repeated", "dropped", own.first_dropped);
        warn(table, own.moved, "late", "put in order of time", own.first_moved);
        status = keep_rows(table, time_s, own.kept, own.count, error);
    }
    free(own.kept);
    return status;
}
