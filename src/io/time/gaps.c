/* Rows that are not one even step apart. Breaks cut them into runs, which regrid.c makes even. */
#include "io/time/time.h"

#include "core/base.h"
#include "io/time/regrid.h"

#include <math.h>
#include <stdlib.h>

/* A dropout is short if it is a few samples, or a radio's packet or two. */
#define FEW_SAMPLES 8.0
#define SHORT_S 0.5
#define MOST_SHORT_SAMPLES 128.0

#define RATES_DIFFER 0.05 /* between channels; what is less is resampled */

typedef struct {
    smi_regrid regrid;
    bool *cut; /* for each row: whether a break lies between it and the one before */
    size_t rows;
    size_t gap_capacity;
    size_t edge_rows; /* the most that a channel lacks at the start and the end, short of a gap */
} mender;

typedef struct {
    size_t first;
    size_t stop;
} run;

static double longest_short_step_s(const sm_read_options *options, smi_pace pace)
{
    if (pace.bunched)
        return pace.longest_s;
    const double samples = isnan(options->max_fill_s)
                               ? fmax(FEW_SAMPLES, fmin(SHORT_S / pace.step_s, MOST_SHORT_SAMPLES))
                               : options->max_fill_s / pace.step_s;
    return (floor(samples + 0.01) + 1.5) * pace.step_s;
}

static sm_status refuse_break(const mender *own, size_t channel, size_t from, size_t to,
                              sm_error *error)
{
    const smi_table *table = own->regrid.table;
    const double before_s = own->regrid.time_s[from];
    const double step_s = own->regrid.time_s[to] - before_s;
    const double usual_s = own->regrid.paces[channel].step_s;
    if (fabs(fabs(step_s - usual_s) - 3600.0) < usual_s && table->record->clock.known &&
        !table->record->clock.zoned)
        smi_set_error(error, SM_EDATA,
                      "the clock jumps %s an hour after %.9g s; if that is a change of summer time "
                      "and no gap, give --gaps join, or else --gaps longest",
                      step_s < 0.0 ? "back" : "on", before_s);
    else if (step_s <= 0.0)
        smi_set_error(error, SM_EDATA,
                      "the time %s after %.9g s; choose a stretch with --start and --end, or give "
                      "--gaps longest or --gaps join",
                      step_s < 0.0 ? "goes back" : "stands still", before_s);
    else
        smi_set_error(error, SM_EDATA,
                      "a gap of %.4g s (about %.0f samples) follows %.9g s; choose a side with "
                      "--start or --end, or give --gaps longest, %s--gaps join",
                      step_s - usual_s, step_s / usual_s - 1.0, before_s,
                      own->regrid.paces[channel].bunched ? "or " : "--gaps fill or ");
    if (to > from + 1)
        smi_prefix_error(error, "channel \"%s\": ", table->record->channels[channel].name);
    smi_table_locate(table, from + 1, error);
    return SM_EDATA;
}

static bool may_cut(const mender *own)
{
    const sm_gaps gaps = own->regrid.table->options->gaps;
    return gaps == SM_GAPS_LONGEST || gaps == SM_GAPS_JOIN;
}

static void cut_between(mender *own, size_t from, size_t to)
{
    for (size_t row = from + 1; row <= to; row++)
        own->cut[row] = true;
}

/* Nothing is made up before a channel's first sample or after its last. */
static sm_status check_edges(mender *own, size_t channel, double longest_s, sm_error *error)
{
    const smi_track *track = &own->regrid.track;
    const smi_table *table = own->regrid.table;
    const size_t edges[2][2] = {{0, track->row[0]}, {track->row[track->count - 1], own->rows - 1}};
    for (size_t e = 0; e < 2; e++) {
        const double *time_s = own->regrid.time_s;
        const double empty_s = time_s[edges[e][1]] - time_s[edges[e][0]];
        if (empty_s > longest_s && may_cut(own)) {
            cut_between(own, edges[e][0], edges[e][1]);
        } else if (empty_s > longest_s) {
            smi_set_error(error, SM_EDATA,
                          "channel \"%s\" is empty %s %.9g s; avoid the place with --channels or "
                          "%s, or give --gaps longest",
                          table->record->channels[channel].name, e == 0 ? "before" : "after",
                          time_s[edges[e][1 - e]], e == 0 ? "--start" : "--end");
            smi_table_locate(table, edges[e][0] + e, error);
            return SM_EDATA;
        } else if (empty_s > (1.0 - SMI_ON_TIME) * own->regrid.paces[channel].step_s) {
            own->edge_rows = smi_max(own->edge_rows, edges[e][1] - edges[e][0]);
        }
    }
    return SM_OK;
}

static sm_status find_pace(mender *own, size_t channel, sm_error *error)
{
    const smi_table *table = own->regrid.table;
    const smi_channel *channels = table->record->channels;
    const smi_track *track = &own->regrid.track;
    smi_pace *paces = own->regrid.paces;
    if (track->count < 2)
        return SMI_FAIL(
            error, SM_EDATA,
            "%s: channel \"%s\" has fewer than two samples; leave it out with --channels",
            table->file_name, channels[channel].name);
    SMI_TRY(smi_find_pace(track->time_s, track->count, &paces[channel], error));
    if (!(paces[channel].step_s > 0.0))
        return SMI_FAIL(error, SM_EDATA,
                        "%s: the time does not advance; sort the rows from the earliest, or give "
                        "--time-column none and --fs",
                        table->file_name);
    if (fabs(paces[channel].step_s / paces[0].step_s - 1.0) > RATES_DIFFER)
        return SMI_FAIL(error, SM_EDATA,
                        "%s: channel \"%s\" is sampled at %.4g Hz and \"%s\" at %.4g Hz; choose "
                        "those of one rate with --channels",
                        table->file_name, channels[0].name, 1.0 / paces[0].step_s,
                        channels[channel].name, 1.0 / paces[channel].step_s);
    return SM_OK;
}

static sm_status note_gap(mender *own, double from_s, double to_s, sm_error *error)
{
    sm_record *record = own->regrid.table->record;
    for (size_t i = 0; i < record->gap_count; i++)
        if (record->gaps_s[i][0] <= from_s && to_s <= record->gaps_s[i][1])
            return SM_OK;
    double(*gaps_s)[2] =
        smi_grow(record->gaps_s, &own->gap_capacity, record->gap_count + 1, sizeof *gaps_s);
    SMI_NEED(gaps_s, error);
    record->gaps_s = gaps_s;
    gaps_s[record->gap_count][0] = from_s;
    gaps_s[record->gap_count++][1] = to_s;
    return SM_OK;
}

static sm_status find_breaks(mender *own, size_t channel, sm_error *error)
{
    const smi_track *track = &own->regrid.track;
    SMI_TRY(smi_regrid_load(&own->regrid, channel, 0, own->rows, error));
    SMI_TRY(find_pace(own, channel, error));
    const smi_pace pace = own->regrid.paces[channel];
    const sm_read_options *options = own->regrid.table->options;
    const double short_s = longest_short_step_s(options, pace);
    const double longest_s = options->gaps == SM_GAPS_FILL && !pace.bunched ? HUGE_VAL : short_s;
    for (size_t i = 1; i < track->count; i++) {
        const double step_s = track->time_s[i] - track->time_s[i - 1];
        if (step_s > short_s && step_s <= longest_s)
            SMI_TRY(note_gap(own, track->time_s[i - 1] + pace.step_s, track->time_s[i], error));
        if (step_s <= longest_s && (pace.steady ? step_s > 0.0 : step_s >= 0.0))
            continue;
        if (!may_cut(own))
            return refuse_break(own, channel, track->row[i - 1], track->row[i], error);
        cut_between(own, track->row[i - 1], track->row[i]);
    }
    return check_edges(own, channel, longest_s, error);
}

static run run_from(const mender *own, size_t first)
{
    size_t stop = first + 1;
    while (stop < own->rows && !own->cut[stop])
        stop++;
    return (run){first, stop};
}

static run longest_run(const mender *own)
{
    run longest = {0, 0};
    for (run next = run_from(own, 0); next.first < own->rows; next = run_from(own, next.stop))
        if (next.stop - next.first > longest.stop - longest.first)
            longest = next;
    return longest;
}

static sm_status find_rate(mender *own, run longest, sm_error *error)
{
    smi_regrid *regrid = &own->regrid;
    SMI_TRY(smi_regrid_load(regrid, 0, longest.first, longest.stop, error));
    regrid->rate_hz = regrid->track.count >= 2 ? smi_regrid_fit(regrid, 0).rate_hz : 0.0;
    if (!(regrid->rate_hz > 0.0 && isfinite(regrid->rate_hz)))
        regrid->rate_hz = 1.0 / regrid->paces[0].step_s;
    return SM_OK;
}

static sm_status join_runs(mender *own, sm_error *error)
{
    smi_regrid *regrid = &own->regrid;
    size_t joints = 0;
    double first_joint_s = 0.0;
    for (run next = run_from(own, 0); next.first < own->rows; next = run_from(own, next.stop)) {
        const size_t before = regrid->rows;
        SMI_TRY(smi_regrid_rows(regrid, next.first, next.stop, error));
        if (before > 0 && regrid->rows > before && joints++ == 0)
            first_joint_s = regrid->start_s + (double)before / regrid->rate_hz;
    }
    if (joints > 0)
        smi_warn(&regrid->table->record->warnings,
                 "%zu gap%s closed up, %sat %.9g s: later times no longer match the file's, and "
                 "the jump in phase can raise the damping",
                 joints, joints == 1 ? " was" : "s were", joints == 1 ? "" : "the first ",
                 first_joint_s);
    else
        smi_warn(&regrid->table->record->warnings, "rows beside a gap are left out");
    return SM_OK;
}

static sm_status mend(mender *own, double rate_hz, sm_error *error)
{
    smi_regrid *regrid = &own->regrid;
    sm_record *record = regrid->table->record;
    for (size_t c = 0; c < record->channel_count; c++)
        SMI_TRY(find_breaks(own, c, error));
    const run longest = longest_run(own);
    const bool broken = longest.stop - longest.first < own->rows;
    regrid->rate_hz = rate_hz;
    if (rate_hz == 0.0)
        SMI_TRY(find_rate(own, longest, error));

    const bool joining = broken && regrid->table->options->gaps == SM_GAPS_JOIN;
    SMI_TRY(joining ? join_runs(own, error)
                    : smi_regrid_rows(regrid, longest.first, longest.stop, error));
    if (!joining && (broken || own->edge_rows > 0))
        smi_warn(&record->warnings, "only the %s, from %.9g to %.9g s, is used",
                 broken ? "longest stretch without a gap" : "stretch that all channels cover",
                 regrid->start_s, regrid->start_s + (double)regrid->rows / regrid->rate_hz);
    return smi_regrid_finish(regrid, error);
}

sm_status smi_mend_record(smi_table *table, const double *time_s, double rate_hz, sm_error *error)
{
    mender own = {.rows = table->record->samples};
    own.cut = smi_alloc(own.rows, sizeof *own.cut);
    sm_status status = smi_regrid_start(&own.regrid, table, time_s, error);
    if (status == SM_OK)
        status = own.cut ? mend(&own, rate_hz, error) : SMI_NO_MEMORY(error);
    smi_regrid_clear(&own.regrid);
    free(own.cut);
    return status;
}
