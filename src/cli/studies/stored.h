/* Reading the results of a study from its folders. */
#ifndef CLI_STORED_H
#define CLI_STORED_H

#include "cli/command.h"
#include "study/tidy.h"

/** --partial. */
extern const cli_group cli_stored_group;

typedef sm_status (*cli_visitor)(const smi_outcome *outcome, void *context, sm_error *error);

/** The plan that all of the job's folders must have. Release `out` whatever the status. */
sm_status cli_stored_plan(const cli_job *job, json_t **out, sm_error *error);

/**
 * Visits the results in order. Missing ones are an error that names their shards, or with --partial
 * a warning; results whose inputs have since changed get a warning.
 */
sm_status cli_visit_study(const cli_job *job, cli_visitor visit, void *context, sm_error *error);

#endif
