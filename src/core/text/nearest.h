/* Guessing which word was meant. */
#ifndef SMI_NEAREST_H
#define SMI_NEAREST_H

#include "core/text/text.h"

typedef struct {
    smi_text typed;
    const char *best; /**< Borrowed; NULL while no word is near enough. */
    size_t distance;
} smi_nearest;

smi_nearest smi_nearest_to(smi_text typed);

/** The first of the nearest words wins. */
void smi_nearest_consider(smi_nearest *nearest, const char *word);

#endif
