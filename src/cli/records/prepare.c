/* What is done to a record between its files and a command: joining, rotating and decimating. */
#include "cli/records/records.h"

#include "core/record.h"
#include "core/text/number.h"

#include <staymodal/join.h>

#include <math.h>
#include <stdlib.h>

const char *const cli_join_names[] = {
    [SM_JOIN_AUTO] = "auto", [SM_JOIN_TIME] = "time", [SM_JOIN_CHANNELS] = "channels", NULL};

static bool is_gravity(smi_text item)
{
    return smi_text_is(item, "gravity");
}

static sm_status parse_angle(smi_text item, double *out, sm_error *error)
{
    if (smi_parse_value(item, SMI_ANGLE, out, NULL) != SM_OK)
        return SMI_FAIL(error, SM_EINVAL,
                        "--rotate: \"%.*s\" is neither an angle, such as 12deg, nor gravity",
                        SMI_SHOW(item));
    double bare = 0.0;
    if (smi_parse_number(item, '.', &bare) && fabs(bare) > 3.15)
        return SMI_FAIL(error, SM_EINVAL, "--rotate: %g would be radians; write %gdeg, or %grad",
                        bare, bare, bare);
    return SM_OK;
}

sm_status cli_read_files(const cli_arguments *arguments, const sm_read_options *options,
                         sm_record **out, sm_error *error)
{
    /* A mistyped angle is told before a long file is read. */
    smi_text rest = smi_text_of(cli_text(arguments, "rotate", "0"));
    double angle_rad = 0.0;
    for (smi_text item; smi_text_next_item(&rest, ',', &item);)
        if (!is_gravity(item))
            SMI_TRY(parse_angle(item, &angle_rad, error));
    if (arguments->file_count < 2)
        return sm_read_record(arguments->file, options, out, error);
    return sm_read_joined(arguments->files, arguments->file_count,
                          (sm_join)cli_count(arguments, "join", SM_JOIN_AUTO), options, out, error);
}

static sm_status find_angles(const cli_arguments *arguments, const sm_record *record,
                             double *angles_rad, cli_result *result, sm_error *error)
{
    const size_t pairs = record->channel_count / 2;
    smi_text rest = smi_text_of(cli_text(arguments, "rotate", ""));
    smi_text item = rest;
    /* How many channels there are is up to the file, so a mismatch is not bad usage. */
    if (cli_check_list(arguments, "rotate", pairs, "pairs of channels", error) != SM_OK)
        return SM_EDATA;
    for (size_t pair = 0; pair < pairs; pair++) {
        smi_text_next_item(&rest, ',', &item);
        if (!is_gravity(item)) {
            SMI_TRY(parse_angle(item, &angles_rad[pair], error));
            continue;
        }
        SMI_TRY(sm_record_tilt(record, 2 * pair, 2 * pair + 1, &angles_rad[pair], error));
        smi_document_warn(&result->document,
                          "the mean of \"%s\" and \"%s\" is taken as gravity, which puts \"%s\" "
                          "%.2f° above the horizontal",
                          record->channels[2 * pair].name, record->channels[2 * pair + 1].name,
                          record->channels[2 * pair].name, angles_rad[pair] * 180.0 / SMI_PI);
    }
    return SM_OK;
}

static sm_status rotate(const cli_arguments *arguments, cli_result *result, const sm_record *record,
                        sm_record **out, sm_error *error)
{
    const size_t pairs = record->channel_count / 2;
    double *angles_rad = smi_alloc(pairs, sizeof *angles_rad);
    SMI_NEED(angles_rad, error);
    /* An odd channel is refused by the rotation itself. */
    sm_status status = record->channel_count % 2 == 0
                           ? find_angles(arguments, record, angles_rad, result, error)
                           : SM_OK;
    if (status == SM_OK)
        status = sm_record_rotate(record, angles_rad, pairs, out, error);
    smi_document *document = &result->document;
    cli_setting(result, "rotation_rad", smi_json_numbers(angles_rad, pairs, 1));
    free(angles_rad);
    const json_t *channels = json_object_get(document->settings, "channels");
    for (size_t c = 0; status == SM_OK && c < record->channel_count; c++) {
        json_t *channel = json_array_get(channels, c);
        smi_document_set(document, channel, "name", smi_json_text((*out)->channels[c].name));
        smi_document_set(document, channel, "axis", smi_json_text(record->channels[c].name));
    }
    return status;
}

static void replace(sm_record **record, sm_record *with)
{
    sm_record_free(*record);
    *record = with;
}

sm_status cli_prepare_record(const cli_arguments *arguments, cli_result *result, sm_record **record,
                             sm_error *error)
{
    /* The two commute, and in this order there is less to rotate. */
    sm_record *made = NULL;
    const size_t factor = cli_count(arguments, "decimate", 1);
    if (factor > 1) {
        SMI_TRY(sm_record_decimate(*record, factor, &made, error));
        replace(record, made);
        cli_setting(result, "decimate", smi_json_count(factor));
        cli_note_number(result, "sample_rate_hz", made->sample_rate_hz);
    }
    if (cli_find(arguments, "rotate")) {
        SMI_TRY(rotate(arguments, result, *record, &made, error));
        replace(record, made);
    }
    return SM_OK;
}
