/*
 * Whether a MAT file is whole. matio takes sizes on trust and stops short of a compressed
 * variable's checksum, so it would read a cut or damaged file as wrong numbers.
 */
#ifndef SMI_MAT_CHECK_H
#define SMI_MAT_CHECK_H

#include "core/text/text.h"

#include <staymodal/error.h>

/** Structs and cells inside one another. */
#define SMI_MAT_DEEPEST 32

/** Of version 4, 5 (MATLAB's -v6 and -v7) or 7.3. */
bool smi_is_mat(smi_text bytes);

/**
 * The message says what is wrong, and lacks the file's name. Version 7.3 is left to HDF5.
 *
 * @param[out] variables How many there are; 0 for version 7.3.
 */
sm_status smi_mat_check(smi_text bytes, size_t *variables, sm_error *error);

#endif
