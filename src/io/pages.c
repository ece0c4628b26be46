/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for madvise() */
#define _DEFAULT_SOURCE

#include "io/pages.h"

#include "core/base.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define HUGE_PAGE ((size_t)2 << 20)

void *smi_alloc_large(size_t count, size_t size)
{
    if (count > SIZE_MAX / 2 / size)
        return NULL;
    const size_t bytes = smi_max(count, 1) * size;
#ifdef MADV_HUGEPAGE
    /* Faulting small pages in one by one takes longer than filling them with numbers. */
    if (bytes >= HUGE_PAGE) {
        void *memory = NULL;
        if (posix_memalign(&memory, HUGE_PAGE, bytes) != 0)
            return NULL;
        madvise(memory, bytes - bytes % HUGE_PAGE, MADV_HUGEPAGE);
        return memory;
    }
#endif
    return malloc(bytes);
}

void smi_release_pages(smi_text mapped)
{
#ifdef MADV_DONTNEED
    char *begin = NULL;
    memcpy(&begin, &mapped.begin, sizeof begin); /* madvise's prototype lacks a const */
    const size_t before = (HUGE_PAGE - (uintptr_t)begin % HUGE_PAGE) % HUGE_PAGE;
    if (smi_text_size(mapped) >= before + HUGE_PAGE)
        madvise(begin + before, (smi_text_size(mapped) - before) / HUGE_PAGE * HUGE_PAGE,
                MADV_DONTNEED);
#else
    (void)mapped;
#endif
}
