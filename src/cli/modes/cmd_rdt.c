/* staymodal rdt */
#include "cli/figures.h"
#include "cli/modes/modal.h"

#include <staymodal/rdt.h>

#include <math.h>

static const char *const trigger_names[] = {[SM_TRIGGER_LEVEL_CROSSING] = "level-crossing",
                                            [SM_TRIGGER_POSITIVE_POINT] = "positive-point",
                                            [SM_TRIGGER_LOCAL_EXTREMUM] = "local-extremum",
                                            NULL};

static const cli_option options[] = {
    {"trigger", NULL, "what starts a stretch (positive-point)", CLI_CHOICE,
     .choices = trigger_names},
    {"level", "SIGMAS", "of the trigger, in standard deviations (1)", CLI_NUMBER, SMI_PLAIN,
     .positive = true},
    {"lag", "S", "the length of the signature (from the mode's decay)", CLI_NUMBER, SMI_TIME,
     .positive = true},
    CLI_AS_PUBLISHED_OPTION,
    {"windows", "N", "how many --as-published averages, with no trigger (60)", CLI_COUNT,
     .positive = true},
    CLI_CURVES_OPTION,
    {0},
};

static const cli_group group = {"The method", options};

static sm_status choose_options(const cli_job *job, sm_rdt_options *rdt, sm_error *error)
{
    static const char *const triggered[] = {"trigger", "level", "lag"};
    const cli_arguments *arguments = job->arguments;
    const bool published = job->search.as_published;
    for (size_t i = 0; i < SMI_COUNT(triggered); i++)
        SMI_TRY(cli_exclude(arguments, "as-published", triggered[i], error));
    SMI_TRY(cli_require(arguments, "windows", "as-published", error));

    *rdt = sm_rdt_defaults();
    rdt->trigger = (sm_trigger)cli_count(arguments, "trigger", rdt->trigger);
    rdt->level = cli_number(arguments, "level", rdt->level);
    rdt->lag_s = cli_number(arguments, "lag", rdt->lag_s);
    rdt->windows = cli_count(arguments, "windows", rdt->windows);
    cli_setting(job->result, "trigger",
                published ? json_null() : json_string(trigger_names[rdt->trigger]));
    cli_note_number(job->result, "level", published ? NAN : rdt->level);
    cli_note_number(job->result, "lag_s", cli_number(arguments, "lag", NAN));
    cli_setting(job->result, "windows", published ? smi_json_count(rdt->windows) : json_null());
    return SM_OK;
}

static sm_status run(const cli_job *job, sm_error *error)
{
    static const smi_column columns[] = {{"triggers", "triggers", 1, SMI_SHOW_PLAIN},
                                         {"channel", "channel", 0, SMI_SHOW_PLAIN}};
    sm_rdt_options rdt;
    sm_modes *modes = NULL;
    SMI_TRY(choose_options(job, &rdt, error));
    SMI_TRY(sm_rdt(job->record, &job->search, &rdt, &modes, error));
    json_t *rows = cli_report_modes(job, modes);
    for (size_t i = 0; i < modes->count; i++)
        smi_document_set(&job->result->document, json_array_get(rows, i), "triggers",
                         smi_json_count(modes->items[i].triggers));
    cli_tabulate_modes(job, rows, columns, SMI_COUNT(columns));
    cli_draw_ringdowns(job->record, modes, true, job->result);
    sm_modes_free(modes);
    return SM_OK;
}

const cli_command cli_rdt = {
    .name = "rdt",
    .example = "record.csv --channels heave --freq 1.04,2.06 --plot signatures.svg",
    .groups = {&cli_search_group, &group, &cli_record_group, &cli_output_group},
    .run = run,
};
