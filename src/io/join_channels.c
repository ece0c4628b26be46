/*
 * Files side by side. Their rows are merged by time, with empty cells where a file has no sample,
 * as one logger writes the rows of several nodes; the reader then puts all on one even axis.
 */
#include "io/join.h"

#include "core/base.h"
#include "io/formats/binary.h"
#include "io/time/timestamps.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool smi_parts_differ_in_names(const smi_part *a, const smi_part *b)
{
    const sm_record *first = a->table.record;
    const sm_record *second = b->table.record;
    for (size_t i = 0; i < first->channel_count; i++)
        for (size_t k = 0; k < second->channel_count; k++)
            if (strcmp(first->channels[i].name, second->channels[k].name) == 0)
                return false;
    return a->table.named && b->table.named;
}

/* Where names would not tell the channels apart, the file's own goes before them. */
static sm_status label(const smi_joining *joining, sm_error *error)
{
    bool distinct = true;
    for (size_t p = 0; p < joining->count; p++)
        for (size_t q = 0; q < p; q++)
            distinct =
                distinct && smi_parts_differ_in_names(&joining->parts[p], &joining->parts[q]);
    size_t column = 0;
    for (const smi_part *part = joining->parts; part < joining->parts + joining->count; part++) {
        const char *slash = strrchr(part->table.file_name, '/');
        const char *file = slash ? slash + 1 : part->table.file_name;
        const char *dot = strrchr(file, '.');
        const int stem = (int)(dot && dot > file ? (size_t)(dot - file) : strlen(file));
        const sm_record *record = part->table.record;
        for (const smi_channel *own = record->channels;
             own < record->channels + record->channel_count; own++) {
            char name[SM_MESSAGE_SIZE];
            const bool alone = record->channel_count == 1 && !part->table.named;
            snprintf(name, sizeof name, alone ? "%.*s" : "%.*s:%s", stem, file, own->name);
            SMI_TRY(sm_record_label(joining->table.record, column, distinct ? own->name : name,
                                    own->unit, error));
            joining->table.record->channels[column++].quantity = own->quantity;
        }
    }
    return SM_OK;
}

/* A part's rows inside the time that all share. */
typedef struct {
    size_t next;
    size_t stop;
} rows_left;

static void find_rows(const smi_joining *joining, double start_s, double end_s, rows_left *out)
{
    for (size_t p = 0; p < joining->count; p++) {
        const smi_part *part = &joining->parts[p];
        const double slack_s = 0.5 * part->step_s;
        out[p] = (rows_left){0, part->table.record->samples};
        while (out[p].next < out[p].stop && part->time_s[out[p].next] < start_s - slack_s)
            out[p].next++;
        while (out[p].stop > out[p].next && part->time_s[out[p].stop - 1] > end_s - slack_s)
            out[p].stop--;
    }
}

/* Returns the number of rows. Until there is a table, it only counts them. */
static size_t merge(smi_joining *joining, rows_left *left)
{
    sm_record *record = joining->table.record;
    for (size_t row = 0;; row++) {
        double time_s = HUGE_VAL;
        for (size_t p = 0; p < joining->count; p++)
            if (left[p].next < left[p].stop)
                time_s = fmin(time_s, joining->parts[p].time_s[left[p].next]);
        if (isinf(time_s))
            return row;
        if (record)
            joining->time_s[row] = time_s;
        size_t column = 0;
        for (size_t p = 0; p < joining->count; p++) {
            const smi_part *part = &joining->parts[p];
            const bool present = left[p].next < left[p].stop &&
                                 part->time_s[left[p].next] <= time_s + SMI_ON_TIME * part->step_s;
            for (size_t c = 0; record && c < part->table.record->channel_count; c++) {
                double *cell = smi_record_values(record, column++) + row;
                *cell = NAN;
                if (present)
                    sm_record_read(part->table.record, c, left[p].next, 1, cell);
            }
            joining->table.has_lost_cells = joining->table.has_lost_cells || !present;
            left[p].next += present;
        }
    }
}

static sm_status fill(smi_joining *joining, double start_s, double end_s, rows_left *left,
                      sm_error *error)
{
    size_t columns = 0;
    for (size_t p = 0; p < joining->count; p++)
        columns += joining->parts[p].table.record->channel_count;
    find_rows(joining, start_s, end_s, left);
    const size_t rows = merge(joining, left);
    if (rows < 2)
        return SMI_FAIL(error, SM_EDATA,
                        "%s share no time, so they cannot lie side by side; if their clocks were "
                        "not set, give --time-column none and --fs",
                        joining->table.file_name);
    SMI_TRY(smi_table_new(&joining->table, rows, columns, error));
    joining->time_s = smi_alloc(rows, sizeof *joining->time_s);
    SMI_NEED(joining->time_s, error);
    find_rows(joining, start_s, end_s, left);
    merge(joining, left);
    return label(joining, error);
}

sm_status smi_join_side_by_side(smi_joining *joining, sm_error *error)
{
    double start_s = -HUGE_VAL;
    double end_s = HUGE_VAL;
    double longest_s = 0.0;
    for (const smi_part *part = joining->parts; part < joining->parts + joining->count; part++) {
        start_s = fmax(start_s, part->time_s[0]);
        end_s = fmin(end_s, smi_part_end_s(part));
        longest_s = fmax(longest_s, smi_part_end_s(part) - part->time_s[0]);
    }
    rows_left *left = smi_alloc(joining->count, sizeof *left);
    const sm_status status =
        left ? fill(joining, start_s, end_s, left, error) : SMI_NO_MEMORY(error);
    free(left);
    if (status != SM_OK)
        return status;
    sm_warnings *warnings = &joining->table.record->warnings;
    smi_warn(warnings, "%s are joined side by side, %s; mode shapes rest on that",
             joining->table.file_name,
             joining->clocked ? "trusting that their clocks agree"
                              : "taking their times to count from one instant");
    if (longest_s - (end_s - start_s) > joining->parts[0].step_s * (1.0 - SMI_ON_TIME))
        smi_warn(warnings, "only the time that all files share, from %.9g to %.9g s, is used",
                 start_s, end_s);
    return SM_OK;
}
