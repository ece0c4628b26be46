/* All channels of a stretch of a record at once, and sums over them, for long passes. */
#ifndef SMI_ROWS_H
#define SMI_ROWS_H

#include "core/record.h"

/** sm_record_read() of each channel c into out + c × row_size, in one pass over the storage. */
void smi_record_read_rows(const sm_record *record, size_t first, size_t count, double *out,
                          size_t row_size);

/** Of one value or more. Its rounding depends on neither their address nor the processor. */
double smi_mean(const double *values, size_t count);

#endif
