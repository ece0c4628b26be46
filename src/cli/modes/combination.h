/* The report and the figures of combine. */
#ifndef CLI_COMBINATION_H
#define CLI_COMBINATION_H

#include "cli/modes/setups.h"

typedef struct {
    const cli_setup *setups;
    size_t count;
    size_t references;
    const sm_combination *whole;
} cli_combination;

void cli_report_combination(const cli_job *job, const cli_combination *combination);

/** A panel for each mode: its whole shape, or each record's damping beside the pooled one. */
sm_status cli_draw_combination(const cli_combination *combination, bool shapes, cli_result *result,
                               sm_error *error);

#endif
