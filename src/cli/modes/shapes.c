/* Reference channels, and the tables of mode shapes. `channels` is an array of {name, ...}. */
#include "cli/modes/modal.h"

#include "cli/records/records.h"
#include "core/record.h"
#include "io/read.h"
#include "report/saved.h"

static const char *name_at(const json_t *channels, size_t index)
{
    return smi_text_field(json_array_get(channels, index), "name");
}

sm_status cli_find_channels(const json_t *channels, const char *owner, const char *list,
                            size_t **out, size_t *count, sm_error *error)
{
    /* The choice is made in a record of one sample, which is each channel's place. */
    const size_t total = json_array_size(channels);
    smi_table table = {.file_name = owner};
    *out = smi_alloc(total, sizeof **out);
    sm_status status =
        *out ? smi_record_new(1, total, 1.0, &table.record, error) : SMI_NO_MEMORY(error);
    for (size_t c = 0; status == SM_OK && c < total; c++) {
        *smi_record_values(table.record, c) = (double)c;
        status = sm_record_label(table.record, c, name_at(channels, c), NULL, error);
    }
    if (status == SM_OK)
        status = smi_choose_channels(&table, list, error);
    *count = status == SM_OK ? table.record->channel_count : 0;
    for (size_t i = 0; i < *count; i++) {
        double place = 0.0;
        sm_record_read(table.record, i, 0, 1, &place);
        (*out)[i] = (size_t)place;
    }
    sm_record_free(table.record);
    if (status != SM_OK)
        smi_prefix_error(error, "--references: ");
    return status;
}

static json_t *part_of(const json_t *row, const char *part, size_t channel)
{
    json_t *value = json_array_get(json_object_get(row, part), channel);
    return value ? json_incref(value) : json_null();
}

/* A column of one channel's part of every shape. */
static void add_shape_column(smi_document *document, const json_t *rows, const char *part,
                             const json_t *channels, size_t channel, unsigned show)
{
    char key[CLI_LABEL_SIZE];
    snprintf(key, sizeof key, "%s(%s)", part, name_at(channels, channel));
    json_t *cells = json_array();
    for (size_t m = 0; m < json_array_size(rows); m++)
        smi_document_append(document, cells, part_of(json_array_get(rows, m), part, channel));
    smi_document_column(document, (smi_column){key, name_at(channels, channel), 3, show}, cells);
}

void cli_add_shape_columns(smi_document *document, const json_t *rows, const json_t *channels)
{
    for (size_t i = 0; i < 2 * json_array_size(channels); i++)
        add_shape_column(document, rows, i % 2 ? "shape_imag" : "shape", channels, i / 2,
                         SMI_SHOW_CSV_ONLY);
}

void cli_tabulate_shapes(smi_document *document, const json_t *rows)
{
    static const smi_column number = CLI_MODE_COLUMN;
    const json_t *channels = smi_saved_channels(document->root);
    cli_add_shape_columns(document, rows, channels);
    if (json_array_size(channels) == 1)
        return;
    smi_document_rows(document, "Shapes, real part", &number, 1, rows);
    for (size_t c = 0; c < json_array_size(channels); c++)
        add_shape_column(document, rows, "shape", channels, c, SMI_SHOW_FIXED);
}

void cli_tabulate_points(smi_document *document, const json_t *rows, const json_t *channels)
{
    static const smi_column name = {"name", "channel", 0, SMI_SHOW_PLAIN};
    if (json_array_size(channels) < 2)
        return;
    smi_document_rows(document, "Shapes, real part", &name, 1, channels);
    for (size_t m = 0; m < json_array_size(rows); m++) {
        char heading[32];
        snprintf(heading, sizeof heading, "mode %zu", m + 1);
        json_t *cells = json_array();
        for (size_t c = 0; c < json_array_size(channels); c++)
            smi_document_append(document, cells, part_of(json_array_get(rows, m), "shape", c));
        smi_document_column(document, (smi_column){heading, heading, 3, SMI_SHOW_FIXED}, cells);
    }
}
