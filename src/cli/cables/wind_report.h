/* The wind's options and the report of its checks, which cable wind and analyze share. */
#ifndef CLI_WIND_REPORT_H
#define CLI_WIND_REPORT_H

#include "cli/command.h"

#include <staymodal/wind.h>

extern const cli_group cli_wind_group;

/** Notes the settings too. */
sm_wind_options cli_read_wind(const cli_job *job);

/** The risks that a mode runs, as words; null if its damping is unknown. */
json_t *cli_json_risks(const sm_wind_mode *mode);

/** Appends a mode's checks to an array, and returns them, borrowed. */
json_t *cli_add_wind_mode(smi_document *document, json_t *rows, size_t order,
                          const sm_wind_mode *mode);
void cli_tabulate_wind_modes(smi_document *document, const char *title, const json_t *rows);

/** Sets the limits and the flow as fields of the root, and adds their tables. */
void cli_report_flow(smi_document *document, const sm_wind_flow *flow);

#endif
