/* A record that is in memory already, and stands for a command's files. */
#ifndef CLI_IN_MEMORY_H
#define CLI_IN_MEMORY_H

#include "cli/command.h"

#include <staymodal/io.h>

struct cli_source {
    const sm_record *record;
    /** What reading it with the command's own options noted; NULL if those have yet to act. */
    const smi_document *notes;
    size_t first; /**< The samples to take, if there are notes. */
    size_t count;
    bool refuses_gaps; /**< Its long gaps were filled only so that the rest can be used. */
};

/** The source's stretch, which borrows its samples; its notes are copied to the result. */
sm_status cli_source_stretch(const cli_source *source, cli_result *result, sm_record **out,
                             sm_error *error);

/** The channels and the stretch that the options ask for. Free `out` whatever the status. */
sm_status cli_source_choose(const cli_source *source, const sm_read_options *options,
                            sm_record **out, sm_error *error);

#endif
