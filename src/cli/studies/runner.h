/* Running a study: its share of the cases, on all threads, resumed from its folder. */
#ifndef CLI_RUNNER_H
#define CLI_RUNNER_H

#include "cli/studies/plan.h"

/** --out and --shard. */
extern const cli_group cli_runner_group;

/** Runs the plan, and puts its table and figure in the job's result. */
sm_status cli_run_study(const cli_job *job, cli_plan *plan, sm_error *error);

#endif
