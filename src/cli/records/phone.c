#include "cli/records/phone.h"

#include "analysis/handling.h"
#include "cli/records/in_memory.h"
#include "cli/records/records.h"
#include "core/record.h"

#define AXES 3

/* The size of a vector is not linear in the motion: without gravity it doubles each frequency. */
static sm_status leave_out_size(cli_result *result, sm_record *record, sm_error *error)
{
    static const size_t axes[AXES] = {0, 1, 2};
    if (record->channel_count != AXES + 1 ||
        !smi_text_is(smi_text_of(record->channels[AXES].name), "absolute acceleration"))
        return SM_OK;
    smi_document_warn(&result->document,
                      "channel \"%s\" is no direction, and is left out; --channels chooses others",
                      record->channels[AXES].name);
    json_array_remove(json_object_get(result->document.settings, "channels"), AXES);
    return smi_record_select(record, axes, AXES, error);
}

static void leave_out_ends(cli_result *result, sm_record *record)
{
    const smi_handling loud = smi_find_handling(record);
    const size_t kept = record->samples - loud.samples[0] - loud.samples[1];
    const double start_s = record->start_s + (double)loud.samples[0] / record->sample_rate_hz;
    const double end_s = start_s + (double)kept / record->sample_rate_hz;
    if (loud.samples[0] > 0 && loud.samples[1] > 0) {
        smi_document_warn(&result->document,
                          "both ends are loud, as when a phone is handled, so only %.1f to %.1f s "
                          "is used; --start and --end choose otherwise",
                          start_s, end_s);
        smi_record_crop(record, loud.samples[0], kept);
        record->start_s = start_s;
        cli_note_stretch(record, result);
    } else if (kept < record->samples) {
        /* One loud end may be the test itself. */
        const char *side = loud.samples[0] > 0 ? "start" : "end";
        smi_document_warn(&result->document,
                          "the record's %s is loud; if the sensor was handled then, give --%s %.1f",
                          side, side, loud.samples[0] > 0 ? start_s : end_s);
    }
}

sm_status cli_leave_out_handling(const cli_arguments *arguments, cli_result *result,
                                 sm_record *record, sm_error *error)
{
    static const char *const literal[] = {"start", "end", "whole", "as-published"};
    if (!cli_find(arguments, "channels"))
        SMI_TRY(leave_out_size(result, record, error));
    for (size_t i = 0; i < SMI_COUNT(literal); i++)
        if (cli_find(arguments, literal[i]))
            return SM_OK;
    /* The ends of a window are not those of the recording. */
    const cli_source *source = arguments->source;
    if (!source || !source->notes || source->count == source->record->samples)
        leave_out_ends(result, record);
    return SM_OK;
}
