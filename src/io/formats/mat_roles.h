/* Which of a MAT file's arrays are the record, and which give its time, rate and labels. */
#ifndef SMI_MAT_ROLES_H
#define SMI_MAT_ROLES_H

#include "io/formats/mat_file.h"

typedef struct {
    const smi_mat_array **channels; /**< For free(). Side by side; each has one or more. */
    size_t count;
    size_t samples;
    const smi_mat_array *time; /**< NULL if there is none. */
} smi_mat_roles;

/**
 * @param wanted   Arrays between commas, or a struct to look in. NULL: the longest array.
 * @param[out] out Its `channels` are to be freed whatever the status.
 */
sm_status smi_mat_find_roles(const smi_mat_file *file, const char *wanted, smi_mat_roles *out,
                             sm_warnings *warnings, sm_error *error);

/** An array's own name, without the structs around it. */
const char *smi_mat_name(const smi_mat_array *array);

/** Whether the name, up to any {index}, is one of the words, whatever its case and underscores. */
bool smi_mat_is_called(const smi_mat_array *array, const char *const *words);

/**
 * How closely `array` belongs to `data`: more for each struct that they share, and more if it lies
 * in no other. 0 if they lie in different elements of one struct array.
 */
size_t smi_mat_nearness(const smi_mat_array *array, const smi_mat_array *data);

/** Whether `array` lies beside `data`, or beside a struct that holds `data`. */
static inline bool smi_mat_in_scope(const smi_mat_array *array, const smi_mat_array *data)
{
    return smi_mat_nearness(array, data) % 2 == 1;
}

#endif
