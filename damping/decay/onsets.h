/* Finding the free decays in a long record. */
#ifndef SMI_ONSETS_H
#define SMI_ONSETS_H

#include "damping/isolate.h"

/** `items` is for free(). */
typedef struct {
    smi_stretch *items;
    size_t count;
} smi_stretches;

/**
 * The stretches from each sudden rise of the level, once it is over, to the next rise or to quiet.
 * A record that shows no rise gives none, even if it is itself a decay.
 */
sm_status smi_find_decays(const sm_record *record, const sm_search *search, smi_stretches *out,
                          sm_error *error);

#endif
