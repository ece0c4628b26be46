/* The formats that read.c tries after .npy and before text. */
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

#endif
