/*
 * A MAT file as a flat list of arrays, through matio. Only for a guarded reader (guard.c): it takes
 * over matio's log, and is not safe for threads.
 */
#ifndef SMI_MAT_FILE_H
#define SMI_MAT_FILE_H

#include <staymodal/error.h>

#define SMI_MAT_TEXT_SIZE 256

typedef enum {
    SMI_MAT_NUMBERS, /**< Real, with at most two axes longer than 1. */
    SMI_MAT_TEXT,    /**< A string in each row. */
    SMI_MAT_OTHER
} smi_mat_kind;

typedef struct {
    char path[SMI_MAT_TEXT_SIZE]; /**< As MATLAB writes it: run(2).data, names{3}. */
    smi_mat_kind kind;
    size_t rows;
    size_t columns;
    struct matvar_t *variable;
    size_t parent; /**< The index of the struct or cell that holds it, or SIZE_MAX. */
} smi_mat_array;

typedef struct {
    const char *name;      /**< For messages. */
    void *handle;          /**< matio's mat_t. */
    smi_mat_array *arrays; /**< Structs and cells too, as SMI_MAT_OTHER before their members. */
    size_t count;
    size_t capacity;
} smi_mat_file;

/**
 * Follow with smi_mat_close() whatever the status.
 *
 * @param variables How many the file must have at least.
 */
sm_status smi_mat_open(const char *path, const char *name, size_t variables, smi_mat_file *out,
                       sm_error *error);
void smi_mat_close(smi_mat_file *file);

/** Copies an SMI_MAT_NUMBERS array column by column, or row by row. */
sm_status smi_mat_numbers(const smi_mat_file *file, const smi_mat_array *array, bool by_rows,
                          double *out, sm_error *error);

/** A row of an SMI_MAT_TEXT array as UTF-8, without its padding. Empty if it cannot be read. */
void smi_mat_text(const smi_mat_file *file, const smi_mat_array *array, size_t row,
                  char out[SMI_MAT_TEXT_SIZE]);

#endif
