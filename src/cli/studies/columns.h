/* The columns of a study's table: finding them, and placing their values along an axis. */
#ifndef CLI_COLUMNS_H
#define CLI_COLUMNS_H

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

#define CLI_LEVEL_SIZE 48

typedef enum {
    CLI_AXIS_LINEAR,
    CLI_AXIS_LOGARITHMIC,
    CLI_AXIS_COUNTED /**< The values, whatever they are, lie at 0, 1, 2 and so on. */
} cli_axis_kind;

typedef struct {
    const smi_tidy_column *column;
    json_t *levels; /**< Its distinct values: numbers rising, or else as they came. */
    bool numeric;
    cli_axis_kind kind;
} cli_axis;

/**
 * Release the levels with json_decref(); they are NULL if memory runs out.
 *
 * @param evenly The levels must lie evenly, as the cells of a map do.
 */
cli_axis cli_axis_of(const smi_tidy_column *column, const json_t *rows, bool evenly);

/** The index of a row's level; the number of levels if it has none. */
size_t cli_axis_level(const cli_axis *axis, const json_t *row);

double cli_axis_place(const cli_axis *axis, size_t level);

/** Writes the levels along the present panel, where plain numbers would not do. */
void cli_axis_tics(const cli_axis *axis, char name, smi_figure *figure);

/** A value as a short text. Returns `out`. */
const char *cli_level_text(const json_t *value, char out[CLI_LEVEL_SIZE]);

/** From a column's values to the unit in its heading. */
double cli_column_scale(const smi_tidy_column *column);

#endif
