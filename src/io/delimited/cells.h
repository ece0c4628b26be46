/* The cells of one line of delimited text. */
#ifndef SMI_CELLS_H
#define SMI_CELLS_H

#include "io/input.h"

typedef enum {
    SMI_CELL_EMPTY,
    SMI_CELL_TEXT,
    SMI_CELL_NUMBER,
    SMI_CELL_CLOCK
} smi_cell_kind;

/**
 * Takes the next cell off a line, trimmed and without its quotes. False after the last.
 *
 * @param delimiter A space stands for any run of spaces and tabs.
 */
bool smi_next_cell(smi_text *line, char delimiter, smi_text *cell);

/** Takes the next line, and with it those that a quoted cell runs on into. */
bool smi_next_row(smi_lines *lines, smi_text *row);

/** Takes a number with either decimal mark for a number. */
smi_cell_kind smi_cell_kind_of(smi_text cell);

/** Whether a line holds nothing but spaces, quotes and delimiters. */
bool smi_is_blank_line(smi_text line);

/** The size of the comment mark (#, % or //) that starts a line, with spaces before it; or 0. */
size_t smi_comment_mark(smi_text line);

#endif
