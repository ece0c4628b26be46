/* Advice to the system on long files and arrays. Where it is not taken, only speed is lost. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for madvise() */
#define _DEFAULT_SOURCE

#include "io/input.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#define PAGE 65536 /* a multiple of every usual size */

/* Of the whole pages in the range. */
static void advise(char *begin, size_t size, int advice)
{
    const size_t before = (PAGE - (uintptr_t)begin % PAGE) % PAGE;
    if (size >= before + PAGE)
        madvise(begin + before, (size - before) / PAGE * PAGE, advice);
}

void smi_claim_pages(void *memory, size_t size)
{
#ifdef MADV_POPULATE_WRITE
    advise(memory, size, MADV_POPULATE_WRITE);
#else
    advise(memory, size, MADV_WILLNEED);
#endif
}

void smi_release_pages(smi_text mapped)
{
    char *begin = NULL;
    memcpy(&begin, &mapped.begin, sizeof begin); /* madvise's prototype lacks a const */
    advise(begin, smi_text_size(mapped), MADV_DONTNEED);
}
