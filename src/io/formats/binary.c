/* The formats that read.c tries after .npy and before text. */
#include "io/formats/binary.h"

#include "core/base.h"

#include <string.h>

sm_status smi_table_new(smi_table *table, size_t rows, size_t columns, sm_error *error)
{
    if (rows == 0 || columns == 0)
        return SMI_FAIL(error, SM_EDATA, "%s holds no samples", table->file_name);
    if (columns > SMI_MOST_CHANNELS)
        return SMI_FAIL(error, SM_EDATA, "%s has %zu channels, past the limit of %d",
                        table->file_name, columns, SMI_MOST_CHANNELS);
    if (rows > SMI_MOST_VALUES / columns)
        return SMI_FAIL(error, SM_EDATA,
                        "%s claims %zu × %zu values, past the limit of %zu; split it, or save it "
                        "as .npy",
                        table->file_name, rows, columns, SMI_MOST_VALUES);
    if (smi_record_new(rows, columns, 1.0, &table->record, NULL) != SM_OK)
        return SMI_FAIL(error, SM_ENOMEM, "out of memory for the %zu × %zu values of %s", rows,
                        columns, table->file_name);
    table->record->sample_rate_hz = 0.0;
    return SM_OK;
}

bool smi_bytes_at(smi_text bytes, size_t offset, const char *expected, size_t size)
{
    return smi_text_size(bytes) >= offset + size &&
           memcmp(bytes.begin + offset, expected, size) == 0;
}
