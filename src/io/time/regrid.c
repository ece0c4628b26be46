#include "io/time/regrid.h"

#include "core/base.h"
#include "signal/fill.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FEWEST_TO_JUDGE 16 /* stamps; in fewer, jitter and lost samples cannot be told apart */
#define FEW_LOST 32        /* may be filled whatever share they are */
#define MOST_LOST_SHARE 0.2
#define MOST_FILLED_SHARE 0.9 /* when filling was asked for */
#define CHANNELS_NAMED 8

/* The times of the rows that are being added, and which of them all channels so far cover. */
typedef struct {
    double start_s;
    double step_s;
    size_t count;
    size_t first;
    size_t stop;
} grid;

sm_status smi_regrid_start(smi_regrid *own, smi_table *table, const double *time_s, sm_error *error)
{
    const size_t rows = table->record->samples;
    const size_t channels = table->record->channel_count;
    *own = (smi_regrid){table,
                        time_s,
                        {0, smi_alloc(rows, sizeof(size_t)), smi_alloc(rows, sizeof(size_t)),
                         smi_alloc(rows, sizeof(double)), smi_alloc(rows, sizeof(double))},
                        smi_alloc(channels, sizeof *own->paces),
                        smi_alloc(channels, sizeof *own->losses),
                        .jitter_s = {HUGE_VAL, 0.0}};
    const smi_track *track = &own->track;
    return track->row && track->place && track->time_s && track->value && own->paces && own->losses
               ? SM_OK
               : SMI_NO_MEMORY(error);
}

void smi_regrid_clear(smi_regrid *own)
{
    free(own->track.row);
    free(own->track.place);
    free(own->track.time_s);
    free(own->track.value);
    free(own->paces);
    free(own->losses);
    free(own->values);
}

sm_status smi_regrid_load(smi_regrid *own, size_t channel, size_t first, size_t stop,
                          sm_error *error)
{
    smi_track *track = &own->track;
    sm_record_read(own->table->record, channel, first, stop - first, track->value);
    track->count = 0;
    for (size_t row = first; row < stop; row++) {
        const double value = track->value[row - first];
        if (smi_table_lacks(own->table, value))
            continue;
        if (!(fabs(value) <= SMI_LARGEST_SAMPLE))
            return smi_table_refuse_value(own->table, channel, row, own->time_s[row], error);
        track->row[track->count] = row;
        track->time_s[track->count] = own->time_s[row];
        track->value[track->count++] = value;
    }
    return SM_OK;
}

smi_stamp_fit smi_regrid_fit(smi_regrid *own, size_t channel)
{
    smi_track *track = &own->track;
    smi_stamp_fit whole = smi_fit_stamps(track->time_s, NULL, track->count);
    const bool no_empty_cells = track->row[track->count - 1] - track->row[0] + 1 == track->count;
    const smi_pace pace = own->paces[channel];
    if (pace.bunched) {
        for (size_t i = 0; i < track->count; i++)
            track->place[i] = track->row[i] - track->row[0];
        return smi_fit_stamps(track->time_s, track->place, track->count);
    }
    whole.even = smi_is_even_at(whole, own->rate_hz);
    if (!(whole.even && no_empty_cells && track->count >= FEWEST_TO_JUDGE)) {
        smi_place_stamps(track->time_s, track->count, pace, track->place);
        const smi_stamp_fit fit = smi_fit_stamps(track->time_s, track->place, track->count);
        if (fit.even || (!whole.even && track->count >= FEWEST_TO_JUDGE))
            return fit;
    }
    for (size_t i = 0; i < track->count; i++)
        track->place[i] = i;
    if (!whole.even)
        whole.rate_hz =
            (double)(track->count - 1) / (track->time_s[track->count - 1] - track->time_s[0]);
    return whole;
}

static sm_status count_losses(smi_regrid *own, size_t channel, sm_error *error)
{
    const smi_track *track = &own->track;
    const size_t total = track->place[track->count - 1] + 1;
    const size_t lost = total - track->count;
    const bool asked = own->table->options->gaps == SM_GAPS_FILL;
    if (lost > FEW_LOST &&
        (double)lost > (asked ? MOST_FILLED_SHARE : MOST_LOST_SHARE) * (double)total)
        return SMI_FAIL(
            error, SM_EDATA,
            "%s: channel \"%s\" has only %zu of %zu samples from %.9g to %.9g s; choose "
            "a stretch with --start and --end, or %s",
            own->table->file_name, own->table->record->channels[channel].name, track->count, total,
            track->time_s[0], track->time_s[track->count - 1],
            asked ? "with --gaps longest"
                  : "give --gaps fill to make up the rest, or --time-column none and "
                    "--fs if the stamps are wrong");
    smi_losses *losses = &own->losses[channel];
    losses->samples += lost;
    for (size_t i = 1; i < track->count; i++)
        if (track->place[i] > track->place[i - 1] + 1 && losses->holes++ < SMI_PLACES_NAMED)
            losses->after_s[losses->holes - 1] = track->time_s[i - 1];
    return SM_OK;
}

/* Bunched stamps tell when rows arrived, not when they were sampled, so they are no basis. */
static sm_status trust_rows(const smi_regrid *own, smi_stamp_fit *fit, sm_error *error)
{
    if (!(own->table->options->sample_rate_hz > 0.0))
        return SMI_FAIL(
            error, SM_EDATA,
            "%s: the rows are stamped in uneven bunches, about %.4g a second; give --fs "
            "to take them as evenly spaced",
            own->table->file_name, 1.0 / fit->step_s);
    smi_warn(&own->table->record->warnings,
             "the rows are stamped in uneven bunches and are taken as evenly spaced, so short "
             "dropouts go unseen");
    *fit = (smi_stamp_fit){own->track.time_s[0], 1.0 / own->rate_hz, 0.0, own->rate_hz, true, 0.0};
    return SM_OK;
}

/* The first channel sets the grid: its own samples, if they are even and at the rate. */
static sm_status lay_grid(smi_regrid *own, smi_stamp_fit fit, grid *out, sm_error *error)
{
    const smi_track *track = &own->track;
    const double span_s = track->time_s[track->count - 1] - track->time_s[0];
    const size_t total = track->place[track->count - 1] + 1;
    *out = (grid){fit.start_s, fit.step_s, total, 0, total};
    if (!fit.even || fabs(fit.step_s * own->rate_hz - 1.0) > 0.02 + 2.0 * fit.range_s / span_s) {
        const double count = round(span_s * own->rate_hz) + 1.0;
        if (!(count <= 4.0 * (double)total + FEW_LOST))
            return SMI_FAIL(error, SM_EDATA,
                            "%s: the rate changes near %.9g s; choose a stretch with --start and "
                            "--end",
                            own->table->file_name, track->time_s[0]);
        *out = (grid){track->time_s[0], 1.0 / own->rate_hz, (size_t)count, 0, (size_t)count};
    }
    double *values = smi_grow(own->values, &own->capacity, own->rows + out->count,
                              own->table->record->channel_count * sizeof *values);
    SMI_NEED(values, error);
    own->values = values;
    if (own->rows == 0)
        own->start_s = track->time_s[0];
    return SM_OK;
}

/* Spreads the track over all its places. Lost samples are NaN, and evenly spaced in their hole. */
static void spread(const smi_track *track, smi_stamp_fit fit, double *time_s, double *values)
{
    time_s[0] = fit.even ? fit.start_s : track->time_s[0];
    values[0] = track->value[0];
    for (size_t i = 1; i < track->count; i++) {
        const size_t place = track->place[i];
        const size_t before = track->place[i - 1];
        const double step_s = (track->time_s[i] - track->time_s[i - 1]) / (double)(place - before);
        for (size_t k = before + 1; k <= place; k++) {
            time_s[k] = fit.even ? fit.start_s + (double)k * fit.step_s
                                 : track->time_s[i] - (double)(place - k) * step_s;
            values[k] = k == place ? track->value[i] : NAN;
        }
    }
}

static void note_resampling(smi_regrid *own, size_t channel, smi_stamp_fit fit)
{
    const smi_track *track = &own->track;
    if (fit.even && channel > 0) {
        own->skewed = channel;
        return;
    }
    for (size_t i = 1; i < track->count; i++) {
        own->jitter_s[0] = fmin(own->jitter_s[0], track->time_s[i] - track->time_s[i - 1]);
        own->jitter_s[1] = fmax(own->jitter_s[1], track->time_s[i] - track->time_s[i - 1]);
    }
}

/* Writes a channel's samples, which have no holes, at the times of the grid that they cover. */
static sm_status put_on_grid(smi_regrid *own, size_t channel, smi_stamp_fit fit, grid *rows,
                             sm_series *samples, double *time_s, sm_error *error)
{
    const double first = (time_s[0] - rows->start_s) / rows->step_s;
    const double last = (time_s[samples->count - 1] - rows->start_s) / rows->step_s;
    const double shift = round(first);
    const double slack = SMI_ON_TIME + 0.5 * fit.range_s / rows->step_s;
    const bool in_step = fit.even && fabs(first - shift) <= slack &&
                         fabs(last - shift - (double)(samples->count - 1)) <= slack;
    const double end = in_step ? shift + (double)samples->count : round(last) + 1.0;
    rows->first = smi_max(rows->first, smi_index(shift, rows->count));
    rows->stop = smi_min(rows->stop, smi_index(end, rows->count));
    if (rows->stop <= rows->first)
        return SM_OK;

    sm_series *moved = NULL;
    sm_status status = SM_OK;
    if (!in_step) {
        moved = smi_series_new(rows->stop - rows->first, 1.0 / rows->step_s);
        SMI_NEED(moved, error);
        moved->start_s = rows->start_s + (double)rows->first * rows->step_s;
        status = smi_interpolate_evenly(time_s, samples->values, samples->count, moved, error);
        note_resampling(own, channel, fit);
    }
    const double *from =
        moved ? moved->values : samples->values + (size_t)((double)rows->first - shift);
    const size_t width = own->table->record->channel_count;
    for (size_t k = rows->first; k < rows->stop; k++)
        own->values[(own->rows + k) * width + channel] = from[k - rows->first];
    sm_series_free(moved);
    return status;
}

static sm_status add_channel(smi_regrid *own, size_t channel, grid *rows, sm_error *error)
{
    const smi_track *track = &own->track;
    smi_stamp_fit fit = smi_regrid_fit(own, channel);
    if (own->paces[channel].bunched && !fit.even)
        SMI_TRY(trust_rows(own, &fit, error));
    SMI_TRY(count_losses(own, channel, error));
    if (channel == 0)
        SMI_TRY(lay_grid(own, fit, rows, error));

    const size_t total = track->place[track->count - 1] + 1;
    sm_series *samples = smi_series_new(total, own->rate_hz);
    double *time_s = smi_alloc(total, sizeof *time_s);
    sm_status status = samples && time_s ? SM_OK : SMI_NO_MEMORY(error);
    if (status == SM_OK)
        spread(track, fit, time_s, samples->values);
    if (status == SM_OK && total > track->count)
        status = smi_fill_lost(samples->values, total, error);
    if (status == SM_OK)
        status = put_on_grid(own, channel, fit, rows, samples, time_s, error);
    sm_series_free(samples);
    free(time_s);
    return status;
}

sm_status smi_regrid_rows(smi_regrid *own, size_t first, size_t stop, sm_error *error)
{
    const size_t width = own->table->record->channel_count;
    grid rows = {0};
    for (size_t c = 0; c < width; c++) {
        const smi_track *track = &own->track;
        SMI_TRY(smi_regrid_load(own, c, first, stop, error));
        if (track->count < 2 || track->time_s[track->count - 1] <= track->time_s[0])
            return SM_OK;
        SMI_TRY(add_channel(own, c, &rows, error));
        if (rows.stop <= rows.first)
            return SM_OK;
    }
    if (own->rows == 0)
        own->start_s += (double)rows.first / own->rate_hz;
    double *added = own->values + own->rows * width;
    memmove(added, added + rows.first * width, (rows.stop - rows.first) * width * sizeof *added);
    own->rows += rows.stop - rows.first;
    return SM_OK;
}

static bool are_same(const smi_losses *one, const smi_losses *other)
{
    bool same = one->samples == other->samples && one->holes == other->holes;
    for (size_t i = 0; i < SMI_PLACES_NAMED; i++)
        same = same && one->after_s[i] == other->after_s[i];
    return same;
}

static void warn_of_losses(sm_record *record, const smi_losses *losses, const char *channel)
{
    char places[SM_MESSAGE_SIZE / 4] = "";
    for (size_t i = 0; i < smi_min(losses->holes, SMI_PLACES_NAMED); i++)
        smi_list_add(places, sizeof places, ", ", "%.9g", losses->after_s[i]);
    smi_list_add(places, sizeof places, "", " s");
    if (losses->holes > SMI_PLACES_NAMED)
        smi_list_add(places, sizeof places, " and ", "in %zu more place%s",
                     losses->holes - SMI_PLACES_NAMED,
                     losses->holes == SMI_PLACES_NAMED + 1 ? "" : "s");
    smi_warn(&record->warnings, "%s%.60s%s%zu lost sample%s filled in, after %s",
             channel ? "channel \"" : "", channel ? channel : "", channel ? "\": " : "",
             losses->samples, losses->samples == 1 ? " was" : "s were", places);
}

static void warn_of_all_losses(const smi_regrid *own)
{
    sm_record *record = own->table->record;
    bool shared = true;
    for (size_t c = 1; c < record->channel_count; c++)
        shared = shared && are_same(own->losses, own->losses + c);
    size_t named = 0;
    for (size_t c = 0; c < (shared ? 1 : record->channel_count); c++)
        if (own->losses[c].samples > 0 && named++ < CHANNELS_NAMED)
            warn_of_losses(record, own->losses + c, shared ? NULL : record->channels[c].name);
    if (named > CHANNELS_NAMED)
        smi_warn(&record->warnings, "lost samples were filled in %zu more of the channels",
                 named - CHANNELS_NAMED);
}

sm_status smi_regrid_finish(smi_regrid *own, sm_error *error)
{
    smi_table *table = own->table;
    sm_record *record = table->record;
    if (own->rows < 2)
        return SMI_FAIL(error, SM_EDATA,
                        "%s has fewer than two samples in a row that all channels share; see "
                        "--channels",
                        table->file_name);
    if (own->jitter_s[1] > 0.0)
        smi_warn(&record->warnings,
                 "the time stamps jitter, with steps from %.3g to %.3g s, so the record is "
                 "resampled to %.9g Hz",
                 own->jitter_s[0], own->jitter_s[1], own->rate_hz);
    if (own->skewed > 0)
        smi_warn(&record->warnings,
                 "channel \"%s\" was sampled at other times than \"%s\", and is resampled to those",
                 record->channels[own->skewed].name, record->channels[0].name);
    warn_of_all_losses(own);
    smi_table_take_rows(table, own->values, own->rows);
    own->values = NULL;
    smi_table_forget_lines(table);
    table->first_row = 0;
    record->start_s = own->start_s;
    record->sample_rate_hz = own->rate_hz;
    return SM_OK;
}
