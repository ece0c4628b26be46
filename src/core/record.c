/* Making, describing and reshaping records and series. */
#include "core/record.h"

#include "core/base.h"
#include "core/units.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

sm_series *smi_series_new(size_t count, double sample_rate_hz)
{
    sm_series *series = smi_alloc(1, sizeof *series);
    double *values = smi_alloc(count, sizeof *values);
    if (!series || !values) {
        free(series);
        free(values);
        return NULL;
    }
    *series = (sm_series){values, count, sample_rate_hz, 0.0};
    return series;
}

sm_signal sm_series_signal(const sm_series *series)
{
    return (sm_signal){series->values, series->count, series->sample_rate_hz, series->start_s};
}

void sm_series_free(sm_series *series)
{
    if (series)
        free(series->values);
    free(series);
}

void smi_storage_release(smi_storage *storage)
{
    if (storage->mapped)
        munmap(storage->bytes, storage->size);
    else
        free(storage->bytes);
    *storage = (smi_storage){0};
}

static void free_channels(sm_record *record)
{
    for (size_t c = 0; c < record->channel_count; c++) {
        free(record->channels[c].name);
        free(record->channels[c].unit);
    }
    free(record->channels);
}

void sm_record_free(sm_record *record)
{
    if (!record)
        return;
    free_channels(record);
    smi_storage_release(&record->storage);
    sm_warnings_clear(&record->warnings);
    free(record->gaps_s);
    free(record);
}

sm_status smi_record_shell(size_t channels, sm_record **out, sm_error *error)
{
    sm_record *record = smi_alloc(1, sizeof *record);
    SMI_NEED(record, error);
    record->channels = smi_alloc(channels, sizeof *record->channels);
    record->channel_count = record->channels ? channels : 0;
    sm_status status = record->channels ? SM_OK : SMI_NO_MEMORY(error);
    for (size_t c = 0; status == SM_OK && c < channels; c++) {
        char name[32];
        snprintf(name, sizeof name, "ch%zu", c + 1);
        record->channels[c].slope = 1.0;
        status = sm_record_label(record, c, name, "", error);
    }
    if (status == SM_OK)
        *out = record;
    else
        sm_record_free(record);
    return status;
}

double *smi_record_values(sm_record *record, size_t channel)
{
    return (double *)record->storage.bytes + channel * record->samples;
}

sm_status smi_record_new(size_t samples, size_t channels, double sample_rate_hz, sm_record **out,
                         sm_error *error)
{
    if (samples == 0 || channels == 0)
        return SMI_FAIL(error, SM_EINVAL, "a record needs a channel and a sample");
    if (!(sample_rate_hz > 0.0) || !isfinite(sample_rate_hz))
        return SMI_FAIL(error, SM_EINVAL, "the sample rate must be above 0 Hz");
    if (samples > SIZE_MAX / sizeof(double) / channels)
        return SMI_NO_MEMORY(error);

    sm_record *record = NULL;
    SMI_TRY(smi_record_shell(channels, &record, error));
    record->storage.bytes = smi_alloc(samples * channels, sizeof(double));
    if (!record->storage.bytes) {
        sm_record_free(record);
        return SMI_NO_MEMORY(error);
    }
    record->samples = samples;
    record->sample_rate_hz = sample_rate_hz;
    for (size_t c = 0; c < channels; c++)
        record->channels[c].samples = smi_samples_of(smi_record_values(record, c), 1);
    *out = record;
    return SM_OK;
}

sm_status smi_record_like(const sm_record *model, size_t samples, sm_record **out, sm_error *error)
{
    sm_record *record = NULL;
    SMI_TRY(smi_record_new(samples, model->channel_count, model->sample_rate_hz, &record, error));
    record->start_s = model->start_s;
    record->clock = model->clock;
    record->synthetic = model->synthetic;
    record->settled = model->settled;
    smi_warn_all(&record->warnings, &model->warnings);
    sm_status status = SM_OK;
    for (size_t c = 0; status == SM_OK && c < model->channel_count; c++) {
        status =
            sm_record_label(record, c, model->channels[c].name, model->channels[c].unit, error);
        record->channels[c].quantity = model->channels[c].quantity;
    }
    if (status == SM_OK)
        *out = record;
    else
        sm_record_free(record);
    return status;
}

sm_status sm_record_from_array(const double *values, size_t samples, size_t channels,
                               double sample_rate_hz, sm_record **out, sm_error *error)
{
    sm_record *record = NULL;
    SMI_TRY(smi_record_new(samples, channels, sample_rate_hz, &record, error));
    for (size_t c = 0; c < channels; c++)
        smi_samples_read(smi_samples_of(values + c, channels), 0, samples,
                         smi_record_values(record, c));
    size_t channel = 0;
    size_t sample = 0;
    if (smi_record_find_bad_sample(record, &channel, &sample)) {
        sm_record_free(record);
        return SMI_FAIL(error, SM_EDATA, "channel %zu, sample %zu: %g is not a usable value",
                        channel + 1, sample + 1, values[sample * channels + channel]);
    }
    *out = record;
    return SM_OK;
}

sm_record_info sm_record_describe(const sm_record *record)
{
    return (sm_record_info){record->samples, record->channel_count, record->sample_rate_hz,
                            record->start_s, record->synthetic,     &record->warnings};
}

sm_channel_info sm_record_channel(const sm_record *record, size_t channel)
{
    const smi_channel *own = &record->channels[channel];
    return (sm_channel_info){own->name, own->unit, own->quantity};
}

double smi_record_duration_s(const sm_record *record)
{
    return (double)record->samples / record->sample_rate_hz;
}

sm_series *smi_record_series(const sm_record *record, size_t channel, size_t first, size_t count)
{
    sm_series *series = smi_series_new(count, record->sample_rate_hz);
    if (series) {
        series->start_s = smi_record_time_s(record, first);
        sm_record_read(record, channel, first, count, series->values);
    }
    return series;
}

static sm_status check_channel(const sm_record *record, size_t channel, sm_error *error)
{
    if (channel >= record->channel_count)
        return SMI_FAIL(error, SM_EINVAL, "channel index %zu is past the record's %zu channels",
                        channel, record->channel_count);
    return SM_OK;
}

static sm_status replace_text(char **text, const char *with, sm_error *error)
{
    char *copy = smi_printable(with);
    SMI_NEED(copy, error);
    free(*text);
    *text = copy;
    return SM_OK;
}

sm_status sm_record_label(sm_record *record, size_t channel, const char *name, const char *unit,
                          sm_error *error)
{
    SMI_TRY(check_channel(record, channel, error));
    smi_channel *own = &record->channels[channel];
    if (name)
        SMI_TRY(replace_text(&own->name, name, error));
    if (unit) {
        SMI_TRY(replace_text(&own->unit, unit, error));
        own->quantity = smi_unit_quantity(own->unit);
    }
    return SM_OK;
}

sm_status sm_record_set_quantity(sm_record *record, size_t channel, sm_quantity quantity,
                                 sm_error *error)
{
    SMI_TRY(check_channel(record, channel, error));
    smi_channel *own = &record->channels[channel];
    const sm_quantity by_unit = *own->unit ? smi_unit_quantity(own->unit) : SM_OTHER_QUANTITY;
    if (by_unit != SM_OTHER_QUANTITY && quantity != SM_OTHER_QUANTITY && by_unit != quantity)
        return SMI_FAIL(error, SM_EDATA,
                        "channel \"%s\" is in %s, so it holds %s, not %s; --unit corrects a wrong "
                        "unit and --to converts",
                        own->name, own->unit, smi_motion_names[by_unit],
                        smi_motion_names[quantity]);
    own->quantity = quantity;
    return SM_OK;
}

sm_status sm_record_calibrate(sm_record *record, size_t channel, double slope, double offset,
                              sm_error *error)
{
    /* With these bounds a calibrated sample cannot overflow. */
    static const double largest = 1e15;
    SMI_TRY(check_channel(record, channel, error));
    if (!(fabs(slope) >= 1.0 / largest && fabs(slope) <= largest && fabs(offset) <= largest))
        return SMI_FAIL(error, SM_EINVAL,
                        "a slope must be between 1e-15 and 1e15 in size, and an offset below 1e15");
    smi_channel *own = &record->channels[channel];
    own->slope *= slope;
    own->offset = slope * own->offset + offset;
    return SM_OK;
}

sm_status smi_record_select(sm_record *record, const size_t *channels, size_t count,
                            sm_error *error)
{
    smi_channel *kept = smi_alloc(count, sizeof *kept);
    SMI_NEED(kept, error);
    for (size_t i = 0; i < count; i++) {
        kept[i] = record->channels[channels[i]];
        record->channels[channels[i]] = (smi_channel){0};
    }
    free_channels(record);
    record->channels = kept;
    record->channel_count = count;
    return SM_OK;
}

void smi_record_crop(sm_record *record, size_t first, size_t count)
{
    for (size_t c = 0; c < record->channel_count; c++)
        record->channels[c].samples.first += first * record->channels[c].samples.stride;
    record->samples = count;
}

sm_status sm_record_select(sm_record *record, const size_t *channels, size_t count, sm_error *error)
{
    if (count == 0)
        return SMI_FAIL(error, SM_EINVAL, "a record needs a channel");
    for (size_t i = 0; i < count; i++) {
        SMI_TRY(check_channel(record, channels[i], error));
        for (size_t j = 0; j < i; j++)
            if (channels[j] == channels[i])
                return SMI_FAIL(error, SM_EINVAL, "channel index %zu is given twice", channels[i]);
    }
    SMI_TRY(smi_record_select(record, channels, count, error));
    record->settled.channels = true;
    return SM_OK;
}

sm_status sm_record_crop(sm_record *record, size_t first, size_t count, sm_error *error)
{
    if (count < 2 || first > record->samples || count > record->samples - first)
        return SMI_FAIL(error, SM_EINVAL,
                        "%zu samples from index %zu are not two or more of the record's %zu", count,
                        first, record->samples);
    smi_record_crop(record, first, count);
    record->start_s += (double)first / record->sample_rate_hz;
    record->settled.stretch = true;
    return SM_OK;
}

sm_status smi_record_view(const sm_record *record, smi_stretch stretch, sm_record **out,
                          sm_error *error)
{
    SMI_TRY(smi_record_like(record, 1, out, error));
    sm_record *view = *out;
    for (size_t c = 0; c < record->channel_count; c++) {
        view->channels[c].samples = record->channels[c].samples;
        view->channels[c].slope = record->channels[c].slope;
        view->channels[c].offset = record->channels[c].offset;
    }
    smi_record_crop(view, stretch.first, stretch.count);
    view->start_s += (double)stretch.first / record->sample_rate_hz;
    /* The ends of a part are not those of the recording. */
    view->settled.stretch = record->settled.stretch || stretch.count < record->samples;
    return SM_OK;
}
