/* Writing MAT files of version 5, through matio. */
#ifndef SMI_MAT_WRITE_H
#define SMI_MAT_WRITE_H

#include "io/formats/late_loading.h"

#include <staymodal/record.h>

#include <stdio.h>

/** The variables data (samples × channels), t, fs, names, units and synthetic. */
sm_status smi_write_record_mat(const sm_record *record, FILE *stream, sm_error *error);

#ifdef HAVE_MATIO
/** Makes a file's index'th variable, or a cell array's item. NULL if memory runs out, as below. */
typedef matvar_t *(*smi_mat_maker)(void *context, size_t index);

/** Writes `count` variables, which are made one at a time and in order. */
sm_status smi_mat_write(size_t count, smi_mat_maker make, void *context, FILE *stream,
                        sm_error *error);

/** For makers. The name is NULL inside a struct or a cell; a matrix starts as zeros. */
matvar_t *smi_mat_matrix(const char *name, size_t rows, size_t columns);
matvar_t *smi_mat_scalar(const char *name, double value, bool logical);
matvar_t *smi_mat_string(const char *name, const char *string);
matvar_t *smi_mat_cells(const char *name, size_t count, smi_mat_maker make, void *context);
#endif

#endif
