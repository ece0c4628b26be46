/*
 * Libraries that are loaded when first needed. matio and libsndfile bring dozens of others with
 * them, and to link those would double the time that a short command takes.
 */
#ifndef SMI_LATE_LOADING_H
#define SMI_LATE_LOADING_H

#include "config.h"

#include "core/base.h"

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a member's name */
#define SMI_POINTER_TO(function) __typeof__(function) *function;

#ifdef HAVE_MATIO
#include <matio.h>

/* clang-format off */
#define SMI_MATIO_CALLS(X) \
    X(Mat_Close) X(Mat_CreateVer) X(Mat_LogInitFunc) X(Mat_Open) X(Mat_SizeOf) \
    X(Mat_SizeOfClass) X(Mat_VarCreate) X(Mat_VarCreateStruct) X(Mat_VarFree) X(Mat_VarGetCell) \
    X(Mat_VarGetNumberOfFields) X(Mat_VarGetStructFieldByIndex) X(Mat_VarGetStructFieldnames) \
    X(Mat_VarReadDataAll) X(Mat_VarReadNextInfo) X(Mat_VarSetCell) \
    X(Mat_VarSetStructFieldByIndex) X(Mat_VarWrite)
/* clang-format on */

/** Usable once smi_load_matio() has succeeded. */
extern struct smi_matio_calls {
    SMI_MATIO_CALLS(SMI_POINTER_TO)
} smi_matio;
#endif

/** Safe for threads, but not in a guarded reader. Fails in a build without matio. */
sm_status smi_load_matio(sm_error *error);

#ifdef HAVE_SNDFILE
#include <sndfile.h>

/* clang-format off */
#define SMI_SNDFILE_CALLS(X) \
    X(sf_close) X(sf_get_chunk_iterator) X(sf_get_chunk_size) X(sf_open_virtual) \
    X(sf_readf_double) X(sf_strerror)
/* clang-format on */

extern struct smi_sndfile_calls {
    SMI_SNDFILE_CALLS(SMI_POINTER_TO)
} smi_sndfile;

sm_status smi_load_sndfile(sm_error *error);
#endif

#endif
