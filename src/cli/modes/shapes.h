/* Reference channels, and the tables of mode shapes. `channels` is an array of {name, ...}. */
#ifndef CLI_SHAPES_H
#define CLI_SHAPES_H

#include "cli/command.h"

/**
 * The places among the channels of those that a list names, as --channels would.
 *
 * @param owner    Whose channels they are, for a message.
 * @param[out] out For free(), whatever the status.
 */
sm_status cli_find_channels(const json_t *channels, const char *owner, const char *list,
                            size_t **out, size_t *count, sm_error *error);

/** Adds both parts of the shapes in modes[] to the latest table, for CSV alone. */
void cli_add_shape_columns(smi_document *document, const json_t *rows, const json_t *channels);

/** Adds a table of the shapes' real parts, with a row for each channel, if there are several. */
void cli_tabulate_points(smi_document *document, const json_t *rows, const json_t *channels);

#endif
