#include "study/groups.h"

#include "report/document.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

static json_t *field(const json_t *rows, size_t index, const char *key)
{
    return json_object_get(json_array_get(rows, index), key);
}

json_t *smi_group_value(const json_t *group, const char *key)
{
    return field(group, 0, key);
}

/* The values as one text, for free(). */
static char *name_of(const json_t *row, const char *const *keys, size_t count)
{
    json_t *values = json_array();
    for (size_t k = 0; k < count; k++)
        json_array_append(values, json_object_get(row, keys[k]));
    char *name = json_dumps(values, JSON_COMPACT);
    json_decref(values);
    return name;
}

json_t *smi_group_rows(const json_t *rows, const char *const *keys, size_t count)
{
    json_t *groups = json_array();
    json_t *by_name = json_object();
    int lost = 0;
    for (size_t r = 0; !lost && r < json_array_size(rows); r++) {
        char *name = name_of(json_array_get(rows, r), keys, count);
        if (!json_object_get(by_name, name)) {
            json_object_set_new(by_name, name, json_array());
            lost |= json_array_append(groups, json_object_get(by_name, name));
        }
        lost |= json_array_append(json_object_get(by_name, name), json_array_get(rows, r));
        free(name);
    }
    json_decref(by_name);
    return smi_json_unless(lost, groups);
}

bool smi_field_varies(const json_t *rows, const char *key)
{
    const json_t *first = NULL;
    for (size_t r = 0; r < json_array_size(rows); r++) {
        const json_t *value = field(rows, r, key);
        if (!value || json_is_null(value))
            continue;
        if (first && !json_equal(first, value))
            return true;
        first = value;
    }
    return false;
}

bool smi_field_has_numbers(const json_t *rows, const char *key)
{
    for (size_t r = 0; r < json_array_size(rows); r++)
        if (json_is_number(field(rows, r, key)))
            return true;
    return false;
}

smi_spread smi_field_spread(const json_t *rows, const char *key)
{
    smi_spread spread = {0, NAN, NAN, NAN, NAN, NAN};
    double *values = smi_alloc(json_array_size(rows), sizeof *values);
    for (size_t r = 0; values && r < json_array_size(rows); r++)
        if (json_is_number(field(rows, r, key)))
            values[spread.count++] = json_number_value(field(rows, r, key));
    if (spread.count > 0) {
        spread.mean = gsl_stats_mean(values, 1, spread.count);
        spread.std = spread.count > 1 ? gsl_stats_sd_m(values, 1, spread.count, spread.mean) : NAN;
        gsl_stats_minmax(&spread.min, &spread.max, values, 1, spread.count);
        spread.median = gsl_stats_median(values, 1, spread.count);
    }
    free(values);
    return spread;
}
