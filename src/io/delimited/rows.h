/* Reading the rows of delimited text, once its layout is known. */
#ifndef SMI_DELIMITED_ROWS_H
#define SMI_DELIMITED_ROWS_H

#include "io/delimited/header.h"

typedef struct {
    smi_table *table;
    smi_text_layout layout;
    smi_text_header header;
    size_t width;      /* the columns that hold values */
    size_t named;      /* the columns that the header names, remarks included */
    bool mapped;       /* the text is a mapped file */
    smi_clock *clocks; /* one for each column of clock times */
    size_t clock_count;
    double *values; /* see text_store.h */
    size_t row_step;
    size_t column_step;
    size_t rows;
    size_t capacity; /* rows */
    size_t lines_capacity;
    bool rate_changed; /* a line among the rows has stated another rate */
    sm_warnings warnings;
} smi_text_reader;

/** Fills `values`, and tells the table their lines. */
sm_status smi_read_rows(smi_text_reader *reader, sm_error *error);

#endif
