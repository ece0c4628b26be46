/* Rows that agree in some fields, and the statistics of a field over them. */
#ifndef SMI_GROUPS_H
#define SMI_GROUPS_H

#include <jansson.h>
#include <stdbool.h>

/** A new array of arrays of the rows, in the order of their first rows. NULL if memory runs out. */
json_t *smi_group_rows(const json_t *rows, const char *const *keys, size_t count);

/** A field of a group's first row, borrowed. */
json_t *smi_group_value(const json_t *group, const char *key);

/** Whether two rows have different values in a field. Those without one do not count. */
bool smi_field_varies(const json_t *rows, const char *key);

/** Whether some row has a number in a field. */
bool smi_field_has_numbers(const json_t *rows, const char *key);

/** Of the rows that have a number; NaN where there are too few. */
typedef struct {
    size_t count;
    double median;
    double mean;
    double std; /**< Over n - 1. */
    double min;
    double max;
} smi_spread;

smi_spread smi_field_spread(const json_t *rows, const char *key);

#endif
