/* Tables that parse as numbers but do not mean what they seem to. */
#ifndef SMI_TRAPS_H
#define SMI_TRAPS_H

#include "io/delimited/rows.h"

/** Refuses rows that belong to several sensors in turn, as a column of labels shows. */
sm_status smi_check_turns(const smi_text_reader *reader, sm_error *error);

/**
 * Turns codes for a missing value, such as -9999, into lost samples.
 *
 * @param values Those of the table's record, whose channels and samples lie so many doubles apart.
 */
void smi_clear_codes(smi_table *table, double *values, size_t channel_step, size_t sample_step);

#endif
