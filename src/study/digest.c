#include "study/digest.h"

#include "core/text.h"

#include <string.h>

#define USUAL_DIGITS 5
#define MOST_DIGITS 17

typedef struct {
    smi_digest digest;
    const json_t *labels;
    json_t *taken; /* the keys so far */
} maker;

/* Takes over the cells. A key that the study itself uses gets a prefix. */
static void add_column(maker *own, smi_column about, smi_role role, json_t *cells)
{
    static const char *const notes[] = {"case", "case_warnings", "error", "synthetic", NULL};
    const bool used =
        json_object_get(own->labels, about.key) || smi_text_is_any(smi_text_of(about.key), notes);
    json_t *key = used ? json_sprintf("result_%s", about.key) : json_string(about.key);
    json_t *column =
        json_pack("[o, s, i, i, i]", key, about.heading, about.digits, (int)about.show, (int)role);
    const int lost = json_array_append_new(own->digest.columns, column) |
                     json_array_append_new(own->digest.cells, cells) |
                     json_object_set_new(own->taken, about.key, json_null());
    own->digest.failed = own->digest.failed || lost != 0;
}

static bool is_interval(const char *key, const json_t *value)
{
    return strstr(key, "_interval") && (json_is_null(value) || json_array_size(value) == 2);
}

static bool is_single(const char *key, const json_t *value)
{
    return is_interval(key, value) || !(json_is_array(value) || json_is_object(value));
}

/* For a field that no table describes. */
static smi_column describe(const char *key, const json_t *value)
{
    return (smi_column){key, key, json_is_string(value) ? 0 : USUAL_DIGITS,
                        is_interval(key, value) ? SMI_SHOW_INTERVAL : SMI_SHOW_PLAIN};
}

/* The table may come from a file, so nothing about it is taken on trust. */
static void take_table(maker *own, const json_t *table)
{
    const json_t *columns = json_object_get(table, "columns");
    bool hidden = false;
    for (size_t c = 0; c < json_array_size(columns); c++) {
        smi_column about = {0};
        int show = 0;
        json_t *cells = NULL;
        if (json_unpack(json_array_get(columns, c), "{s:s, s:s, s:i, s:i, s:o}", "key", &about.key,
                        "heading", &about.heading, "digits", &about.digits, "show", &show, "cells",
                        &cells) != 0 ||
            json_object_get(own->taken, about.key))
            continue;
        about.heading = *about.heading ? about.heading : about.key;
        about.digits = (int)smi_index(about.digits, MOST_DIGITS);
        about.show = (unsigned)show;
        /* A table that its command does not show is all that there is to show here. */
        hidden = hidden || (c == 0 && about.show & SMI_SHOW_CSV_ONLY);
        about.show &= hidden ? ~(unsigned)SMI_SHOW_CSV_ONLY : ~0U;
        own->digest.rows = smi_max(own->digest.rows, json_array_size(cells));
        add_column(own, about, about.show & SMI_SHOW_AS_LINE ? SMI_OF_CASE : SMI_OF_ROW,
                   json_incref(cells));
    }
}

static void take_array(maker *own, const json_t *items)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (json_array_get(items, 0), key, value) {
        if (!is_single(key, value))
            continue;
        json_t *cells = json_array();
        for (size_t r = 0; r < json_array_size(items); r++) {
            json_t *cell = json_object_get(json_array_get(items, r), key);
            if (json_array_append(cells, cell ? cell : json_null()) != 0)
                own->digest.failed = true;
        }
        add_column(own, describe(key, value), SMI_OF_ROW, cells);
    }
    own->digest.rows = smi_max(own->digest.rows, json_array_size(items));
}

static void take_single(maker *own, const char *key, json_t *value)
{
    static const char *const of_every_result[] = {"version", "command", "synthetic", NULL};
    if (is_single(key, value) && !json_object_get(own->taken, key) &&
        !smi_text_is_any(smi_text_of(key), of_every_result) &&
        !json_equal(json_object_get(own->labels, key), value))
        add_column(own, describe(key, value), SMI_OF_CASE, json_pack("[O]", value));
}

static void take_singles(maker *own, json_t *result)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (result, key, value)
        take_single(own, key, value);
    value = json_object_get(json_object_get(result, "settings"), "start_clock");
    if (json_is_string(value))
        take_single(own, "start_clock", value);
}

static bool ends_with_any(const json_t *warning, const json_t *cells)
{
    const size_t size = json_string_length(warning);
    for (size_t r = 0; r < json_array_size(cells); r++)
        for (size_t i = 0; i < json_array_size(json_array_get(cells, r)); i++) {
            const json_t *own = json_array_get(json_array_get(cells, r), i);
            const size_t tail = json_string_length(own);
            if (tail > 0 && tail <= size &&
                strcmp(json_string_value(warning) + size - tail, json_string_value(own)) == 0)
                return true;
        }
    return false;
}

static void take_warnings(smi_digest *digest, const json_t *warnings)
{
    const json_t *of_rows = NULL;
    for (size_t c = 0; !digest->failed && c < json_array_size(digest->columns); c++)
        if (strcmp(json_string_value(json_array_get(json_array_get(digest->columns, c), 0)),
                   "warnings") == 0)
            of_rows = json_array_get(digest->cells, c);
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        json_t *warning = json_array_get(warnings, i);
        if (!ends_with_any(warning, of_rows) && json_array_append(digest->warnings, warning) != 0)
            digest->failed = true;
    }
}

smi_digest smi_digest_of(const smi_outcome *outcome, const char *field)
{
    maker own = {
        {json_array(), json_array(), json_array(), .rows = 1}, outcome->labels, json_object()};
    own.digest.failed = !own.digest.columns || !own.digest.cells || !own.digest.warnings;
    if (field)
        take_array(&own, json_object_get(outcome->result, field));
    else
        take_table(&own, outcome->table);
    take_singles(&own, outcome->result);
    take_warnings(&own.digest, json_object_get(outcome->result, "warnings"));
    json_decref(own.taken);
    return own.digest;
}
