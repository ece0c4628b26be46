/* staymodal convert */
#include "cli/figures.h"

#include <staymodal/io.h>

/* It reads the record straight into the result, so that one larger than memory is never copied. */
static sm_status run(const cli_job *job, sm_error *error)
{
    SMI_TRY(cli_read_record(job->arguments, job->result, &job->result->record, error));
    const sm_record_info about = sm_record_describe(job->result->record);
    char clock[SM_CLOCK_SIZE];
    if (sm_record_clock(job->result->record, about.start_s, clock))
        smi_document_warn(&job->result->document,
                          "the time is written in seconds, with %.9g s for %s", about.start_s,
                          clock);
    return cli_draw_record(job->result->record, job->result, error);
}

const cli_command cli_convert = {
    .name = "convert",
    .summary = "A record, or several joined, written as CSV, .npy, MAT or UFF 58",
    .example = "hour1.uff hour2.uff --decimate 4 -o record.mat",
    .groups = {&cli_record_group, &cli_output_group},
    .makes_record = true,
    .separate_files = true,
    .run = run,
};
