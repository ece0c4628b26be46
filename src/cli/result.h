/* What a command makes: a document, and perhaps a figure, a record or a page. */
#ifndef CLI_RESULT_H
#define CLI_RESULT_H

#include "report/document.h"
#include "report/figure.h"

#include <staymodal/record.h>

typedef struct {
    smi_document document;
    smi_figure *figure; /**< NULL unless a plot is wanted. */
    sm_record *record;  /**< What a command that makes a record made. */
    char *page;         /**< What --report writes; for free(). */
    sm_error shortfall; /**< A failure that is told once the result has been written. */
} cli_result;

void cli_result_clear(cli_result *result);

/** Records a setting, as resolved, in the result. */
void cli_setting(cli_result *result, const char *key, json_t *value);
void cli_note_number(cli_result *result, const char *key, double value);

/** Sets a field of the result. Returns the value, borrowed. */
json_t *cli_field(cli_result *result, const char *key, json_t *value);

#endif
