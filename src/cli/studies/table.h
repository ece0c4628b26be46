/* The result of a study, as sweep, batch and merge give it. */
#ifndef CLI_STUDY_TABLE_H
#define CLI_STUDY_TABLE_H

#include "cli/command.h"
#include "study/tidy.h"

extern const cli_group cli_study_table_group;

/** Notes those that are given in the setting `table`, from which merge takes its defaults. */
void cli_note_table_options(const cli_job *job);

/** Fills the job's result and figure. Cases that failed become its shortfall. */
sm_status cli_report_study(const cli_job *job, const smi_tidy_table *table, sm_error *error);

#endif
