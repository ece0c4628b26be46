/* Writing records and CSV cells to a stream. Write errors are left in its error flag. */
#ifndef SMI_WRITE_H
#define SMI_WRITE_H

#include <staymodal/record.h>

#include <stdio.h>

/** Quotes as RFC 4180 asks, and puts an apostrophe before what a spreadsheet would run. */
void smi_write_csv_text(FILE *stream, const char *text);

typedef enum {
    SMI_TO_TEXT, /**< CSV, for a record. */
    SMI_TO_NPY,
    SMI_TO_MAT,
    SMI_TO_UFF,
    SMI_TO_BINARY_UFF
} smi_target;

/** The format that a file's name asks for. Refuses the names of formats that are not written. */
sm_status smi_target_of(const char *path, smi_target *out, sm_error *error);

sm_status smi_write_record(const sm_record *record, smi_target target, FILE *stream,
                           sm_error *error);

void smi_write_record_uff(const sm_record *record, bool binary, FILE *stream);

#endif
