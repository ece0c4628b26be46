/* What a record made by phone holds beside the structure's motion. */
#ifndef CLI_PHONE_H
#define CLI_PHONE_H

#include "cli/command.h"

/**
 * Leaves out a channel that is the size of the others, and handling at both ends, each with a
 * warning, unless the options say which channels or which stretch to take.
 */
sm_status cli_leave_out_handling(const cli_arguments *arguments, cli_result *result,
                                 sm_record *record, sm_error *error);

#endif
