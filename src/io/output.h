/* Output files that appear whole or not at all. */
#ifndef SMI_OUTPUT_H
#define SMI_OUTPUT_H

#include <staymodal/error.h>

#include <stdio.h>

typedef struct {
    FILE *stream;
    const char *name; /**< For messages; borrowed. */
    char *target;     /**< Where `temporary` goes in the end. */
    char *temporary;  /**< NULL when writing straight to a device or a pipe. */
} smi_output;

/** @param path NULL or "-" for standard output. Follow with smi_output_close() in any case. */
sm_status smi_output_open(const char *path, smi_output *out, sm_error *error);

/** Makes sure that all was written, without yet replacing an old file. */
sm_status smi_output_flush(smi_output *output, sm_error *error);

/** Puts the file in place if the status is SM_OK, and else removes it. Accepts a zeroed output. */
sm_status smi_output_close(sm_status status, smi_output *output, sm_error *error);

/** Makes the folders that a file's path names, as far as they are missing. */
sm_status smi_make_folders_for(const char *path, sm_error *error);

/**
 * Makes a file of these bytes in TMPDIR, or /tmp.
 *
 * @param[out] path For smi_scratch_remove(), whatever the status.
 */
sm_status smi_scratch_new(const void *bytes, size_t size, char **path, sm_error *error);

/** Accepts NULL. */
void smi_scratch_remove(char *path);

#endif
