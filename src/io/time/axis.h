/* The sample rate and the stretch of a record. */
#ifndef SMI_AXIS_H
#define SMI_AXIS_H

#include "io/columns.h"
#include "io/time/timestamps.h"

/**
 * Cuts the table's record to the stretch that its options ask for, makes that evenly sampled, and
 * sets its rate: the caller's, or else that of the stamps, or else the header's.
 *
 * @param stamps May be changed.
 */
sm_status smi_set_time_axis(smi_table *table, smi_stamps stamps, sm_error *error);

/** The pace of the first channel, whose rows may alternate with those of another logger. */
sm_status smi_find_own_pace(const smi_table *table, const double *time_s, smi_pace *out,
                            sm_error *error);

#endif
