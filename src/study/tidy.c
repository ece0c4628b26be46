#include "study/tidy.h"

#include "core/record.h"

#include <stdlib.h>

#define LABEL_DIGITS 7 /* above 6 no zeros are added */

typedef struct {
    size_t index;
    size_t window;
    json_t *labels;
    json_t *error;
    json_t *first_warning;
    json_t *unit;
    bool synthetic;
    smi_summary summary;
} item;

struct smi_tidy {
    const json_t *labels;
    const char *field;
    item *items;
    size_t count;
    size_t capacity;
    smi_tidy_table table;
    size_t column_capacity;
    json_t *blank; /* a row of nulls, with the columns so far */
    bool failed;
};

smi_outcome smi_outcome_of(const json_t *entry, size_t index, size_t window, json_t *labels)
{
    const char *error = json_string_value(json_object_get(entry, "error"));
    return (smi_outcome){index,
                         window,
                         window > 0 ? json_object_get(entry, "labels") : labels,
                         error ? NULL : json_object_get(entry, "result"),
                         error ? NULL : json_object_get(entry, "tables"),
                         error};
}

smi_tidy *smi_tidy_new(const json_t *labels, const char *field)
{
    smi_tidy *tidy = smi_alloc(1, sizeof *tidy);
    if (tidy)
        *tidy = (smi_tidy){.labels = labels, .field = field};
    return tidy;
}

static void clear_item(item *own)
{
    json_decref(own->labels);
    json_decref(own->error);
    json_decref(own->first_warning);
    json_decref(own->unit);
    smi_summary_clear(&own->summary);
}

void smi_tidy_free(smi_tidy *tidy)
{
    if (!tidy)
        return;
    for (size_t i = 0; i < tidy->count; i++)
        clear_item(&tidy->items[i]);
    free(tidy->items);
    free(tidy->table.columns);
    json_decref(tidy->table.rows);
    json_decref(tidy->table.firsts);
    json_decref(tidy->blank);
    free(tidy);
}

static void keep(smi_tidy *tidy, item *own)
{
    item *items = smi_grow(tidy->items, &tidy->capacity, tidy->count + 1, sizeof *items);
    tidy->items = items ? items : tidy->items;
    if (!items || own->summary.failed) {
        tidy->failed = true;
        clear_item(own);
        return;
    }
    items[tidy->count++] = *own;
}

void smi_tidy_add(smi_tidy *tidy, const smi_outcome *outcome)
{
    smi_summary latest = {0};
#pragma omp critical(smi_tidy)
    if (tidy->count > 0)
        latest = tidy->items[tidy->count - 1].summary;
    const json_t *channels =
        json_object_get(json_object_get(outcome->result, "settings"), "channels");
    item own = {outcome->index,
                outcome->window,
                json_incref(outcome->labels),
                outcome->error ? smi_json_text(outcome->error) : NULL,
                json_incref(json_array_get(json_object_get(outcome->result, "warnings"), 0)),
                json_incref(json_object_get(json_array_get(channels, 0), "unit")),
                json_is_true(json_object_get(outcome->result, "synthetic")),
                smi_summary_of(outcome, tidy->field, latest)};
    own.summary.failed = own.summary.failed || (outcome->error && !own.error);
#pragma omp critical(smi_tidy)
    keep(tidy, &own);
}

static int by_place(const void *one, const void *other)
{
    const item *a = one;
    const item *b = other;
    return smi_compare_then((double)a->index, (double)b->index,
                            smi_compare((double)a->window, (double)b->window));
}

static void set(smi_tidy *tidy, json_t *row, const char *key, json_t *value)
{
    if (json_object_set_nocheck(row, key, value ? value : json_null()) != 0)
        tidy->failed = true;
}

static void add_column(smi_tidy *tidy, smi_column about, smi_role role)
{
    smi_tidy_table *table = &tidy->table;
    if (!about.key || !about.heading || json_object_get(tidy->blank, about.key))
        return;
    smi_tidy_column *columns =
        smi_grow(table->columns, &tidy->column_capacity, table->column_count + 1, sizeof *columns);
    tidy->failed = tidy->failed || !columns;
    if (!columns)
        return;
    table->columns = columns;
    about.show &= ~(unsigned)SMI_SHOW_AS_LINE;
    columns[table->column_count++] = (smi_tidy_column){about, role};
    set(tidy, tidy->blank, about.key, NULL);
}

static void add_label_columns(smi_tidy *tidy)
{
    for (size_t i = 0; i < json_array_size(tidy->labels); i++) {
        const json_t *label = json_array_get(tidy->labels, i);
        add_column(tidy,
                   (smi_column){json_string_value(json_object_get(label, "key")),
                                json_string_value(json_object_get(label, "heading")),
                                json_is_true(json_object_get(label, "text")) ? 0 : LABEL_DIGITS,
                                SMI_SHOW_PLAIN},
                   SMI_OF_LABEL);
    }
}

/* Every column of any case, in the order in which the cases bring them. */
static void gather_columns(smi_tidy *tidy, bool mixed)
{
    add_column(tidy, (smi_column){"case", "case", LABEL_DIGITS, SMI_SHOW_PLAIN}, SMI_OF_NOTE);
    add_label_columns(tidy);
    for (smi_role role = SMI_OF_ROW; role <= SMI_OF_CASE; role++)
        for (size_t i = 0; i < tidy->count; i++) {
            const smi_summary *summary = &tidy->items[i].summary;
            if (i > 0 && summary->columns == tidy->items[i - 1].summary.columns)
                continue;
            for (size_t c = 0; c < summary->count; c++)
                if (summary->columns[c].role == role)
                    add_column(tidy, summary->columns[c].about, role);
        }
    add_column(tidy, (smi_column){"case_warnings", "warnings", 0, SMI_SHOW_CSV_ONLY}, SMI_OF_NOTE);
    add_column(tidy, (smi_column){"error", "error", 0, SMI_SHOW_PLAIN}, SMI_OF_NOTE);
    if (mixed)
        add_column(tidy, (smi_column){"synthetic", "synthetic", 1, SMI_SHOW_PLAIN}, SMI_OF_NOTE);
}

static void add_rows(smi_tidy *tidy, const item *own)
{
    const smi_summary *summary = &own->summary;
    json_t *number = smi_json_count(own->index + 1);
    json_t *synthetic = smi_json_count(own->synthetic);
    for (size_t r = 0; !tidy->failed && r < summary->rows; r++) {
        json_t *row = json_copy(tidy->blank);
        set(tidy, row, "case", number);
        json_object_update_existing(row, own->labels);
        for (size_t c = 0; c < summary->count; c++) {
            json_t *cells = json_array_get(summary->cells, c);
            set(tidy, row, summary->columns[c].about.key,
                summary->columns[c].role == SMI_OF_ROW ? json_array_get(cells, r) : cells);
        }
        set(tidy, row, "case_warnings", summary->warnings);
        set(tidy, row, "error", own->error);
        if (json_object_get(row, "synthetic"))
            set(tidy, row, "synthetic", synthetic);
        if ((r == 0 && json_array_append(tidy->table.firsts, row) != 0) |
            (json_array_append_new(tidy->table.rows, row) != 0))
            tidy->failed = true;
    }
    json_decref(number);
    json_decref(synthetic);
}

sm_status smi_tidy_finish(smi_tidy *tidy, smi_tidy_table *out, sm_error *error)
{
    smi_tidy_table *table = &tidy->table;
    table->rows = json_array();
    table->firsts = json_array();
    tidy->blank = json_object();
    smi_sort(tidy->items, tidy->count, sizeof *tidy->items, by_place);
    size_t synthetic = 0;
    const item *model = NULL;
    for (size_t i = 0; i < tidy->count; i++) {
        const item *own = &tidy->items[i];
        if (own->error && table->failed++ == 0)
            table->first_error = json_string_value(own->error);
        if (json_is_string(own->first_warning) && table->warned++ == 0)
            table->first_warning = json_string_value(own->first_warning);
        synthetic += own->synthetic;
        model = model || own->error ? model : own;
        if (own->error)
            continue;
        table->uneven = table->uneven || own->summary.rows != model->summary.rows;
        if (json_is_string(own->unit) && json_is_string(model->unit) &&
            !smi_same_unit(json_string_value(own->unit), json_string_value(model->unit)))
            table->mixed_units = true;
    }
    table->synthetic = synthetic > 0;
    gather_columns(tidy, synthetic > 0 && synthetic + table->failed < tidy->count);
    for (size_t i = 0; i < tidy->count; i++)
        add_rows(tidy, &tidy->items[i]);
    *out = *table;
    return tidy->failed || !table->rows || !table->firsts ? SMI_NO_MEMORY(error) : SM_OK;
}
