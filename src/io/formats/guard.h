/*
 * Running a reader in a process of its own. matio, HDF5 and libsndfile keep global state, and on a
 * damaged file may print, crash or never return; none of that reaches the caller.
 */
#ifndef SMI_GUARD_H
#define SMI_GUARD_H

#include "io/reader.h"

/** Must make its record by smi_table_new(), and may set the table's `named` besides. */
typedef sm_status (*smi_guarded_reader)(const void *context, smi_table *table, sm_error *error);

/** @param file_size In bytes; it sets the processor time that the reader may take. */
sm_status smi_read_guarded(smi_guarded_reader reader, const void *context, size_t file_size,
                           smi_table *table, sm_error *error);

#endif
