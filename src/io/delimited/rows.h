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
    double *values; /* see store.c */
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

#define SMI_QUICK_CLOCKS 4

typedef struct {
    /** The lines that are left. The last ends in LF, and SMI_SCAN_SLACK bytes follow it. */
    smi_text rest;
    size_t row;        /**< Where the next is stored. */
    smi_clock *clocks; /**< As many as the reader has, which is at most SMI_QUICK_CLOCKS. */
    bool has_lost_cells;
} smi_quick_run;

/** Stores rows until `stop_row`, the end of the text or a line that is not ordinary. */
void smi_read_quickly(const smi_text_reader *reader, smi_quick_run *run, size_t stop_row);

typedef struct smi_text_blocks smi_text_blocks;

/** For free(); NULL if memory runs out. */
smi_text_blocks *smi_text_blocks_new(smi_text_reader *reader);

/** Gives the reader the ordinary rows that come next, if any, and moves `lines` past them. */
sm_status smi_read_blocks(smi_text_blocks *own, smi_lines *lines, sm_error *error);

/** Refuses rows that belong to several sensors in turn, as a column of labels shows. */
sm_status smi_check_turns(const smi_text_reader *reader, sm_error *error);

/**
 * Turns codes for a missing value, such as -9999, into lost samples.
 *
 * @param values Those of the table's record, whose channels and samples lie so many doubles apart.
 */
void smi_clear_codes(smi_table *table, double *values, size_t channel_step, size_t sample_step);

#endif
