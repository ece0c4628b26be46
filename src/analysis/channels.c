/* Which channels are worth analysing together. */
#include "analysis/steps.h"

#include "core/base.h"
#include "core/rows.h"

#include <stdlib.h>

#define LARGEST_COPY ((size_t)1 << 23) /* samples of all channels: 64 MB */

static size_t choose(const sm_record *record, bool all, sm_warnings *warnings, size_t *kept)
{
    bool motion = false;
    for (size_t c = 0; c < record->channel_count; c++)
        motion = motion || (record->channels[c].quantity != SM_OTHER_QUANTITY &&
                            smi_channel_varies(record, c));
    size_t count = 0;
    for (size_t c = 0; c < record->channel_count; c++) {
        const smi_channel *own = &record->channels[c];
        if (!smi_channel_varies(record, c))
            smi_warn(warnings, "channel \"%s\" is constant and is left out", own->name);
        else if (motion && !all && own->quantity == SM_OTHER_QUANTITY)
            smi_warn(warnings,
                     "channel \"%s\" is in %s, which is no motion, and is left out; --channels "
                     "takes it in",
                     own->name, own->unit);
        else
            kept[count++] = c;
    }
    return count;
}

/* The methods read one channel dozens of times, which is slow where they are interleaved. */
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
    smi_storage_release(&view->storage);
    view->storage = (smi_storage){rows, channels * view->samples * sizeof *rows, false};
    for (size_t c = 0; c < channels; c++) {
        view->channels[c].samples = smi_samples_of(rows + c * view->samples, 1);
        view->channels[c].slope = 1.0;
        view->channels[c].offset = 0.0;
    }
}

sm_status smi_keep_useful_channels(sm_record *view, bool all, sm_warnings *warnings,
                                   sm_error *error)
{
    size_t *kept = smi_alloc(view->channel_count, sizeof *kept);
    SMI_NEED(kept, error);
    const size_t count = choose(view, all, warnings, kept);
    const sm_status status = count > 0 ? smi_record_select(view, kept, count, error)
                                       : smi_record_check_varies(view, error);
    free(kept);
    SMI_TRY(status);
    smi_warn_of_mixed_units(view, status, warnings, error);
    view->settled.units = true;
    part_channels(view);
    return SM_OK;
}
