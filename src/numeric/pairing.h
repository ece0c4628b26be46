/* Pairing the items of two lists, the cheapest pair first. Modes are matched this way. */
#ifndef SMI_PAIRING_H
#define SMI_PAIRING_H

#include <staymodal/error.h>

typedef struct {
    size_t lefts;
    size_t rights;
    /** Not finite for two that cannot be a pair. All costs are found before any pair is taken. */
    double (*cost)(const void *context, size_t left, size_t right);
    void (*take)(void *context, size_t left, size_t right);
} smi_pairing;

/** Takes each item at most once. Ties go to the lower index, left before right. */
sm_status smi_pair_off(smi_pairing pairing, void *context, sm_error *error);

#endif
