/* A record that is in memory already, and stands for a command's files. */
#include "cli/records/records.h"

#include "io/read.h"

/* Keeps in the settings the gaps that the stretch touches. */
static sm_status check_gaps(const cli_source *source, const sm_record *stretch,
                            smi_document *document, sm_error *error)
{
    json_t *gaps = json_object_get(document->settings, "filled_gaps_s");
    const double slack_s = 0.5 / stretch->sample_rate_hz;
    for (size_t i = json_array_size(gaps); i-- > 0;) {
        const double from_s = json_number_value(json_array_get(json_array_get(gaps, i), 0));
        const double to_s = json_number_value(json_array_get(json_array_get(gaps, i), 1));
        if (to_s < stretch->start_s + slack_s ||
            from_s > stretch->start_s + smi_record_duration_s(stretch) - slack_s)
            json_array_remove(gaps, i);
        else if (source->refuses_gaps)
            return SMI_FAIL(error, SM_EDATA,
                            "the window meets a gap from %.9g to %.9g s; --gaps fill would fill it",
                            from_s, to_s);
        else
            smi_document_warn(document, "the window meets a filled gap from %.9g to %.9g s", from_s,
                              to_s);
    }
    return SM_OK;
}

sm_status cli_source_stretch(const cli_source *source, cli_result *result, sm_record **out,
                             sm_error *error)
{
    smi_document *document = &result->document;
    const bool whole = source->count == source->record->samples && !source->refuses_gaps;
    json_t *settings = json_deep_copy(source->notes->settings);
    if (json_object_update(document->settings, settings) != 0)
        document->failed = true;
    json_decref(settings);
    cli_field(result, "synthetic", json_boolean(source->record->synthetic));
    SMI_TRY(
        smi_record_view(source->record, (smi_stretch){source->first, source->count}, out, error));
    if (!whole)
        SMI_TRY(check_gaps(source, *out, document, error));
    for (size_t i = 0; i < json_array_size(source->notes->warnings); i++)
        smi_document_warn(document, "%s%s", whole ? "" : "in the whole record: ",
                          json_string_value(json_array_get(source->notes->warnings, i)));
    return SM_OK;
}

sm_status cli_source_choose(const cli_source *source, const sm_read_options *options,
                            sm_record **out, sm_error *error)
{
    SMI_TRY(smi_check_read_options(options, error));
    SMI_TRY(smi_record_view(source->record, (smi_stretch){0, source->record->samples}, out, error));
    /* Whoever made the record has given its warnings. */
    sm_warnings_clear(&(*out)->warnings);

    /* The reader counts the time of a record without stamps from its first sample. */
    const double origin_s = source->record->start_s;
    sm_read_options shifted = *options;
    shifted.start_s -= origin_s;
    shifted.end_s -= origin_s;
    (*out)->clock.rest_s += origin_s;
    smi_table table = {
        .file_name = "the record", .options = &shifted, .record = *out, .named = true};
    const sm_status status = smi_finish_record(&table, (smi_stamps){0}, error);
    if (status != SM_OK && origin_s != 0.0)
        smi_prefix_error(error, "with the time counted from %.9g s: ", origin_s);
    *out = table.record;
    (*out)->clock.rest_s -= origin_s;
    (*out)->start_s += origin_s;
    return status;
}
