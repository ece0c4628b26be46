/* A sweep that is kept in a description file. */
#ifndef CLI_STUDY_FILE_H
#define CLI_STUDY_FILE_H

#include "cli/command.h"

/**
 * Paths in the file are taken from its own folder.
 *
 * @param given      The command line, which names the file and overrides it.
 * @param words      The sweep's own options from the file are put before those that it has.
 * @param[out] chain Release it with json_decref() whatever the status.
 */
sm_status cli_read_study_file(const cli_command *sweep, const cli_arguments *given, json_t *words,
                              json_t **chain, sm_error *error);

#endif
