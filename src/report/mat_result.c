/* A result document as a MAT file, with a variable for each of its fields. */
#include "io/formats/mat_write.h"
#include "report/render.h"

#ifdef HAVE_MATIO

#include "core/text/text.h"

#include <string.h>

#define NAME_SIZE 64 /* MATLAB's names have up to 63 characters */

static bool is_numeric(const json_t *value)
{
    return json_is_number(value) || json_is_null(value);
}

static bool is_vector(const json_t *array, size_t size)
{
    bool numeric = json_is_array(array) && json_array_size(array) == size;
    for (size_t i = 0; numeric && i < size; i++)
        numeric = is_numeric(json_array_get(array, i));
    return numeric;
}

/* A name that MATLAB accepts. One that had to be changed is kept apart by its index if need be. */
static void make_name(const char *key, char (*names)[NAME_SIZE], size_t index)
{
    char *name = names[index];
    snprintf(name, NAME_SIZE, "%s%s", smi_is_letter(*key) ? "" : "x", key);
    for (char *at = name; *at; at++)
        if (!smi_is_letter(*at) && !smi_is_digit(*at))
            *at = '_';
    for (size_t i = 0; i < index; i++)
        if (strcmp(names[i], name) == 0) {
            const size_t size = smi_min(strlen(name), NAME_SIZE - 24);
            snprintf(name + size, NAME_SIZE - size, "_%zu", index + 1);
        }
}

/* NOLINTBEGIN(misc-no-recursion): as deep as a result, which is a few levels. */
static matvar_t *convert(const char *name, json_t *value);

/* `value` is an object or an array of them. A field that one of them lacks is left empty. */
static matvar_t *new_struct(const char *name, json_t *value)
{
    const bool single = json_is_object(value);
    size_t dimensions[2] = {single ? 1 : json_array_size(value), 1};
    json_t *keys = json_object();
    bool good = keys != NULL;
    for (size_t i = 0; good && i < dimensions[0]; i++)
        good = json_object_update_missing(keys, single ? value : json_array_get(value, i)) == 0;
    const size_t count = json_object_size(keys);
    char(*names)[NAME_SIZE] = smi_alloc(count, sizeof *names);
    const char **fields = smi_alloc(count, sizeof *fields);
    void *key = json_object_iter(keys);
    for (size_t f = 0; names && fields && f < count; f++, key = json_object_iter_next(keys, key)) {
        make_name(json_object_iter_key(key), names, f);
        fields[f] = names[f];
    }
    matvar_t *made =
        good && names && fields
            ? smi_matio.Mat_VarCreateStruct(name, 2, dimensions, fields, (unsigned)count)
            : NULL;
    key = json_object_iter(keys);
    for (size_t f = 0; made && f < count; f++, key = json_object_iter_next(keys, key))
        for (size_t i = 0; good && i < dimensions[0]; i++) {
            json_t *own = json_object_get(single ? value : json_array_get(value, i),
                                          json_object_iter_key(key));
            matvar_t *field = own ? convert(NULL, own) : smi_mat_matrix(NULL, 0, 0);
            good = field != NULL;
            if (field)
                smi_matio.Mat_VarSetStructFieldByIndex(made, f, i, field);
        }
    free(fields);
    free(names);
    json_decref(keys);
    if (good)
        return made;
    smi_matio.Mat_VarFree(made);
    return NULL;
}

static matvar_t *make_item(void *array, size_t index)
{
    return convert(NULL, json_array_get(array, index));
}

/* Numbers are a column, lists of equal length a matrix, objects a struct array, the rest cells. */
static matvar_t *convert_array(const char *name, json_t *array)
{
    const size_t rows = json_array_size(array);
    const size_t width = json_array_size(json_array_get(array, 0));
    const bool vector = is_vector(array, rows);
    bool matrix = width > 0;
    bool objects = true;
    for (size_t i = 0; !vector && i < rows; i++) {
        matrix = matrix && is_vector(json_array_get(array, i), width);
        objects = objects && json_is_object(json_array_get(array, i));
    }
    if (!vector && !matrix)
        return objects ? new_struct(name, array) : smi_mat_cells(name, rows, make_item, array);
    const size_t columns = vector ? rows > 0 : width;
    matvar_t *made = smi_mat_matrix(name, rows, columns);
    for (size_t i = 0; made && i < rows; i++)
        for (size_t c = 0; c < columns; c++) {
            const json_t *row = json_array_get(array, i);
            ((double *)made->data)[c * rows + i] =
                smi_number_of(vector ? row : json_array_get(row, c));
        }
    return made;
}

static matvar_t *convert(const char *name, json_t *value)
{
    if (json_is_object(value))
        return new_struct(name, value);
    if (json_is_array(value))
        return convert_array(name, value);
    if (json_is_string(value))
        return smi_mat_string(name, json_string_value(value));
    const bool logical = json_is_boolean(value);
    return smi_mat_scalar(name, logical ? json_is_true(value) : smi_number_of(value), logical);
}

/* NOLINTEND(misc-no-recursion) */

typedef struct {
    json_t *root;
    void *next;
    char (*names)[NAME_SIZE];
} field_walk;

static matvar_t *make_field(void *context, size_t index)
{
    field_walk *walk = context;
    void *field = walk->next;
    walk->next = json_object_iter_next(walk->root, field);
    make_name(json_object_iter_key(field), walk->names, index);
    return convert(walk->names[index], json_object_iter_value(field));
}

sm_status smi_render_mat(const smi_document *document, FILE *stream, sm_error *error)
{
    const size_t count = json_object_size(document->root);
    field_walk walk = {document->root, json_object_iter(document->root),
                       smi_alloc(count, NAME_SIZE)};
    const sm_status status = walk.names && !document->failed
                                 ? smi_mat_write(count, make_field, &walk, stream, error)
                                 : SMI_NO_MEMORY(error);
    free(walk.names);
    return status;
}

#else

sm_status smi_render_mat(const smi_document *document, FILE *stream, sm_error *error)
{
    (void)document;
    (void)stream;
    return smi_load_matio(error);
}

#endif
