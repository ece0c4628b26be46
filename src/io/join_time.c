/* Files one after another. Gaps between them stay in the times, to be treated as any other gap. */
#include "io/join.h"

#include "core/base.h"
#include "io/formats/binary.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NO_CHANNEL ((size_t)-1)

/* The only channel of this name. */
static size_t find_channel(const sm_record *record, const char *name)
{
    size_t found = NO_CHANNEL;
    for (size_t c = 0; c < record->channel_count; c++)
        if (strcmp(record->channels[c].name, name) == 0) {
            if (found != NO_CHANNEL)
                return NO_CHANNEL;
            found = c;
        }
    return found;
}

/* Puts the channels in the first file's order, if they have the same names. */
static sm_status match_names(const smi_part *first, smi_part *part, bool *matched, sm_error *error)
{
    const sm_record *model = first->table.record;
    sm_record *record = part->table.record;
    size_t same = 0;
    while (same < model->channel_count &&
           strcmp(model->channels[same].name, record->channels[same].name) == 0)
        same++;
    *matched = true;
    if (same == model->channel_count || !first->table.named || !part->table.named)
        return SM_OK;
    size_t *order = smi_alloc(model->channel_count, sizeof *order);
    SMI_NEED(order, error);
    for (size_t c = 0; *matched && c < model->channel_count; c++) {
        order[c] = find_channel(record, model->channels[c].name);
        *matched = order[c] != NO_CHANNEL && find_channel(model, model->channels[c].name) == c;
    }
    const sm_status status =
        *matched ? smi_record_select(record, order, model->channel_count, error) : SM_OK;
    free(order);
    return status;
}

static sm_status match_channels(const smi_part *first, smi_part *part, bool asked, sm_error *error)
{
    const sm_record *model = first->table.record;
    sm_record *record = part->table.record;
    const char *name = part->table.file_name;
    if (record->channel_count != model->channel_count)
        return SMI_FAIL(error, SM_EDATA,
                        "%s has %zu channels and %s has %zu, so one cannot follow the other; "
                        "convert each with --channels first",
                        first->table.file_name, model->channel_count, name, record->channel_count);
    bool matched = false;
    SMI_TRY(match_names(first, part, &matched, error));
    if (!matched && !asked)
        return SMI_FAIL(error, SM_EDATA,
                        "%s and %s follow one another, but their channels have different names; "
                        "--join time matches them by position",
                        first->table.file_name, name);
    if (!matched)
        smi_warn(&record->warnings, "the channels have other names, and are matched by position");
    for (size_t c = 0; c < model->channel_count; c++) {
        const char *wanted = model->channels[c].unit;
        const char *unit = record->channels[c].unit;
        if (smi_same_unit(wanted, unit))
            continue;
        if (*wanted && *unit)
            return SMI_FAIL(error, SM_EDATA,
                            "channel \"%s\" is in %s in %s but in %s in %s; convert one with "
                            "--slope and --unit first",
                            model->channels[c].name, wanted, first->table.file_name, unit, name);
        smi_warn(&record->warnings,
                 "its units are taken to be those of %s, though only one of the two states them",
                 first->table.file_name);
    }
    return SM_OK;
}

/* How many rows at a file's start repeat the end of the one before, in time and in every value. */
static size_t count_repeated(const smi_part *before, const smi_part *part)
{
    const sm_record *earlier = before->table.record;
    const sm_record *record = part->table.record;
    const double last_s = before->time_s[earlier->samples - 1];
    size_t count = 0;
    while (count < record->samples && part->time_s[count] < last_s + 0.5 * part->step_s)
        count++;
    if (count > earlier->samples)
        return 0;
    for (size_t c = 0; c < record->channel_count; c++)
        for (size_t i = 0; i < count; i++) {
            double pair[2];
            sm_record_read(earlier, c, earlier->samples - count + i, 1, &pair[0]);
            sm_record_read(record, c, i, 1, &pair[1]);
            if (pair[0] != pair[1] && !(isnan(pair[0]) && isnan(pair[1])))
                return 0;
        }
    return count;
}

/* Leaves out the repeated rows of each file, and returns how many rows remain in all. */
static size_t meet(smi_joining *joining, bool restart, size_t *skipped)
{
    size_t rows = joining->parts[0].table.record->samples;
    double worst_s = 0.5 * joining->parts[0].step_s;
    for (size_t p = 1; p < joining->count; p++) {
        smi_part *part = &joining->parts[p];
        sm_record *record = part->table.record;
        const double late_s = part->time_s[0] - smi_part_end_s(part - 1);
        for (size_t i = 0; restart && i < record->samples; i++)
            part->time_s[i] -= late_s;
        skipped[p] = count_repeated(part - 1, part);
        rows += record->samples - skipped[p];
        if (skipped[p] > 0) {
            smi_warn(&record->warnings, "its first %zu rows repeat the end of %s and are dropped",
                     skipped[p], part[-1].table.file_name);
        } else if (!restart && fabs(late_s) > worst_s) {
            worst_s = fabs(late_s);
            snprintf(joining->joint, sizeof joining->joint, "%s starts %.4g s %s %s ends",
                     part->table.file_name, worst_s, late_s > 0.0 ? "after" : "before",
                     part[-1].table.file_name);
        }
    }
    return rows;
}

static sm_status concatenate(smi_joining *joining, size_t rows, const size_t *skipped,
                             sm_error *error)
{
    const sm_record *model = joining->parts[0].table.record;
    SMI_TRY(smi_table_new(&joining->table, rows, model->channel_count, error));
    sm_record *record = joining->table.record;
    for (size_t c = 0; c < model->channel_count; c++) {
        SMI_TRY(
            sm_record_label(record, c, model->channels[c].name, model->channels[c].unit, error));
        record->channels[c].quantity = model->channels[c].quantity;
    }
    joining->time_s = smi_alloc(rows, sizeof *joining->time_s);
    SMI_NEED(joining->time_s, error);
    size_t row = 0;
    for (size_t p = 0; p < joining->count; p++) {
        const smi_part *part = &joining->parts[p];
        const size_t count = part->table.record->samples - skipped[p];
        memcpy(joining->time_s + row, part->time_s + skipped[p], count * sizeof *part->time_s);
        for (size_t c = 0; count > 0 && c < model->channel_count; c++)
            sm_record_read(part->table.record, c, skipped[p], count,
                           smi_record_values(record, c) + row);
        row += count;
    }
    return SM_OK;
}

sm_status smi_join_in_time(smi_joining *joining, bool restart, bool asked, sm_error *error)
{
    for (size_t p = 1; p < joining->count; p++)
        SMI_TRY(match_channels(&joining->parts[0], &joining->parts[p], asked, error));
    size_t *skipped = smi_alloc(joining->count, sizeof *skipped);
    SMI_NEED(skipped, error);
    const sm_status status = concatenate(joining, meet(joining, restart, skipped), skipped, error);
    free(skipped);
    if (status == SM_OK)
        smi_warn(&joining->table.record->warnings,
                 restart ? "%s are joined one after another as they were named, with no gap "
                           "assumed; a pause between them would raise the damping"
                         : "%s are joined one after another, in the order of their times",
                 joining->table.file_name);
    return status;
}
