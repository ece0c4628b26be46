/* Working out how a file of delimited text is laid out, from its first lines. */
#ifndef SMI_LAYOUT_H
#define SMI_LAYOUT_H

#include "io/delimited/cells.h"
#include "io/input.h"
#include "io/reader.h"

#define SMI_LONGEST_LINE ((size_t)64 << 20) /**< Bytes: a channel in a row can be long. */

typedef struct {
    char delimiter;
    char decimal;
    bool grouped; /**< The other mark is known to be for thousands, even in whole numbers. */
    bool maybe_thousands;  /**< Every comma in a number could also be a thousands separator. */
    bool maybe_one_column; /**< The two columns of whole numbers could be one with a decimal comma.
                            */
    size_t columns;        /**< Up to the last that holds numbers. */
    size_t cells;          /**< In a row; remarks and empty cells may follow the columns. */
    smi_cell_kind *kinds;  /**< For free(); one for each cell. */
    smi_text header;       /**< All before the data. */
    smi_lines data;        /**< Gives the first row next. */
} smi_text_layout;

static inline bool smi_holds_value(smi_cell_kind kind)
{
    return kind >= SMI_CELL_NUMBER;
}

/** Keeps to what the table's options state. The caller frees `kinds` whatever the status. */
sm_status smi_find_layout(smi_text text, const smi_table *table, smi_text_layout *out,
                          sm_error *error);

/** Refuses a line past SMI_LONGEST_LINE, with SM_EDATA. */
sm_status smi_refuse_long_line(const smi_table *table, size_t number, sm_error *error);

#endif
