/*
 * Where the values of delimited text are kept. Each channel lies in one piece, as every later pass
 * wants it: column after column, or row after row if there are too many columns to be channels.
 */
#include "io/delimited/rows.h"

#include "core/base.h"

#include <stdlib.h>
#include <string.h>

#define PROBES 32
#define PROBE_SIZE 16384
#define COUNTED_AT_ONCE 192 /* whole vectors, and few enough for a count in one byte */
#define CACHE_LINE 8        /* doubles */

SMI_VECTORISED static size_t count_in_pieces(const char *at, size_t pieces)
{
    size_t count = 0;
    for (; pieces > 0; pieces--, at += COUNTED_AT_ONCE) {
        unsigned char own = 0;
        for (size_t i = 0; i < COUNTED_AT_ONCE; i++)
            own = (unsigned char)(own + (at[i] == '\n'));
        count += own;
    }
    return count;
}

size_t smi_count_line_feeds(smi_text text)
{
    size_t count = count_in_pieces(text.begin, smi_text_size(text) / COUNTED_AT_ONCE);
    for (const char *at = text.end - smi_text_size(text) % COUNTED_AT_ONCE; at < text.end; at++)
        count += *at == '\n';
    return count;
}

static sm_status reserve_long_rows(smi_text_reader *reader, size_t count, sm_error *error)
{
    double *values =
        smi_grow(reader->values, &reader->capacity, count, reader->width * sizeof *values);
    SMI_NEED(values, error);
    reader->values = values;
    reader->row_step = reader->width;
    reader->column_step = 1;
    return SM_OK;
}

sm_status smi_reserve_rows(smi_text_reader *reader, size_t count, sm_error *error)
{
    if (count <= reader->capacity)
        return SM_OK;
    if (reader->width > SMI_MOST_CHANNELS)
        return reserve_long_rows(reader, count, error);
    /* An odd number of cache lines keeps the columns from competing for one set of the cache. */
    const size_t capacity =
        ((smi_max(count, 2 * reader->capacity) / CACHE_LINE + 1) | 1) * CACHE_LINE;
    double *values = smi_alloc(capacity, reader->width * sizeof *values);
    SMI_NEED(values, error);
    for (size_t c = 0; reader->rows > 0 && c < reader->width; c++)
        memcpy(values + c * capacity, smi_stored_value(reader, 0, c),
               reader->rows * sizeof *values);
    free(reader->values);
    reader->values = values;
    reader->row_step = 1;
    reader->column_step = reader->capacity = capacity;
    return SM_OK;
}

sm_status smi_reserve_likely_rows(smi_text_reader *reader, sm_error *error)
{
    const smi_text text = reader->layout.data.rest;
    const size_t part = smi_text_size(text) / PROBES;
    size_t count = 0;
    if (reader->width > SMI_MOST_CHANNELS)
        return SM_OK;
    if (part <= PROBE_SIZE) {
        count = smi_count_line_feeds(text);
    } else {
        for (const char *at = text.begin; at < text.begin + PROBES * part; at += part)
            count += smi_count_line_feeds((smi_text){at, at + PROBE_SIZE});
        /* A probe may just miss a line, and lines between the probes may be a little shorter. */
        count = (size_t)(1.05 * (double)(count + PROBES) * (double)part / PROBE_SIZE);
    }
    /* Lines that are too short to be rows must not claim memory. */
    return smi_reserve_rows(
        reader, smi_min(count, smi_text_size(text) / reader->layout.columns) + 1, error);
}

sm_status smi_keep_rows(smi_text_reader *reader, size_t first_line, size_t count, sm_error *error)
{
    smi_table *table = reader->table;
    if (reader->rows == 0)
        table->first_line = first_line;
    if (count > 0 && (table->lines || first_line != table->first_line + reader->rows)) {
        size_t *lines =
            smi_grow(table->lines, &reader->lines_capacity, reader->rows + count, sizeof *lines);
        SMI_NEED(lines, error);
        for (size_t i = 0; !table->lines && i < reader->rows; i++)
            lines[i] = table->first_line + i;
        for (size_t i = 0; i < count; i++)
            lines[reader->rows + i] = first_line + i;
        table->lines = lines;
    }
    reader->rows += count;
    return SM_OK;
}
