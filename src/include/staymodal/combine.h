/* One set of modes from several records: whole shapes from roving set-ups, and pooled damping. */
#ifndef STAYMODAL_COMBINE_H
#define STAYMODAL_COMBINE_H

#include <staymodal/modes.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The modes of one record. All is borrowed. */
typedef struct {
    const sm_modes *modes; /**< Those flagged SM_FLAG_NO_PEAK are passed over. */
    /** Its channel, from 0, for each reference: a sensor that stayed in place in all set-ups. */
    const size_t *references;
    /**
     * NULL, or one for each channel. If all set-ups have them, and all are motions but not in one
     * unit, the shapes are turned into displacements.
     */
    const sm_channel_info *channels;
    /** The damping comes from sm_ssi(), whose logarithm's bias in short records is known. */
    bool from_ssi;
} sm_setup;

typedef struct {
    size_t reference_count;     /**< 0: modes are matched by frequency, and get no shape. */
    double frequency_tolerance; /**< A share; a mode's damping ratio serves if that is larger. */
    double min_mac;             /**< At the references. */
} sm_combine_options;

/** No references, 2 % and 0.8. */
sm_combine_options sm_combine_defaults(void);

/** A place in a whole shape. A reference is given as the first set-up has it. */
typedef struct {
    size_t setup;
    size_t channel;
} sm_shape_point;

/** What one set-up has of a mode. */
typedef struct {
    const sm_mode *mode; /**< Among the set-up's own. NULL if it lacks the mode. */
    double mac;          /**< With the whole shape, at the references. NaN if none can be told. */
} sm_sighting;

typedef struct {
    /** Its channels are the points. A shape is NaN at those of a set-up that lacks the mode. */
    sm_modes *modes;
    sm_shape_point *points; /**< The references, then each set-up's other channels. */
    sm_sighting *sightings; /**< [mode × set-ups + set-up] */
    /** For each mode, how the true damping varies among the records: a deviation, as a share. */
    double *scatter;
} sm_combination;

/**
 * Matches modes across set-ups by frequency and shape, scales each set-up's shape to the others' at
 * the references by least squares, and pools the damping.
 *
 * @param options  From sm_combine_defaults(), or NULL.
 * @param[out] out Owned by the caller: sm_combination_free(). Untouched on failure.
 * @return SM_EDATA if no set-up has a mode.
 */
sm_status sm_combine(const sm_setup *setups, size_t count, const sm_combine_options *options,
                     sm_combination **out, sm_error *error);

/** Accepts NULL. */
void sm_combination_free(sm_combination *combination);

/** Whether the references seem to have moved, given the numbers of set-ups and of references. */
sm_warnings sm_combine_warnings(const sm_combination *combination, size_t setups,
                                size_t references);

#ifdef __cplusplus
}
#endif

#endif
