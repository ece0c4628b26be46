/* The options that describe a cable and its modes. */
#ifndef CLI_CABLE_OPTIONS_H
#define CLI_CABLE_OPTIONS_H

#include "cli/command.h"

#include <staymodal/tmd.h>

extern const cli_group cli_cable_group;
extern const cli_group cli_mode_group;
extern const cli_group cli_sag_group;
extern const cli_group cli_modal_group;

/** The steps of cli_read_cable(): --cable; the other options; the check and the settings. */
sm_status cli_start_cable(const cli_arguments *arguments, sm_cable *out, sm_error *error);
void cli_override_cable(const cli_arguments *arguments, sm_cable *cable);
sm_status cli_note_cable(cli_result *result, const sm_cable *cable, sm_error *error);

/** A new object with what is known of the cable. */
json_t *cli_json_cable(const sm_cable *cable);

/** All three. A --tension sets the description's measured frequencies aside. */
sm_status cli_read_cable(const cli_job *job, sm_cable *out, sm_error *error);

/** The modes that --mode lists (the first by default), with --freq and --cable-damping applied. */
sm_status cli_cable_modes(const cli_job *job, const sm_cable *cable, sm_cable_mode out[SM_TMD_MOST],
                          size_t *count, sm_error *error);

/** A system with the arrays that it borrows. Free it with cli_model_clear(). */
typedef struct {
    sm_cable cable; /**< Nothing known if the modes were given directly. */
    sm_cable_mode modes[SM_TMD_MOST];
    size_t listed; /**< The first so many modes are those that the user named. */
    sm_damper dampers[SM_TMD_MOST];
    sm_damping_law *law;
    sm_tmd_system system;
} cli_model;

void cli_model_clear(cli_model *model);

/** Starts a model with the modes of a cable, or those given directly, and no dampers. */
sm_status cli_read_modes(const cli_job *job, cli_model *model, sm_error *error);

/** Appends what every entry of a modes[] has, and returns it, borrowed. */
json_t *cli_add_mode(smi_document *document, json_t *rows, size_t number, double frequency_hz,
                     double damping_ratio);

#endif
