/* Frequency domain decomposition (Brincker, Zhang and Andersen 2001) of ambient records. */
#ifndef STAYMODAL_FDD_H
#define STAYMODAL_FDD_H

#include <staymodal/modes.h>
#include <staymodal/window.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    /** Samples. 0: an eighth of the record, or a quarter where peaks crowd; bounded as
     * sm_welch()'s. */
    size_t segment;
    double overlap; /**< From 0 to 0.95. */
    sm_window window;
    bool symmetric;
} sm_fdd_options;

/** Periodic Hann at 75 % overlap, under which all but the ends of a record weigh the same. */
sm_fdd_options sm_fdd_defaults(void);

/** What Pinto (2022) is assumed to use, and `as_published` with NULL options takes. */
sm_fdd_options sm_fdd_published_defaults(void);

/**
 * Frequencies and shapes from the peaks of the first singular value. Leaves the damping unknown.
 *
 * @param search, options From their defaults functions, or NULL.
 * @param[out] out Owned by the caller: sm_modes_free(). Untouched on failure.
 * @return SM_EDATA if no peak stands clear of the noise.
 */
sm_status sm_fdd(const sm_record *record, const sm_search *search, const sm_fdd_options *options,
                 sm_modes **out, sm_error *error);

/**
 * sm_fdd(), then damping from each mode's correlation function, with the decay that the window
 * itself causes divided out. Each mode's one ringdown is that correlation.
 */
sm_status sm_efdd(const sm_record *record, const sm_search *search, const sm_fdd_options *options,
                  sm_modes **out, sm_error *error);

#ifdef __cplusplus
}
#endif

#endif
