/* One mode's motion, filtered out of one channel. */
#ifndef SMI_ISOLATE_H
#define SMI_ISOLATE_H

#include "signal/band.h"

#include <staymodal/modes.h>

/**
 * The band around a mode: a bell, or sharp edges as published. It gives displacement in metres
 * where the mode's channel measures motion.
 */
smi_passband smi_mode_passband(const sm_record *record, const sm_mode *mode, bool as_published);

/** @param[out] out Owned by the caller: sm_series_free(). Untouched on failure. */
sm_status smi_isolate(const sm_record *record, size_t channel, smi_stretch stretch,
                      const smi_passband *band, sm_series **out, sm_error *error);

/** A view of the samples from start_s to end_s. */
sm_signal smi_series_between(const sm_series *series, double start_s, double end_s);

#endif
