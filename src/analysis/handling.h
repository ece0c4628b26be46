/* The knocks with which a record made by hand begins and ends. */
#ifndef SMI_HANDLING_H
#define SMI_HANDLING_H

#include "core/record.h"

/** How long the record is far louder at its start, and at its end, than next to that. 0 if not. */
typedef struct {
    size_t samples[2];
} smi_handling;

smi_handling smi_find_handling(const sm_record *record);

#endif
