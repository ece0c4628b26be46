/*
 * The interface of a file format. A reader gives the file's numeric columns as they are; finding
 * the time among them, choosing channels and a stretch, and checking the values are common to all.
 * A new format is one file, and one row in the table of read.c.
 */
#ifndef SMI_READER_H
#define SMI_READER_H

#include "core/record.h"
#include "core/text/text.h"

#include <staymodal/io.h>

#include <math.h>

#define SMI_MOST_CHANNELS 4096

/** The comment by which our own files say that they hold synthetic data. */
#define SMI_SYNTHETIC_MARK "# synthetic record"

typedef struct {
    const char *file_name;
    const sm_read_options *options; /**< Borrowed; never NULL. */
    /** A channel for each column. Its rate is the header's, or 0; its clock is the first row's. */
    sm_record *record;
    bool named;       /**< The file names its columns. */
    bool unread_time; /**< A column is named as the time, but its values or its unit cannot be read.
                       */
    double rate_spread;   /**< Relative: how far the header's rounding may have moved its rate. */
    size_t first_line;    /**< The line that the first row came from; 0 if rows are not lines. */
    size_t *lines;        /**< For free(): that of each row. NULL if they follow one another. */
    size_t first_row;     /**< Of the file's rows, the record's first. */
    size_t skipped_line;  /**< The first empty line or comment between two rows; or 0. */
    bool has_lost_cells;  /**< Cells of text are empty or say NaN, as loggers mark lost samples. */
    bool dates_ambiguous; /**< The clock has no date, since it could be read in two ways. */
    bool channels_only;   /**< The format has no column for a time or a row number. */
} smi_table;

typedef struct {
    bool (*recognises)(smi_text bytes);
    /** May move the storage into the record. The caller frees the table, even after a failure. */
    sm_status (*read)(smi_storage *file, smi_table *table, sm_error *error);
} smi_format;

extern const smi_format smi_npy_format;
extern const smi_format smi_text_format;

/**
 * Makes the table's record from a matrix that `storage` holds and hands over.
 *
 * @param first_column Its samples; those of each next column lie `column_stride` bytes on.
 */
sm_status smi_table_from_matrix(smi_table *table, smi_storage *storage, smi_samples first_column,
                                size_t column_stride, size_t rows, size_t columns, sm_error *error);

/** Reads a file in whatever format it has. The caller frees the table, even after a failure. */
sm_status smi_read_table(const char *path, const sm_read_options *options, smi_table *table,
                         sm_error *error);

/** The line that one of the file's rows came from; or its number from 1, if rows are not lines. */
size_t smi_table_line(const smi_table *table, size_t row);

/** From now on the rows are not lines. */
void smi_table_forget_lines(smi_table *table);

/** How many threads a pass over so many values or bytes is worth. */
int smi_reading_threads(size_t count);

/** Puts the file and the row's line, or its number, before the message. */
void smi_table_locate(const smi_table *table, size_t row, sm_error *error);

/** Replaces the samples by `values`, row after row, which the record then owns. */
void smi_table_take_rows(smi_table *table, double *values, size_t rows);

/** Whether a value stands for a lost sample. In a binary file NaN does so only on request. */
static inline bool smi_table_lacks(const smi_table *table, double value)
{
    return isnan(value) && (table->options->gaps != SM_GAPS_REFUSE || table->has_lost_cells);
}

/** Refuses a sample that is NaN, infinite or absurdly large, with SM_EDATA. */
sm_status smi_table_refuse_value(const smi_table *table, size_t channel, size_t row, double time_s,
                                 sm_error *error);

#endif
