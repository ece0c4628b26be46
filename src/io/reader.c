#include "io/reader.h"

#include "core/base.h"

#include <stdlib.h>

#define FEWEST_SHARED 1000000 /* fewer take less time than it does to start a thread */

sm_status smi_table_from_matrix(smi_table *table, smi_storage *storage, smi_samples first_column,
                                size_t column_stride, size_t rows, size_t columns, sm_error *error)
{
    if (columns > SMI_MOST_CHANNELS)
        return SMI_FAIL(error, SM_EDATA, "%s has %zu channels, past the limit of %d",
                        table->file_name, columns, SMI_MOST_CHANNELS);
    SMI_TRY(smi_record_shell(columns, &table->record, error));
    table->record->samples = rows;
    table->record->storage = *storage;
    *storage = (smi_storage){0};
    for (size_t c = 0; c < columns; c++) {
        table->record->channels[c].samples = first_column;
        table->record->channels[c].samples.first += c * column_stride;
    }
    return SM_OK;
}

size_t smi_table_line(const smi_table *table, size_t row)
{
    return table->lines ? table->lines[row] : smi_max(table->first_line, 1) + row;
}

void smi_table_forget_lines(smi_table *table)
{
    free(table->lines);
    table->lines = NULL;
    table->first_line = 0;
}

int smi_reading_threads(size_t count)
{
    return count < FEWEST_SHARED ? 1 : smi_threads(0);
}

void smi_table_locate(const smi_table *table, size_t row, sm_error *error)
{
    row += table->first_row;
    if (table->first_line > 0)
        smi_prefix_error(error, "%s:%zu: ", table->file_name, smi_table_line(table, row));
    else
        smi_prefix_error(error, "%s: sample %zu: ", table->file_name, row + 1);
}

void smi_table_take_rows(smi_table *table, double *values, size_t rows)
{
    sm_record *record = table->record;
    smi_storage_release(&record->storage);
    record->storage.bytes = values;
    record->samples = rows;
    for (size_t c = 0; c < record->channel_count; c++) {
        record->channels[c].samples = smi_samples_of(values + c, record->channel_count);
        record->channels[c].slope = 1.0;
        record->channels[c].offset = 0.0;
    }
}

sm_status smi_table_refuse_value(const smi_table *table, size_t channel, size_t row, double time_s,
                                 sm_error *error)
{
    double value = 0.0;
    sm_record_read(table->record, channel, row, 1, &value);
    smi_set_error(error, SM_EDATA,
                  "channel \"%s\" is %s at %.6g s; %s, or avoid the place with --channels, --start "
                  "or --end",
                  table->record->channels[channel].name,
                  isnan(value)   ? "NaN"
                  : isinf(value) ? "infinite"
                                 : "too large to be a measurement",
                  time_s, isnan(value) ? "give --gaps fill" : "mend the file");
    smi_table_locate(table, row, error);
    return SM_EDATA;
}
