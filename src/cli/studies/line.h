/* The command line of a study: its own options, then "--" and the commands that it runs. */
#ifndef CLI_STUDY_LINE_H
#define CLI_STUDY_LINE_H

#include "cli/command.h"

/** The `parse` of sweep and batch. It fills the arguments' chain. */
sm_status cli_parse_study(const cli_command *command, const char *const *words, size_t count,
                          cli_arguments *out, sm_error *error);

#endif
