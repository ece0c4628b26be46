/* Showing estimates of tension: as fields, tables and figures. */
#ifndef CLI_TENSION_REPORT_H
#define CLI_TENSION_REPORT_H

#include "cable/models.h"
#include "cli/command.h"
#include "report/measured.h"

typedef struct {
    const smi_measured_cable *measured;
    sm_model_advice advice; /**< With no reason if the user chose the model. */
    sm_tension *by_model[SMI_MODEL_COUNT];
    double rival_hz;
    bool elsewhere; /**< The command is not tension, and has no --orders. */
} cli_estimate;

/** Sets the fields of one cable's estimate in `object`. Its warnings go to the document too. */
void cli_report_estimate(smi_document *document, json_t *object, const cli_estimate *estimate);

/** The same for a table's cable that has no answer. */
void cli_report_failure(smi_document *document, json_t *object, const smi_measured_cable *measured,
                        const char *why);

/** The tables of one cable, from the root's fields; and of many, from their objects. */
void cli_tabulate_cable(smi_document *document);
void cli_tabulate_cables(smi_document *document, const json_t *cables);

/** The list of one cable's force and its uncertainty, from the fields of its object. */
void cli_tabulate_force(smi_document *document, const json_t *object, const char *lead);

void cli_draw_cable(smi_figure *figure, const cli_estimate *estimate);
void cli_draw_cables(smi_figure *figure, const json_t *cables);

#endif
