/* A table of cases: a column for each option, a row for each case. */
#include "cli/studies/vary.h"

#include "core/text/number.h"
#include "io/delimited/sheet.h"

#include <string.h>

#define MOST_LISTED 64

/* The table knows the heading's unit and the decimal mark; a command line has neither. */
static sm_status add_numbers(const smi_sheet *sheet, size_t row, size_t column, cli_varied *varied,
                             sm_error *error)
{
    const cli_option *option = varied->option;
    const smi_dimension dimension =
        option->kind == CLI_COUNT || option->kind == CLI_COUNTS ? SMI_PLAIN : option->dimension;
    double numbers[MOST_LISTED];
    size_t count = 1;
    /* In a cell of its own, 1,5 is more likely one number than two. */
    if (smi_sheet_number(sheet, row, column, dimension, numbers, error) != SM_OK) {
        if (!cli_takes_list(option))
            return SM_EDATA;
        SMI_TRY(
            smi_sheet_numbers(sheet, row, column, dimension, numbers, MOST_LISTED, &count, error));
    }
    char text[MOST_LISTED * SMI_NUMBER_SIZE] = "";
    for (size_t i = 0; i < count; i++) {
        char number[SMI_NUMBER_SIZE];
        smi_format_digits(numbers[i], 15, number);
        smi_list_add(text, sizeof text, ",", "%s", number);
    }
    return cli_varied_add(varied, strcmp(text, "nan") == 0 ? NULL : text, error) == SM_OK
               ? SM_OK
               : smi_sheet_fail(sheet, row, column, error);
}

static sm_status add_text(const char *path, const char *text, cli_varied *varied, sm_error *error)
{
    if (!*text || !(varied->is_file || (varied->option && cli_names_input(varied->option))))
        return cli_varied_add(varied, *text ? text : NULL, error);
    json_t *whole = cli_path_from(path, smi_text_of(text));
    const sm_status status =
        whole ? cli_varied_add(varied, json_string_value(whole), error) : SMI_NO_MEMORY(error);
    json_decref(whole);
    return status;
}

static bool is_sum(const smi_sheet *sheet, size_t row)
{
    size_t names = 0;
    return row > 0 && smi_sheet_find(sheet, "name", &names) &&
           smi_sheet_is_summary(smi_sheet_text(sheet, row, names));
}

static sm_status read_column(const json_t *chain, const char *path, const smi_sheet *sheet,
                             size_t column, cli_varied *out, sm_error *error)
{
    static const char *const labels[] = {"name",    "note",    "notes",    "remark",
                                         "remarks", "comment", "comments", NULL};
    const char *heading = smi_sheet_heading(sheet, column);
    const sm_status named = cli_varied_named(chain, smi_text_of(heading), out, error);
    if (named != SM_OK && (named == SM_ENOMEM || !smi_text_is_any(smi_text_of(heading), labels)))
        return smi_sheet_fail(sheet, 0, column, error);
    const cli_kind kind = out->option ? out->option->kind : CLI_TEXT;
    for (size_t row = 0; row < smi_sheet_rows(sheet); row++) {
        const char *text = smi_sheet_text(sheet, row, column);
        if (is_sum(sheet, row))
            continue;
        if (*text &&
            (kind == CLI_NUMBER || kind == CLI_NUMBERS || kind == CLI_COUNT || kind == CLI_COUNTS))
            SMI_TRY(add_numbers(sheet, row, column, out, error));
        else if (add_text(path, text, out, error) != SM_OK)
            return smi_sheet_fail(sheet, row, column, error);
    }
    return SM_OK;
}

sm_status cli_read_case_table(const cli_job *job, const char *path, cli_varied *out, size_t most,
                              size_t *count, sm_error *error)
{
    smi_sheet *sheet = NULL;
    SMI_TRY(smi_read_sheet(path, &sheet, error));
    sm_status status = SM_OK;
    if (smi_sheet_columns(sheet) > most || smi_sheet_rows(sheet) == 0)
        status = SMI_FAIL(error, SM_EDATA, "%s must have a row of values, in at most %zu columns",
                          path, most);
    for (size_t c = 0; status == SM_OK && c < smi_sheet_columns(sheet); c++)
        if (*smi_sheet_heading(sheet, c))
            status = read_column(job->arguments->chain, path, sheet, c, &out[(*count)++], error);
    if (smi_sheet_doubt(sheet))
        smi_document_warn(&job->result->document, "%s", smi_sheet_doubt(sheet));
    smi_sheet_free(sheet);
    return status;
}
