/* Small tables of text cells under one row of headings, such as a list of cables. */
#ifndef SMI_SHEET_H
#define SMI_SHEET_H

#include "core/record.h"
#include "core/units.h"

#define SMI_SHEET_MEBIBYTES 16

typedef struct smi_sheet smi_sheet;

/**
 * Reads CSV, with commas, semicolons or tabs, and quotes. Titles, empty lines and those that start
 * with # are skipped. A unit ends its heading, as in "length [m]", or stands in the row below. Free
 * the table with smi_sheet_free().
 */
sm_status smi_read_sheet(const char *path, smi_sheet **out, sm_error *error);
void smi_sheet_free(smi_sheet *table);

/** The same for a file that is loaded already. The storage stays the caller's. */
sm_status smi_parse_sheet(const char *path, smi_storage *storage, smi_sheet **out, sm_error *error);

/** A warning about what was assumed in reading it, or NULL. */
const char *smi_sheet_doubt(const smi_sheet *table);

size_t smi_sheet_rows(const smi_sheet *table);
size_t smi_sheet_columns(const smi_sheet *table);

/** In lower case, with _ for a space or a hyphen, and without its unit. */
const char *smi_sheet_heading(const smi_sheet *table, size_t column);

/** False if there is no such column. */
bool smi_sheet_find(const smi_sheet *table, const char *heading, size_t *column);

/** Whether any row says so under the heading "synthetic". */
bool smi_sheet_is_synthetic(const smi_sheet *table);

/** Whether a row of this name, such as "Total", sums up the others. */
bool smi_sheet_is_summary(const char *name);

/** Trimmed, and without quotes. */
const char *smi_sheet_text(const smi_sheet *table, size_t row, size_t column);

/** In SI, by the cell's unit or else the heading's. NaN if the cell is empty. */
sm_status smi_sheet_number(const smi_sheet *table, size_t row, size_t column,
                           smi_dimension dimension, double *out, sm_error *error);

/** The same for a cell that lists up to `most` values. */
sm_status smi_sheet_numbers(const smi_sheet *table, size_t row, size_t column,
                            smi_dimension dimension, double *out, size_t most, size_t *count,
                            sm_error *error);

/** Puts the file, line and heading before the error's message, and yields SM_EDATA. */
sm_status smi_sheet_fail(const smi_sheet *table, size_t row, size_t column, sm_error *error);

#endif
