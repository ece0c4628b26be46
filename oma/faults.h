/* What spoils an ambient record, other than clipping: a transient, or a faulty sensor. */
#ifndef SMI_FAULTS_H
#define SMI_FAULTS_H

#include <staymodal/modes.h>

/**
 * Looks in each channel for spikes, a stretch that stands still and too coarse a rounding. Each
 * goes to the warnings of the whole, and raises SM_FLAG_BAD_SAMPLES on the channel's modes.
 */
sm_status smi_note_bad_samples(const sm_record *record, size_t threads, sm_modes *modes,
                               sm_error *error);

/** The same, after a warning if a short stretch holds most of the record's variance. */
sm_status smi_note_faults(const sm_record *record, size_t threads, sm_modes *modes,
                          sm_error *error);

#endif
