/* The parts of a page that show a command's document and its command line, whatever the command. */
#ifndef CLI_HTML_SECTIONS_H
#define CLI_HTML_SECTIONS_H

#include "cli/command.h"
#include "report/html.h"

/** A document's table, as the terminal shows it. `chosen` is a row to stress, or SIZE_MAX. */
void cli_page_table(smi_html *page, const json_t *table, size_t chosen);

/** An array of sentences, unless it is empty. */
void cli_page_warnings(smi_html *page, const json_t *warnings);

/** The command line, the inputs' checksums and the settings. */
sm_status cli_page_provenance(smi_html *page, const cli_job *job, sm_error *error);

#endif
