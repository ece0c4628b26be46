/* staymodal info */
#include "cli/figures.h"

#include "core/parallel.h"

#include <staymodal/io.h>

#include <stdlib.h>

#define FEWEST_SHARED 1000000 /* samples in all; fewer are not worth starting a thread */

typedef struct {
    const sm_record *record;
    sm_statistics *values;
} measuring;

static sm_status measure_channel(const void *context, size_t index, sm_error *error)
{
    (void)error;
    const measuring *own = context;
    own->values[index] = sm_record_statistics(own->record, index);
    return SM_OK;
}

static void report_channel(const cli_job *job, size_t index, sm_statistics values, json_t *channels)
{
    smi_document *document = &job->result->document;
    const sm_channel_info about = sm_record_channel(job->record, index);
    json_t *channel = cli_add_channel(job->result, channels, about.name, about.unit);
    smi_document_set(document, channel, "number", smi_json_count(index + 1));
    smi_set_number(document, channel, "mean", values.mean);
    smi_set_number(document, channel, "std", values.std);
    smi_set_number(document, channel, "min", values.min);
    smi_set_number(document, channel, "max", values.max);
    if (values.min == values.max)
        smi_document_warn(document, "channel \"%s\" is constant", about.name);
}

static sm_status report_channels(const cli_job *job, json_t *channels, sm_error *error)
{
    const sm_record_info about = sm_record_describe(job->record);
    const measuring own = {job->record, smi_alloc(about.channels, sizeof *own.values)};
    SMI_NEED(own.values, error);
    const size_t threads = about.samples * about.channels < FEWEST_SHARED ? 1 : 0;
    const sm_status status = smi_parallel(about.channels, threads, measure_channel, &own, error);
    for (size_t c = 0; status == SM_OK && c < about.channels; c++)
        report_channel(job, c, own.values[c], channels);
    free(own.values);
    return status;
}

static sm_status run(const cli_job *job, sm_error *error)
{
    static const smi_column columns[] = {
        {"number", "channel", 1, SMI_SHOW_PLAIN}, {"name", "name", 0, SMI_SHOW_PLAIN},
        {"unit", "unit", 0, SMI_SHOW_PLAIN},      {"mean", "mean", 5, SMI_SHOW_PLAIN},
        {"std", "std", 5, SMI_SHOW_PLAIN},        {"min", "min", 5, SMI_SHOW_PLAIN},
        {"max", "max", 5, SMI_SHOW_PLAIN},
    };
    static const smi_column whole[] = {{"samples", "", 1, SMI_SHOW_CSV_ONLY},
                                       {"sample_rate_hz", "", 1, SMI_SHOW_CSV_ONLY}};
    cli_result *result = job->result;
    smi_document *document = &result->document;
    const sm_record_info about = sm_record_describe(job->record);
    const double duration_s = (double)about.samples / about.sample_rate_hz;
    cli_field(result, "samples", smi_json_count(about.samples));
    cli_field(result, "sample_rate_hz", smi_json_number(about.sample_rate_hz));
    cli_field(result, "start_s", smi_json_number(about.start_s));
    char clock[SM_CLOCK_SIZE];
    const bool clocked = sm_record_clock(job->record, about.start_s, clock);
    cli_field(result, "start_clock", clocked ? json_string(clock) : json_null());
    cli_field(result, "duration_s", smi_json_number(duration_s));
    json_t *channels = cli_field(result, "channels", json_array());
    SMI_TRY(report_channels(job, channels, error));
    json_t *repeated = json_array();
    for (size_t c = 0; c < about.channels; c++)
        smi_document_append(document, repeated, json_incref(document->root));

    char title[CLI_LABEL_SIZE];
    snprintf(title, sizeof title, "%zu samples at %.10g Hz, from %.10g to %.7g s%s%s",
             about.samples, about.sample_rate_hz, about.start_s, about.start_s + duration_s,
             clocked ? ", starting at " : "", clock);
    smi_document_rows(document, title, columns, SMI_COUNT(columns), channels);
    smi_document_columns(document, whole, SMI_COUNT(whole), repeated);
    json_decref(repeated);
    return cli_draw_record(job->record, result, error);
}

const cli_command cli_info = {
    .name = "info",
    .summary = "What a record holds: rate, length, channels and their statistics",
    .example = "record.lvm --plot record.png",
    .groups = {&cli_record_group, &cli_output_group},
    .run = run,
};
