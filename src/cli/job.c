/* Preparing what a command works on, and running it. */
#include "cli/command.h"

#include "cli/modes/modal.h"
#include "cli/records/phone.h"

#include <stdlib.h>
#include <string.h>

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

/* Modes are sought in all channels together, so the largest numbers rule, whatever they measure. */
static void remark_on_units(const cli_job *job, sm_status status, sm_error *error)
{
    static const char advice[] = "the channels have different units, and the largest numbers rule; "
                                 "choose with --channels, or scale with --slope";
    bool mixed = false;
    for (size_t c = 1; c < sm_record_describe(job->record).channels; c++)
        mixed = mixed || strcmp(sm_record_channel(job->record, 0).unit,
                                sm_record_channel(job->record, c).unit) != 0;
    if (mixed && status == SM_OK)
        smi_document_warn(&job->result->document, "%s", advice);
    else if (mixed && status == SM_EDATA)
        smi_prefix_error(error, "%s. As it is, ", advice);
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
        status = cli_leave_out_handling(arguments, result, record, error);
    job.record = record;
    if (status == SM_OK)
        status = command->run(&job, error);
    if (record && cli_takes(command, &cli_search_group) && !command->any_units)
        remark_on_units(&job, status, error);
    sm_record_free(record);
    free(bands);
    return status;
}
