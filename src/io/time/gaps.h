/* Records whose rows are not simply one even step apart. */
#ifndef SMI_GAPS_H
#define SMI_GAPS_H

#include "io/reader.h"

/**
 * Makes the table's record evenly sampled, and sets its rate and start. Long gaps and steps back in
 * time are dealt with as the table's options say.
 *
 * @param time_s  One for each row; finite.
 * @param rate_hz 0 takes it from the stamps.
 */
sm_status smi_mend_record(smi_table *table, const double *time_s, double rate_hz, sm_error *error);

#endif
