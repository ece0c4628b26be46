/* A table of cases: a column for each option, a row for each case. */
#ifndef CLI_CASE_TABLE_H
#define CLI_CASE_TABLE_H

#include "cli/studies/vary.h"

/**
 * @param[out] out   Room for `most` columns, of which the caller clears `count` whatever the
 * status.
 */
sm_status cli_read_case_table(const cli_job *job, const char *path, cli_varied *out, size_t most,
                              size_t *count, sm_error *error);

#endif
