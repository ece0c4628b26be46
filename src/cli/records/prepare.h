/* What is done to a record between its files and a command: joining, rotating and decimating. */
#ifndef CLI_PREPARE_H
#define CLI_PREPARE_H

#include "cli/command.h"

#include <staymodal/io.h>

extern const char *const cli_join_names[];

/** Rows for the table of the record's options. */
/* clang-format off */
#define CLI_PREPARE_OPTIONS                                                                        \
    {"join", NULL, "several files one after another, or side by side", CLI_CHOICE,                 \
     .choices = cli_join_names},                                                                   \
    {"rotate", "LIST", "turn each pair of channels to sway and heave, by the angle of the first "  \
     "above the horizontal, such as 12deg, or by gravity", .kind = CLI_TEXT},                      \
    {"decimate", "N", "lower the rate by this factor, behind an anti-alias filter", CLI_COUNT,     \
     .positive = true}
/* clang-format on */

/** Reads the arguments' files as one record. `out` is untouched on failure. */
sm_status cli_read_files(const cli_arguments *arguments, const sm_read_options *options,
                         sm_record **out, sm_error *error);

/** Replaces a calibrated record by the rotated and decimated one, and updates the settings. */
sm_status cli_prepare_record(const cli_arguments *arguments, cli_result *result, sm_record **record,
                             sm_error *error);

#endif
