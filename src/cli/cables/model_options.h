/* The options of a cable's ends and of its model, which tension and cable modes share. */
#ifndef CLI_MODEL_OPTIONS_H
#define CLI_MODEL_OPTIONS_H

#include "cli/cables/cable_options.h"

#include <staymodal/frequencies.h>

extern const cli_group cli_ends_group;
extern const cli_group cli_model_group;

/** Lets the options of the ends override what the cable has. */
sm_status cli_override_ends(const cli_arguments *arguments, sm_cable *cable, sm_error *error);

/** Notes the settings too. Without --model the model is the default, for the caller to replace. */
sm_status cli_read_model(const cli_job *job, sm_model_options *out, sm_error *error);

#endif
