/* Advice to the system on long files and arrays. Where it is not taken, only speed is lost. */
#ifndef SMI_MEMORY_ADVICE_H
#define SMI_MEMORY_ADVICE_H

#include "core/text/text.h"

/** Gets the pages of memory that is about to be filled all at once, and not a fault at a time. */
void smi_claim_pages(void *memory, size_t size);

/** Takes a part of a mapped file out of this process's memory. It can still be read. */
void smi_release_pages(smi_text mapped);

#endif
