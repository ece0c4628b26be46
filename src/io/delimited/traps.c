/* Tables that parse as numbers but do not mean what they seem to. */
#include "io/delimited/rows.h"

#include "core/base.h"

#define ROWS_LOOKED_AT 64
#define COLUMNS_LOOKED_AT 8
#define MOST_SENSORS 16
#define BELOW_CODES 998.0
#define FAR_OFF 10.0 /* times the range of a column's other values */

/* After how many rows the labels come round again, each unlike the one before; or 0. */
static size_t turn_of(const smi_text labels[ROWS_LOOKED_AT])
{
    size_t turn = 1;
    while (turn <= MOST_SENSORS && !smi_text_equals(labels[turn], labels[0]))
        turn++;
    for (size_t i = turn; i < ROWS_LOOKED_AT; i++)
        if (!smi_text_equals(labels[i], labels[i - turn]) ||
            smi_text_equals(labels[i], labels[i - 1]))
            return 0;
    return turn <= MOST_SENSORS ? turn : 0;
}

static bool may_hold_labels(smi_cell_kind kind, smi_text name, const smi_text *cells)
{
    static const char *const words[] = {"node",    "sensor",    "device",    "channel", "id",
                                        "node_id", "sensor_id", "device_id", NULL};
    if (kind != SMI_CELL_NUMBER)
        return kind == SMI_CELL_TEXT;
    for (size_t i = 0; i < MOST_SENSORS; i++)
        for (const char *at = cells[i].begin; at < cells[i].end; at++)
            if (!smi_is_digit(*at))
                return false;
    return smi_text_is_any(name, words);
}

sm_status smi_check_turns(const smi_text_reader *reader, sm_error *error)
{
    const smi_text_layout *layout = &reader->layout;
    smi_text rows[ROWS_LOOKED_AT];
    smi_lines lines = layout->data;
    if (reader->table->options->time_column)
        return SM_OK;
    for (size_t i = 0; i < ROWS_LOOKED_AT; i++)
        if (!smi_next_row(&lines, &rows[i]))
            return SM_OK;
    smi_text_header header = reader->header;
    for (size_t c = 0; c < smi_min(layout->cells, COLUMNS_LOOKED_AT); c++) {
        const smi_text name = smi_next_heading(&header, layout->delimiter).name;
        smi_text cells[ROWS_LOOKED_AT];
        for (size_t i = 0; i < ROWS_LOOKED_AT; i++)
            if (!smi_next_cell(&rows[i], layout->delimiter, &cells[i]))
                return SM_OK;
        const size_t turn = may_hold_labels(layout->kinds[c], name, cells) ? turn_of(cells) : 0;
        if (turn > 0)
            return SMI_FAIL(error, SM_EDATA,
                            "%s: by column %zu, the rows belong to %zu sensors in turn (\"%.*s\", "
                            "\"%.*s\"); export a column or a file for each, or give --time-column "
                            "if they are one sensor's",
                            reader->table->file_name, c + 1, turn, SMI_SHOW(cells[0]),
                            SMI_SHOW(cells[1]));
    }
    return SM_OK;
}

/* Rows of nines, Campbell's 6999 and 7999, the least of 16 bits, and SCPI's 9.9e37 or the like. */
static bool may_be_code(double value)
{
    static const double codes[] = {999.0,  999.25, 999.9,   999.99,  6999.0,  7999.0,
                                   9999.0, 9999.9, 9999.99, 99999.0, 999999.0};
    static const double huge_codes[] = {9.96921e36, 9.9e37, 9.91e37, 3.402823e38};
    const double size = fabs(value);
    for (size_t i = 0; i < SMI_COUNT(codes) && size >= codes[i] && size < 1e6; i++)
        if (size == codes[i])
            return true;
    for (size_t i = 0; size > 1e36 && i < SMI_COUNT(huge_codes); i++)
        if (fabs(size / huge_codes[i] - 1.0) < 1e-6)
            return true;
    return value == -32768.0;
}

SMI_VECTORISED static bool any_outside(const double *values, size_t count, double low, double high)
{
    uint64_t outside = 0;
#pragma omp simd reduction(| : outside)
    for (size_t i = 0; i < count; i++)
        outside |= (uint64_t)((values[i] < low) | (values[i] > high));
    return outside != 0;
}

/* A code that is far from all other values is far from a few of them, which is soon ruled out. */
static bool may_hold_codes(const double *values, size_t count)
{
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    for (size_t i = 0; i < count; i += count / ROWS_LOOKED_AT + 1)
        if (!may_be_code(values[i])) {
            least = values[i] < least ? values[i] : least;
            most = values[i] > most ? values[i] : most;
        }
    const double reach = FAR_OFF * (most - least);
    if (most > least && !any_outside(values, count, least - reach, most + reach))
        return false;
    return any_outside(values, count, -BELOW_CODES, BELOW_CODES);
}

static void clear_column(smi_table *table, size_t column, double *values, size_t stride)
{
    sm_record *record = table->record;
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    bool any = false;
    for (size_t i = 0; i < record->samples; i++) {
        const double value = values[i * stride];
        if (may_be_code(value)) {
            any = true;
        } else {
            least = value < least ? value : least;
            most = value > most ? value : most;
        }
    }
    if (!any || !(most > least))
        return;
    const double reach = FAR_OFF * (most - least);
    size_t count = 0;
    double first = 0.0;
    for (size_t i = 0; i < record->samples; i++) {
        double *value = &values[i * stride];
        if (may_be_code(*value) && (*value < least - reach || *value > most + reach)) {
            first = count++ == 0 ? *value : first;
            *value = NAN;
        }
    }
    if (count == 0)
        return;
    table->has_lost_cells = true;
    smi_warn(&record->warnings,
             "%g lies far from the other values of column %zu, and is taken as the logger's code "
             "for a lost sample",
             first, column + 1);
}

void smi_clear_codes(smi_table *table, double *values, size_t channel_step, size_t sample_step)
{
    const size_t channels = table->record->channel_count;
    const size_t samples = table->record->samples;
    bool suspect[SMI_MOST_CHANNELS];
#pragma omp parallel for schedule(dynamic) num_threads(smi_reading_threads(samples *channels))
    for (size_t c = 0; c < channels; c++)
        suspect[c] = sample_step != 1 || may_hold_codes(values + c * channel_step, samples);
    for (size_t c = 0; c < channels; c++)
        if (suspect[c])
            clear_column(table, c, values + c * channel_step, sample_step);
}
