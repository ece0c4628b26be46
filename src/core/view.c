#include "core/view.h"

#include "core/base.h"
#include "core/rows.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK 256
#define LARGEST_COPY ((size_t)1 << 23) /* samples of all channels: 64 MB */

sm_status smi_view_stretch(const sm_record *record, smi_stretch stretch, sm_record **out,
                           sm_error *error)
{
    SMI_TRY(smi_record_shell(record->channel_count, out, error));
    sm_record *view = *out;
    view->sample_rate_hz = record->sample_rate_hz;
    view->start_s = record->start_s + (double)stretch.first / record->sample_rate_hz;
    view->synthetic = record->synthetic;
    for (size_t c = 0; c < record->channel_count; c++) {
        const smi_channel *source = &record->channels[c];
        SMI_TRY(sm_record_label(view, c, source->name, source->unit, error));
        smi_channel own = *source;
        own.name = view->channels[c].name;
        own.unit = view->channels[c].unit;
        view->channels[c] = own;
    }
    smi_record_crop(view, stretch.first, stretch.count);
    return SM_OK;
}

static bool varies(const sm_record *record, size_t channel)
{
    double first_value = 0.0;
    sm_record_read(record, channel, 0, 1, &first_value);
    for (size_t first = 0; first < record->samples; first += BLOCK) {
        double block[BLOCK];
        const size_t count = smi_min(BLOCK, record->samples - first);
        sm_record_read(record, channel, first, count, block);
        for (size_t i = 0; i < count; i++)
            if (block[i] != first_value)
                return true;
    }
    return false;
}

static size_t choose(const sm_record *record, bool all, sm_warnings *warnings, size_t *kept)
{
    bool motion = false;
    for (size_t c = 0; c < record->channel_count; c++)
        motion = motion || (record->channels[c].quantity != SM_OTHER_QUANTITY && varies(record, c));
    size_t count = 0;
    for (size_t c = 0; c < record->channel_count; c++) {
        const smi_channel *own = &record->channels[c];
        if (!varies(record, c))
            smi_warn(warnings, "channel \"%s\" is constant and is left out", own->name);
        else if (motion && !all && own->quantity == SM_OTHER_QUANTITY)
            smi_warn(warnings,
                     "channel \"%s\" is in %s, which is no motion, and is left out; --channels "
                     "takes it in",
                     own->name, own->unit);
        else
            kept[count++] = c;
    }
    bool mixed = false;
    for (size_t i = 1; i < count; i++)
        mixed =
            mixed || strcmp(record->channels[kept[0]].unit, record->channels[kept[i]].unit) != 0;
    if (mixed)
        smi_warn(warnings, "the channels have different units, and the largest numbers rule the "
                           "search; choose with --channels, or scale with --slope");
    return count;
}

/* The methods read a channel at a time, dozens of times, which is slow where they are interleaved.
 */
static void part_channels(sm_record *view)
{
    const size_t channels = view->channel_count;
    bool apart = true;
    for (size_t c = 0; c < channels; c++)
        apart = apart && view->channels[c].samples.stride <= sizeof(double);
    double *rows = apart || view->samples > LARGEST_COPY / channels
                       ? NULL
                       : smi_alloc_aligned(channels * view->samples, sizeof *rows);
    if (!rows)
        return;
    smi_record_read_rows(view, 0, view->samples, rows, view->samples);
    view->storage = (smi_storage){rows, channels * view->samples * sizeof *rows, false};
    for (size_t c = 0; c < channels; c++) {
        view->channels[c].samples = smi_samples_of(rows + c * view->samples, 1);
        view->channels[c].slope = 1.0;
        view->channels[c].offset = 0.0;
    }
}

sm_status smi_view_useful_channels(const sm_record *record, bool all, sm_warnings *warnings,
                                   sm_record **out, sm_error *error)
{
    SMI_TRY(smi_view_stretch(record, (smi_stretch){0, record->samples}, out, error));
    size_t *kept = smi_alloc(record->channel_count, sizeof *kept);
    if (!kept)
        return SMI_NO_MEMORY(error);
    const size_t count = choose(record, all, warnings, kept);
    const sm_status status = count > 0 ? smi_record_select(*out, kept, count, error)
                                       : smi_record_check_varies(record, error);
    free(kept);
    if (status == SM_OK)
        part_channels(*out);
    return status;
}
