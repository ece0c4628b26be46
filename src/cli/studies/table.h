/* The result of a study, as sweep, batch and merge give it. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "cli/studies/columns.h"
#include "study/tidy.h"

extern const cli_group cli_study_table_group;

/** Notes those that are given in the setting `table`, from which merge takes its defaults. */
void cli_note_table_options(const cli_job *job);

/** Fills the job's result and figure. Cases that failed become its shortfall. */
sm_status cli_report_study(const cli_job *job, const smi_tidy_table *table, sm_error *error);

/** The choices of --figure, ended by NULL. */
extern const char *const cli_study_figures[];

/** @param chosen, over The columns of --columns and --over. */
sm_status cli_draw_study(const cli_job *job, const smi_tidy_table *table, const cli_columns *chosen,
                         const cli_columns *over, sm_error *error);

#endif
