/* What the cells of a row of delimited text stand for. */
#ifndef SMI_VALUES_H
#define SMI_VALUES_H

#include "io/delimited/rows.h"

/**
 * Reads a number, or a time if its column has a clock. A missing value is NaN.
 *
 * @param before The last cell of text before this one, which may hold the date; or NULLs.
 */
bool smi_read_value(const smi_text_layout *layout, smi_clock *clock, smi_text before, smi_text cell,
                    double *out);

/**
 * Anything may follow the columns as a remark, but a number under no name means a row that has
 * slipped. Finds such a cell in the rest of a line.
 */
bool smi_find_stray_value(const smi_text_reader *reader, smi_text rest, smi_text *cell);

#endif
