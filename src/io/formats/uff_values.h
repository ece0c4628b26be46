/* The numbers of a Universal File: in Fortran's columns, between spaces, or binary. */
#ifndef SMI_UFF_VALUES_H
#define SMI_UFF_VALUES_H

#include "io/formats/uff_sets.h"

/** The trimmed text in `width` columns from `first` on, counted from 0. */
smi_text smi_uff_field(smi_text line, size_t first, size_t width);

/** Takes the next word between spaces off `rest`. False, and an empty word, at the end. */
bool smi_uff_next_word(smi_text *rest, smi_text *word);

/** With a decimal point or comma. */
bool smi_uff_number(smi_text text, double *out);

/** Reads a history's `count` values, and as many times if it is not even. */
sm_status smi_uff_values(const smi_uff_function *function, const char *name, double *time,
                         double *values, sm_error *error);

#endif
