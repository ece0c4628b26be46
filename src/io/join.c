/* Reading several files, placing them on one time axis, and choosing how they make a record. */
#include <staymodal/join.h>

#include "core/base.h"
#include "core/text/clock.h"
#include "io/input.h"
#include "io/join.h"
#include "io/read.h"
#include "io/time/time.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RATES_DIFFER 0.01

static sm_status time_from_rate(smi_part *part, sm_error *error)
{
    const sm_record *record = part->table.record;
    const double given_hz = part->table.options->sample_rate_hz;
    const double rate_hz = given_hz > 0.0 ? given_hz : record->sample_rate_hz;
    if (!(rate_hz > 0.0))
        return SMI_FAIL(error, SM_EDATA, "%s holds no sample rate; give it with --fs",
                        part->table.file_name);
    part->time_s = smi_alloc(record->samples, sizeof *part->time_s);
    SMI_NEED(part->time_s, error);
    for (size_t i = 0; i < record->samples; i++)
        part->time_s[i] = (double)i / rate_hz;
    return SM_OK;
}

static sm_status read_part(const char *path, const sm_read_options *options, smi_part *part,
                           sm_error *error)
{
    smi_table *table = &part->table;
    smi_stamps stamps = {0};
    SMI_TRY(smi_read_table(path, options, table, error));
    const sm_status status = smi_take_stamps(table, &stamps, error);
    part->time_s = stamps.time_s;
    part->stamped = stamps.time_s != NULL;
    part->unit_assumed = stamps.unit_assumed;
    SMI_TRY(status);
    SMI_TRY(part->stamped ? smi_drop_repeats(table, part->time_s, error)
                          : time_from_rate(part, error));
    const size_t rows = table->record->samples;
    for (size_t i = 0; i < rows; i++)
        if (!(fabs(part->time_s[i]) <= SMI_LARGEST_SAMPLE)) {
            smi_set_error(error, SM_EDATA, "the time is missing or not finite");
            smi_table_locate(table, i, error);
            return SM_EDATA;
        }
    /* Rounded stamps give their step far better as a whole than one by one. */
    smi_pace pace = {0};
    const smi_stamp_fit fit =
        rows > 1 ? smi_fit_stamps(part->time_s, NULL, rows) : (smi_stamp_fit){0};
    const bool even = fit.even && !table->has_lost_cells;
    if (rows > 1 && !even)
        SMI_TRY(smi_find_own_pace(table, part->time_s, &pace, error));
    part->step_s = even ? 1.0 / fit.rate_hz : pace.step_s;
    if (!(part->step_s > 0.0 && isfinite(part->step_s)))
        return SMI_FAIL(error, SM_EDATA,
                        "%s: the time does not advance; give --time-column none and --fs",
                        table->file_name);
    return SM_OK;
}

static void shift(smi_part *part, double by_s)
{
    smi_wall_clock *clock = &part->table.record->clock;
    for (size_t i = 0; i < part->table.record->samples; i++)
        part->time_s[i] += by_s;
    clock->whole_s -= floor(by_s);
    clock->rest_s -= by_s - floor(by_s);
}

/* With a clock in every file, the axis is that of the earliest. Tells whether all have dates. */
static bool place_by_clocks(smi_joining *joining)
{
    const char *column = joining->table.options->time_column;
    bool dated = true;
    joining->clocked = !column || !smi_text_is(smi_text_of(column), "none");
    for (size_t p = 0; p < joining->count; p++) {
        joining->clocked = joining->clocked && joining->parts[p].table.record->clock.known;
        dated = dated && joining->parts[p].table.record->clock.dated;
    }
    if (!joining->clocked)
        return false;
    const smi_wall_clock origin = joining->parts[0].table.record->clock;
    double earliest_s = joining->parts[0].time_s[0];
    double earliest_shift_s = 0.0;
    for (smi_part *part = joining->parts + 1; part < joining->parts + joining->count; part++) {
        const smi_wall_clock *clock = &part->table.record->clock;
        double whole_s = clock->whole_s - origin.whole_s;
        if (clock->zoned && origin.zoned)
            whole_s -= (double)(clock->zone_s - origin.zone_s);
        if (!dated) /* the day that puts it nearest to the file before */
            whole_s -= SMI_DAY_S * round((whole_s + part->time_s[0] -
                                          0.5 * (part[-1].time_s[0] + smi_part_end_s(part - 1))) /
                                         SMI_DAY_S);
        const double by_s = whole_s + (clock->rest_s - origin.rest_s);
        shift(part, by_s);
        if (part->time_s[0] < earliest_s) {
            earliest_s = part->time_s[0];
            earliest_shift_s = by_s;
        }
    }
    for (size_t p = 0; earliest_shift_s != 0.0 && p < joining->count; p++)
        shift(&joining->parts[p], -earliest_shift_s);
    return dated;
}

/* Files overlap if they share more than half of the shorter one; less is a flaw at a joint. */
static bool overlap(const smi_part *a, const smi_part *b)
{
    const double shared_s =
        fmin(smi_part_end_s(a), smi_part_end_s(b)) - fmax(a->time_s[0], b->time_s[0]);
    return shared_s >
           0.5 * fmin(smi_part_end_s(a) - a->time_s[0], smi_part_end_s(b) - b->time_s[0]);
}

static int by_start(const void *a, const void *b)
{
    return smi_compare(((const smi_part *)a)->time_s[0], ((const smi_part *)b)->time_s[0]);
}

static sm_status combine(smi_joining *joining, sm_join how, sm_error *error)
{
    const bool dated = place_by_clocks(joining);
    bool any_overlap = false;
    bool all_overlap = true;
    bool unlike = true;
    for (const smi_part *a = joining->parts; a < joining->parts + joining->count; a++)
        for (const smi_part *b = joining->parts; b < a; b++) {
            any_overlap = any_overlap || overlap(a, b);
            all_overlap = all_overlap && overlap(a, b);
            unlike = unlike && (a->table.record->channel_count != b->table.record->channel_count ||
                                smi_parts_differ_in_names(a, b));
        }
    if (how == SM_JOIN_CHANNELS || (how == SM_JOIN_AUTO && all_overlap && (dated || unlike)))
        return smi_join_side_by_side(joining, error);
    if (how == SM_JOIN_AUTO && any_overlap)
        return SMI_FAIL(error, SM_EDATA,
                        all_overlap ? "nothing says whether %s follow one another or were recorded "
                                      "together; give --join time or --join channels"
                                    : "some of %s overlap in time and others do not; give --join "
                                      "time or --join channels, or convert them in groups first",
                        joining->table.file_name);
    const bool restart = any_overlap && !dated;
    if (!restart)
        smi_sort(joining->parts, joining->count, sizeof *joining->parts, by_start);
    return smi_join_in_time(joining, restart, how == SM_JOIN_TIME, error);
}

static bool has_warning(const smi_part *part, const char *text)
{
    const sm_warnings *warnings = &part->table.record->warnings;
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->items[i], text) == 0)
            return true;
    return false;
}

/* What holds for every file is said once. */
static void pass_on_warnings(const smi_joining *joining, const smi_part *part)
{
    const sm_warnings *own = &part->table.record->warnings;
    sm_warnings *all = &joining->table.record->warnings;
    for (size_t i = 0; i < own->count; i++) {
        size_t p = 0;
        while (p < joining->count && has_warning(&joining->parts[p], own->items[i]))
            p++;
        if (p == joining->count)
            smi_warn(all, "%s", own->items[i]);
        else
            smi_warn(all, "%s: %s", part->table.file_name, own->items[i]);
    }
}

/* Gives the table what the files said of themselves. It needs no stamps if only a rate set them. */
static smi_stamps inherit(smi_joining *joining)
{
    smi_table *table = &joining->table;
    const sm_record *first = joining->parts[0].table.record;
    smi_stamps stamps = {joining->clocked ? joining->time_s : NULL, false};
    table->named = true;
    table->record->clock = first->clock;
    table->record->sample_rate_hz = first->sample_rate_hz;
    for (const smi_part *part = joining->parts; part < joining->parts + joining->count; part++) {
        table->record->synthetic = table->record->synthetic || part->table.record->synthetic;
        table->has_lost_cells = table->has_lost_cells || part->table.has_lost_cells;
        table->dates_ambiguous = table->dates_ambiguous || part->table.dates_ambiguous;
        table->rate_spread = fmax(table->rate_spread, part->table.rate_spread);
        stamps.unit_assumed = stamps.unit_assumed || part->unit_assumed;
        if (part->stamped || fabs(part->step_s / joining->parts[0].step_s - 1.0) > 1e-9)
            stamps.time_s = joining->time_s;
        pass_on_warnings(joining, part);
    }
    return stamps;
}

static void release(smi_joining *joining)
{
    for (smi_part *part = joining->parts; part < joining->parts + joining->count; part++) {
        sm_record_free(part->table.record);
        free(part->table.lines);
        free(part->time_s);
    }
    joining->count = 0;
}

static sm_status join(const char *const *paths, sm_join how, smi_joining *joining, sm_error *error)
{
    const smi_part *first = joining->parts;
    for (size_t p = 0; p < joining->count; p++) {
        smi_part *part = &joining->parts[p];
        SMI_TRY(read_part(paths[p], joining->table.options, part, error));
        if (fabs(part->step_s / first->step_s - 1.0) > RATES_DIFFER)
            return SMI_FAIL(error, SM_EDATA,
                            "%s is sampled at %.6g Hz and %s at %.6g Hz; bring them to one rate "
                            "with convert and --decimate first",
                            first->table.file_name, 1.0 / first->step_s, part->table.file_name,
                            1.0 / part->step_s);
    }
    SMI_TRY(combine(joining, how, error));
    const smi_stamps stamps = inherit(joining);
    release(joining);
    sm_error own = {0};
    const sm_status status = smi_finish_record(&joining->table, stamps, &own);
    if (status != SM_OK && *joining->joint && strstr(own.message, "--gaps"))
        return SMI_FAIL(error, status, "%s (%s)", own.message, joining->joint);
    return status == SM_OK ? SM_OK : SMI_FAIL(error, status, "%s", own.message);
}

sm_status sm_read_joined(const char *const *paths, size_t count, sm_join how,
                         const sm_read_options *options, sm_record **out, sm_error *error)
{
    if (count == 0 || (unsigned)how > SM_JOIN_CHANNELS)
        return SMI_FAIL(error, SM_EINVAL, "joining needs a file, and a known way to join");
    if (count == 1)
        return sm_read_record(paths[0], options, out, error);
    const sm_read_options chosen = options ? *options : sm_read_defaults();
    SMI_TRY(smi_check_read_options(&chosen, error));
    char name[SM_MESSAGE_SIZE / 2];
    if (count == 2)
        snprintf(name, sizeof name, "%.200s and %.200s", smi_input_name(paths[0]),
                 smi_input_name(paths[1]));
    else
        snprintf(name, sizeof name, "%.200s and the %zu other files", smi_input_name(paths[0]),
                 count - 1);
    smi_joining joining = {.parts = smi_alloc(count, sizeof *joining.parts),
                           .count = count,
                           .table = {.file_name = name, .options = &chosen}};
    SMI_NEED(joining.parts, error);
    const sm_status status = join(paths, how, &joining, error);
    release(&joining);
    free(joining.parts);
    free(joining.time_s);
    free(joining.table.lines);
    if (status == SM_OK)
        *out = joining.table.record;
    else
        sm_record_free(joining.table.record);
    return status;
}
