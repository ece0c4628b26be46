/* Preparing what a command works on, and running it. */
#include "cli/command.h"

#include "cli/modes/modal.h"
#include "core/record.h"

#include <staymodal/analyze.h>

#include <stdlib.h>

bool cli_takes(const cli_command *command, const cli_group *group)
{
    for (const cli_group *const *own = command->groups; *own; own++)
        if (*own == group)
            return true;
    return false;
}

bool cli_reads_one_record(const cli_command *command)
{
    return cli_takes(command, &cli_record_group) &&
           (!command->separate_files || command->makes_record);
}

static void note_files(const cli_arguments *arguments, cli_result *result)
{
    smi_document *document = &result->document;
    if (arguments->file)
        cli_setting(result, "file", smi_json_text(arguments->file));
    if (arguments->file_count < 2)
        return;
    json_t *files = smi_document_set(document, document->settings, "files", json_array());
    for (size_t i = 0; i < arguments->file_count; i++)
        smi_document_append(document, files, smi_json_text(arguments->files[i]));
}

static sm_status clean(const cli_arguments *arguments, cli_result *result, sm_record *record,
                       sm_error *error)
{
    const size_t samples = record->samples;
    if (cli_find(arguments, "whole") || cli_find(arguments, "as-published"))
        record->settled.stretch = true;
    sm_warnings_clear(&record->warnings); /* The result has them already. */
    SMI_TRY(sm_record_clean(record, error));
    smi_document_take_warnings(&result->document, &record->warnings);
    cli_note_channels_kept(record, result);
    if (record->samples < samples)
        cli_note_stretch(record, result);
    return SM_OK;
}

sm_status cli_run(const cli_command *command, const cli_arguments *arguments, cli_result *result,
                  sm_error *error)
{
    cli_job job = {.arguments = arguments, .method = command->method, .result = result};
    sm_record *record = NULL;
    sm_band *bands = NULL;
    sm_status status = SM_OK;
    note_files(arguments, result);
    if (cli_takes(command, &cli_search_group))
        status = cli_read_search(&job, &bands, error);
    if (status == SM_OK && cli_takes(command, &cli_record_group) && !command->separate_files)
        status = cli_read_record(arguments, result, &record, error);
    if (status == SM_OK && record && (cli_takes(command, &cli_search_group) || command->own_search))
        status = clean(arguments, result, record, error);
    job.record = record;
    if (status == SM_OK)
        status = command->run(&job, error);
    sm_record_free(record);
    free(bands);
    return status;
}
