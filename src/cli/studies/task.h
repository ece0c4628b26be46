/* One case of a study, or one window of it; and running all of them. */
#ifndef CLI_TASK_H
#define CLI_TASK_H

#include "cli/records/records.h"
#include "cli/studies/plan.h"
#include "study/tidy.h"

typedef struct {
    bool shown;
    double total;
    double done;
    double free; /**< Of what is done, what took no time. */
    size_t failed;
    double start_s;
    double drawn_s;
} cli_progress;

cli_progress cli_progress_start(double total);

/** From any thread. */
void cli_progress_add(cli_progress *progress, double amount, bool free, bool failed);

/** Wipes the bar. */
void cli_progress_end(const cli_progress *progress);

/** What the threads of a study share. */
typedef struct {
    const cli_plan *plan;
    const char *folder; /**< NULL if nothing is stored. */
    json_t *fingerprints;
    smi_tidy *tidy;
    cli_progress progress;
    _Atomic size_t reused;
    _Atomic size_t ran;
    _Atomic size_t misused; /**< Of those that ran, the ones that failed with SM_EINVAL. */
    _Atomic bool stopped;   /**< A result could not be stored. */
} cli_tasks;

typedef struct {
    size_t index;
    size_t window; /**< From 1; or 0. */
    double weight; /**< Its share of a case. */
} cli_task;

/** A record that is read once for many tasks. */
typedef struct {
    sm_record *record;
    cli_result notes;
    json_t *fingerprints; /**< Of its files, from before they were read. */
    bool filled_unasked;
} cli_shared_record;

/** Reads a case's record as its command would. Clear `out` whatever the status. */
sm_status cli_share_record(cli_tasks *tasks, size_t index, cli_shared_record *out, sm_error *error);
void cli_shared_record_clear(cli_shared_record *shared);

/** The task's stored entry if it still holds, for json_decref(); else NULL. */
json_t *cli_task_find(cli_tasks *tasks, cli_task task);

/** Adds the task's stored result to the table, if it still holds. */
bool cli_task_reuse(cli_tasks *tasks, cli_task task);

/**
 * Runs the task, and stores and adds its result or its error. Fails only if that cannot be done.
 *
 * @param shared May be NULL; the task then reads its own files.
 */
sm_status cli_task_run(cli_tasks *tasks, cli_task task, const cli_shared_record *shared,
                       sm_error *error);

/** Stores how many windows a case has; or, given a `failure`, stores and adds that. */
sm_status cli_task_note_windows(cli_tasks *tasks, size_t index, const cli_shared_record *shared,
                                size_t windows, const sm_error *failure, sm_error *error);

/** --out and --shard. */
extern const cli_group cli_runner_group;

/** Runs the plan, and puts its table and figure in the job's result. */
sm_status cli_run_study(const cli_job *job, cli_plan *plan, sm_error *error);

#endif
