/* Where the values of a study's column lie along an axis of its figure. */
#ifndef CLI_STUDY_AXIS_H
#define CLI_STUDY_AXIS_H

#include "cli/studies/columns.h"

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
