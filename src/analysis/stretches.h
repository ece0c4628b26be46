/* Which parts of a record are free decays, and which is ambient. */
#ifndef SMI_STUDY_STRETCHES_H
#define SMI_STUDY_STRETCHES_H

#include "damping/decay/onsets.h"

typedef struct {
    smi_stretches decays;
    smi_stretch searched; /**< What a method for decays is given, to find them in again. */
    smi_stretch ambient;  /**< Of no samples if there is none. */
} smi_division;

/** Free `decays.items` whatever the status. */
sm_status smi_divide_record(const sm_record *record, const sm_search *search, smi_division *out,
                            sm_error *error);

#endif
