/* What in a record would mislead a damping method. docs/analyze.md has the tests. */
#ifndef STAYMODAL_DIAGNOSE_H
#define STAYMODAL_DIAGNOSE_H

#include <staymodal/modes.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The equal parts in which a mode is followed through the record. */
#define SM_RECORD_PARTS 8

/** The measurements behind a mode's flags. What could not be measured is NaN. */
typedef struct {
    double amplitude;   /**< Of a sine with the same power, in the strongest channel. */
    double decay_times; /**< That the record holds. */
    double needed_s;    /**< The length that gives damping to 20 %, as one standard deviation. */
    double twin_hz;
    double drift;      /**< Of the frequency from start to end, as a share of it. */
    double load_ratio; /**< The load's root mean square in its strongest part over its weakest. */
    double part_frequency_hz[SM_RECORD_PARTS];
    double part_load[SM_RECORD_PARTS]; /**< Root mean square, over that of the whole. */
} sm_symptoms;

/**
 * Examines an ambient record about the modes that any method found in it, and raises
 * SM_FLAG_SHORT_RECORD, _TWIN, _DRIFT, _UNSTEADY, _CLIPPED and _TONE on them, with their sentences.
 * A tone loses its damping. A mode needs only its frequency; damping and shape are used if known.
 *
 * @param threads       0: all cores. The result does not depend on it.
 * @param[out] symptoms Room for one for each mode, or NULL.
 * @return SM_EINVAL if the modes cannot be this record's.
 */
sm_status sm_diagnose(const sm_record *record, sm_modes *modes, size_t threads,
                      sm_symptoms *symptoms, sm_error *error);

#ifdef __cplusplus
}
#endif

#endif
