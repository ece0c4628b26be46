#include "cli/source.h"

#include "io/read.h"

static sm_status view(const sm_record *record, size_t first, size_t count, sm_record **out,
                      sm_error *error)
{
    SMI_TRY(smi_record_like(record, 1, out, error));
    for (size_t c = 0; c < record->channel_count; c++) {
        (*out)->channels[c].samples = record->channels[c].samples;
        (*out)->channels[c].slope = record->channels[c].slope;
        (*out)->channels[c].offset = record->channels[c].offset;
    }
    smi_record_crop(*out, first, count);
    (*out)->start_s += (double)first / record->sample_rate_hz;
    return SM_OK;
}

sm_status cli_source_stretch(const cli_source *source, cli_result *result, sm_record **out,
                             sm_error *error)
{
    smi_document *document = &result->document;
    json_t *settings = json_deep_copy(source->notes->settings);
    if (json_object_update(document->settings, settings) != 0 ||
        json_array_extend(document->warnings, source->notes->warnings) != 0)
        document->failed = true;
    json_decref(settings);
    cli_field(result, "synthetic", json_boolean(source->record->synthetic));
    return view(source->record, source->first, source->count, out, error);
}

sm_status cli_source_choose(const cli_source *source, const sm_read_options *options,
                            sm_record **out, sm_error *error)
{
    SMI_TRY(smi_check_read_options(options, error));
    SMI_TRY(view(source->record, 0, source->record->samples, out, error));
    /* Whoever made the record has given its warnings. */
    smi_warnings_clear(&(*out)->warnings);

    /* The reader counts the time of a record without stamps from its first sample. */
    const double origin_s = source->record->start_s;
    sm_read_options shifted = *options;
    shifted.start_s -= origin_s;
    shifted.end_s -= origin_s;
    (*out)->clock.rest_s += origin_s;
    smi_table table = {
        .file_name = "the record", .options = &shifted, .record = *out, .named = true};
    const sm_status status = smi_finish_record(&table, (smi_stamps){0}, error);
    *out = table.record;
    (*out)->clock.rest_s -= origin_s;
    (*out)->start_s += origin_s;
    return status;
}
