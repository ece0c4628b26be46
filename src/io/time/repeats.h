/* Rows that a logger wrote twice, or late. */
#ifndef SMI_REPEATS_H
#define SMI_REPEATS_H

#include "io/reader.h"

/**
 * Drops, from the table and its stamps, rows with the stamp and all the values of an earlier one.
 * Sorts in those that a few others have overtaken.
 */
sm_status smi_drop_repeats(smi_table *table, double *time_s, sm_error *error);

#endif
