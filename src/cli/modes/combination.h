/* The parts of combine: its files, its report and its figures. */
#ifndef CLI_COMBINATION_H
#define CLI_COMBINATION_H

#include "cli/command.h"

#include <staymodal/combine.h>

typedef struct {
    const char *name; /**< Of the file, for messages. */
    json_t *result;   /**< As a modal command gives it. */
    bool saved;
    sm_modes *modes; /**< One for each of the result's. */
    sm_channel_info *channels;
    size_t *references;
} cli_setup;

/** Reads a saved result, or analyses a record. Always follow with cli_setup_clear(). */
sm_status cli_read_setup(const cli_job *job, const sm_method *method, const char *path,
                         cli_setup *out, sm_error *error);
void cli_setup_clear(cli_setup *setup);

/** The command that made the result; empty if it does not say. */
const char *cli_setup_method(const cli_setup *setup);

/**
 * Gives each set-up its references: those that --references lists, or else the channels whose
 * names all set-ups have.
 */
sm_status cli_find_references(const cli_job *job, cli_setup *setups, size_t count,
                              size_t *references, sm_error *error);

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
