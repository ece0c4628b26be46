#include "cli/result.h"

#include <stdlib.h>

void cli_result_clear(cli_result *result)
{
    smi_document_clear(&result->document);
    smi_figure_free(result->figure);
    free(result->page);
    sm_record_free(result->record);
    *result = (cli_result){0};
}

void cli_setting(cli_result *result, const char *key, json_t *value)
{
    smi_document_set(&result->document, result->document.settings, key, value);
}

void cli_note_number(cli_result *result, const char *key, double value)
{
    cli_setting(result, key, smi_json_number(value));
}

json_t *cli_field(cli_result *result, const char *key, json_t *value)
{
    return smi_document_set(&result->document, result->document.root, key, value);
}
