/* What every file of the library needs: failing, warning, allocating and counting threads. */
#ifndef SMI_BASE_H
#define SMI_BASE_H

#include <staymodal/error.h>

#include <stdint.h> /* and with it __GLIBC__ */

#define SMI_PI 3.14159265358979323846
#define SMI_TWO_PI (2.0 * SMI_PI)
#define SMI_COUNT(array) (sizeof(array) / sizeof((array)[0]))

#ifdef __GNUC__
#define SMI_PRINTF(string, first) __attribute__((format(printf, string, first)))
#define SMI_PREFETCH(address) __builtin_prefetch(address)
#else
#define SMI_PREFETCH(address) ((void)(address))
#define SMI_PRINTF(string, first)
#endif

/**
 * Put before a static function: it is compiled for each width of vector, and the loader picks the
 * widest that the processor has. Mark its loops `omp simd`. What it calls is widened only if
 * inlined: SMI_INLINE. Products are not fused, so only the order of a `reduction` can differ.
 */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) &&       \
    !defined(__SANITIZE_THREAD__)
#define SMI_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#define SMI_INLINE inline __attribute__((always_inline))
#else
#define SMI_VECTORISED
#define SMI_INLINE inline
#endif

void smi_set_error(sm_error *error, sm_status status, const char *format, ...) SMI_PRINTF(3, 4);

/** Fills the error and yields the status. A macro, so that static analysis sees the status. */
#define SMI_FAIL(error, status, ...)                                                               \
    (smi_set_error(error, status, __VA_ARGS__), (sm_status)(status))
#define SMI_NO_MEMORY(error) SMI_FAIL(error, SM_ENOMEM, "out of memory")

/** Returns from the caller on failure. Only for functions that hold nothing to release. */
#define SMI_TRY(call)                                                                              \
    do {                                                                                           \
        const sm_status tried_ = (call);                                                           \
        if (tried_ != SM_OK)                                                                       \
            return tried_;                                                                         \
    } while (0)

/** The same for memory: returns SM_ENOMEM unless the allocations gave a pointer. */
#define SMI_NEED(allocated, error)                                                                 \
    do {                                                                                           \
        if (!(allocated))                                                                          \
            return SMI_NO_MEMORY(error);                                                           \
    } while (0)

/** Puts a place, such as "file:12: ", before the message. */
void smi_prefix_error(sm_error *error, const char *format, ...) SMI_PRINTF(2, 3);

/** Refuses, with SM_EINVAL, a physical quantity that is not above 0 or is absurdly far from 1. */
sm_status smi_check_positive(const char *what, double value, sm_error *error);

/** Adds a sentence, unless the list already has it. */
void smi_warn(sm_warnings *warnings, const char *format, ...) SMI_PRINTF(2, 3);

/** Adds all sentences of another list. */
void smi_warn_all(sm_warnings *warnings, const sm_warnings *more);

/** Zeroed memory for free(). NULL only on failure, even for a count of 0. */
void *smi_alloc(size_t count, size_t size);

/** Memory for free() that starts on a cache line and is not zeroed. NULL only on failure. */
#define SMI_ALIGNMENT 64
void *smi_alloc_aligned(size_t count, size_t size);

/** The array, moved if need be, with room for `count` items. NULL on failure: it then stays. */
void *smi_grow(void *array, size_t *capacity, size_t count, size_t size);

/** The number of threads to run: `wanted`, or all cores for 0. */
int smi_threads(size_t wanted);

/** Call before any GSL function: its default error handler would abort the process. */
void smi_gsl_ready(void);

static inline size_t smi_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t smi_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

/** -1, 0 or 1, as `a` is below, level with or above `b`. NaN is level with all. */
static inline int smi_compare(double a, double b)
{
    return (a > b) - (a < b);
}

/** The same, with ties decided by a second key. */
static inline int smi_compare_then(double a, double b, int tie)
{
    return a != b ? smi_compare(a, b) : tie;
}

/** qsort(), for an array that may be NULL if it is empty. */
void smi_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));

/** How many parts of `size` it takes to hold `count`. */
static inline size_t smi_parts(size_t count, size_t size)
{
    return (count + size - 1) / size;
}

/** The whole part of `value`, held between 0 and `most`. NaN gives 0. */
static inline size_t smi_index(double value, size_t most)
{
    if (!(value > 0.0))
        return 0;
    return value >= (double)most ? most : (size_t)value;
}

#endif
