/* staymodal merge */
#include "cli/stored.h"
#include "cli/study_table.h"

static sm_status collect(const smi_outcome *outcome, void *context, sm_error *error)
{
    (void)error;
    smi_tidy_add(context, outcome);
    return SM_OK;
}

static sm_status merge(const cli_job *job, const json_t *plan, sm_error *error)
{
    smi_tidy *tidy =
        smi_tidy_new(json_object_get(plan, "labels"), cli_text(job->arguments, "rows", NULL));
    if (!tidy)
        return SMI_NO_MEMORY(error);
    cli_setting(job->result, "study", json_incref(json_object_get(plan, "settings")));
    smi_tidy_table table;
    sm_status status = cli_visit_study(job, collect, tidy, error);
    if (status == SM_OK)
        status = smi_tidy_finish(tidy, &table, error);
    if (status == SM_OK)
        status = cli_report_study(job, &table, error);
    smi_tidy_free(tidy);
    return status;
}

static sm_status run(const cli_job *job, sm_error *error)
{
    json_t *plan = NULL;
    sm_status status = cli_stored_plan(job, &plan, error);
    if (status == SM_OK)
        status = merge(job, plan, error);
    json_decref(plan);
    return status;
}

const cli_command cli_merge = {
    .name = "merge",
    .summary = "The table of a saved study, from all of its shards",
    .usage = "DIR... [OPTION...]",
    .example = "results -o table.csv",
    .groups = {&cli_stored_group, &cli_study_table_group, &cli_output_group},
    .separate_files = true,
    .run = run,
};
