/* From the numbers in a time column to seconds, and to a clock if they hold a date. */
#ifndef SMI_COLUMN_H
#define SMI_COLUMN_H

#include "io/columns.h"

/** Gives no stamps, and warns, if the column's unit is not known. */
sm_status smi_read_stamps(smi_table *table, size_t column, smi_stamps *out, sm_error *error);

#endif
