/* The first lines of a text file, and the delimiter and decimal mark that they show. */
#ifndef SMI_SAMPLE_H
#define SMI_SAMPLE_H

#include "io/delimited/layout.h"

#define SMI_SAMPLE_LINES 2000 /* so a header may be nearly this long */

typedef struct {
    smi_text text;
    smi_lines before; /* the reader, about to give this line */
} smi_sample_line;

typedef struct {
    smi_sample_line *lines; /* neither blank nor comments */
    size_t count;
    size_t tail; /* the first of the last few */
} smi_text_sample;

typedef struct {
    size_t values;
    size_t texts;
    size_t cells;
} smi_census;

smi_census smi_count_cells(smi_text line, char delimiter);

/** @param out Has room for SMI_SAMPLE_LINES. */
sm_status smi_take_sample(smi_lines lines, const smi_table *table, smi_text_sample *out,
                          sm_error *error);

/** The line of the tail that is most like data, the last among equals. */
size_t smi_best_line(const smi_text_sample *lines, char delimiter, smi_census *counts);

char smi_choose_delimiter(const smi_text_sample *lines);

/** Here and below, the data starts at the sample's line `first`. */
void smi_choose_decimal(smi_text_layout *layout, const smi_text_sample *lines, size_t first);

/**
 * Rows such as 0,25 may be one column with a decimal comma, not two of whole numbers.
 *
 * @param sure The decimal mark is known to be a comma.
 */
void smi_count_columns(smi_text_layout *layout, const smi_text_sample *lines, size_t first,
                       bool sure);

/** 0,015,-0,02 is two numbers whose decimal commas cannot be told from the delimiter. */
bool smi_has_split_numbers(const smi_text_layout *layout, const smi_text_sample *lines,
                           size_t first);

#endif
