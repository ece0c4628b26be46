/* The binary formats that read.c tries, and the guard under which a library reads one. */
#ifndef SMI_BINARY_H
#define SMI_BINARY_H

#include "io/reader.h"

/** Of a record that is loaded whole: 16 GiB. A header that claims more is not believed. */
#define SMI_MOST_VALUES ((size_t)1 << 31)

extern const smi_format smi_mat_format;
extern const smi_format smi_uff_format;
extern const smi_format smi_wav_format;

/** Formats that are not read: its `read` names the format, and the way to export from it. */
extern const smi_format smi_foreign_format;

/** Makes the table's record of zeros, with no rate, if the size is within the limits. */
sm_status smi_table_new(smi_table *table, size_t rows, size_t columns, sm_error *error);

/** Whether these `size` bytes stand at `offset`. */
bool smi_bytes_at(smi_text bytes, size_t offset, const char *expected, size_t size);

/** Must make its record by smi_table_new(), and may set the table's `named` besides. */
typedef sm_status (*smi_guarded_reader)(const void *context, smi_table *table, sm_error *error);

/** @param file_size In bytes; it sets the processor time that the reader may take. */
sm_status smi_read_guarded(smi_guarded_reader reader, const void *context, size_t file_size,
                           smi_table *table, sm_error *error);

#endif
