/* The figure of a study: lines against one thing that varies, or a map over two. */
#ifndef CLI_STUDY_PLOT_H
#define CLI_STUDY_PLOT_H

#include "cli/studies/columns.h"

/** The choices of --figure, ended by NULL. */
extern const char *const cli_study_figures[];

/** @param chosen, over The columns of --columns and --over. */
sm_status cli_draw_study(const cli_job *job, const smi_tidy_table *table, const cli_columns *chosen,
                         const cli_columns *over, sm_error *error);

#endif
