/* Finding columns in a study's table. */
#ifndef CLI_STUDY_COLUMNS_H
#define CLI_STUDY_COLUMNS_H

#include "cli/command.h"
#include "study/tidy.h"

#define CLI_MOST_CHOSEN 64

typedef struct {
    const smi_tidy_column *items[CLI_MOST_CHOSEN];
    size_t count;
} cli_columns;

/** The column with this key, in which - may stand for _; or NULL. */
const smi_tidy_column *cli_study_column(const smi_tidy_table *table, smi_text key);

/**
 * The columns that an option lists. Their names are known only once the work is done, which must
 * not be lost: a wrong one becomes the result's shortfall, and the option is taken as not given.
 */
cli_columns cli_named_columns(const cli_job *job, const smi_tidy_table *table, const char *option);

/** The numbers that a study is most likely about; NULL if it has none. */
const smi_tidy_column *cli_main_column(const smi_tidy_table *table);

/** What tells the rows of a case apart, such as the mode; NULL if each case has one row. */
const smi_tidy_column *cli_row_column(const smi_tidy_table *table);

/** Whether a label is one of those that --over names, or says the same: start_s does of window. */
bool cli_is_among(const cli_columns *columns, const smi_tidy_column *label);

#endif
