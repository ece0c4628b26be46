/* The distribution of a damper's effect over many random forces. */
#ifndef CLI_MONTE_CARLO_H
#define CLI_MONTE_CARLO_H

#include "cli/command.h"

#include <staymodal/simulate.h>

/** Runs the draws, and sets draws[], distribution, their tables and the figure. */
sm_status cli_report_draws(const sm_tmd_system *system, const sm_simulation_options *simulation,
                           size_t count, cli_result *result, sm_error *error);

#endif
