/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for madvise() */
#define _DEFAULT_SOURCE
#include "core/base.h"

#include <gsl/gsl_errno.h>
#include <omp.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Far above any machine that we know of, and far below where creating threads fails. */
#define MOST_THREADS 256
#define HUGE_PAGE ((size_t)2 << 20)

void smi_set_error(sm_error *error, sm_status status, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->status = status;
}

void smi_prefix_error(sm_error *error, const char *format, ...)
{
    if (!error)
        return;
    const sm_error old = *error;
    char place[SM_MESSAGE_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    smi_set_error(error, old.status, "%s%s", place, old.message);
}

sm_status smi_check_positive(const char *what, double value, sm_error *error)
{
    if (!(value > 0.0))
        return SMI_FAIL(error, SM_EINVAL, "%s must be above 0, not %g", what, value);
    if (value < 1e-20 || value > 1e20)
        return SMI_FAIL(error, SM_EINVAL, "%s, %g, is beyond anything physical", what, value);
    return SM_OK;
}

void smi_warn(sm_warnings *warnings, const char *format, ...)
{
    char text[SM_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->items[i], text) == 0)
            return;
    char **items = realloc(warnings->items, (warnings->count + 1) * sizeof *items);
    if (items) {
        warnings->items = items;
        items[warnings->count] = strdup(text);
    }
    if (items && items[warnings->count])
        warnings->count++;
    else
        warnings->incomplete = true;
}

void smi_warn_all(sm_warnings *warnings, const sm_warnings *more)
{
    warnings->incomplete = warnings->incomplete || more->incomplete;
    for (size_t i = 0; i < more->count; i++)
        smi_warn(warnings, "%s", more->items[i]);
}

void sm_warnings_clear(sm_warnings *warnings)
{
    for (size_t i = 0; i < warnings->count; i++)
        free(warnings->items[i]);
    free(warnings->items);
    *warnings = (sm_warnings){0};
}

/* Work that jumps about in a large array would wait for the addresses of small pages. */
static void *with_huge_pages(void *memory, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (memory && bytes >= 2 * HUGE_PAGE) {
        const size_t skipped = (HUGE_PAGE - (uintptr_t)memory % HUGE_PAGE) % HUGE_PAGE;
        madvise((char *)memory + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
#else
    (void)bytes;
#endif
    return memory;
}

void *smi_alloc(size_t count, size_t size)
{
    return calloc(smi_max(count, 1), size);
}

void *smi_alloc_aligned(size_t count, size_t size)
{
    void *memory = NULL;
    if (count > SIZE_MAX / size || posix_memalign(&memory, SMI_ALIGNMENT, smi_max(count, 1) * size))
        return NULL;
    return with_huge_pages(memory, count * size);
}

void *smi_grow(void *array, size_t *capacity, size_t count, size_t size)
{
    if (array && count <= *capacity)
        return array;
    if (count > SIZE_MAX / 4 / size)
        return NULL;
    const size_t room = smi_max(2 * count, 2);
    void *grown = realloc(array, room * size);
    if (grown)
        *capacity = room;
    return grown;
}

void smi_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    if (count > 1)
        qsort(items, count, size, compare);
}

int smi_threads(size_t wanted)
{
    return wanted == 0 ? omp_get_max_threads() : (int)smi_min(wanted, MOST_THREADS);
}

static void disarm_gsl(void)
{
    /* The handler is global to the process, so one that the host program chose stays. */
    gsl_error_handler_t *const chosen = gsl_set_error_handler_off();
    if (chosen)
        gsl_set_error_handler(chosen);
}

void smi_gsl_ready(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, disarm_gsl);
}
