/*
 * Where the values of delimited text are kept. Each channel lies in one piece, as every later pass
 * wants it: column after column, or row after row if there are too many columns to be channels.
 */
#ifndef SMI_DELIMITED_STORE_H
#define SMI_DELIMITED_STORE_H

#include "io/delimited/rows.h"

static inline double *smi_stored_value(const smi_text_reader *reader, size_t row, size_t column)
{
    return reader->values + row * reader->row_step + column * reader->column_step;
}

/** Makes room for `count` rows in all. If that moves the values, only the kept rows go along. */
sm_status smi_reserve_rows(smi_text_reader *reader, size_t count, sm_error *error);

/** Makes room for as many rows as the text seems to have, so that they will hardly be moved. */
sm_status smi_reserve_likely_rows(smi_text_reader *reader, sm_error *error);

/** Keeps the next `count` stored rows, which came from the lines from `first_line` on. */
sm_status smi_keep_rows(smi_text_reader *reader, size_t first_line, size_t count, sm_error *error);

size_t smi_count_line_feeds(smi_text text);

#endif
