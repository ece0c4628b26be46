/* The fit to one mode in one free decay. */
#ifndef SMI_DECAY_FIT_H
#define SMI_DECAY_FIT_H

#include "damping/isolate.h"

#include <staymodal/decay.h>

/** Fills a fresh ringdown. If nothing can be fitted its numbers stay unknown, and a flag says why.
 */
sm_status smi_fit_decay(const sm_record *record, smi_stretch decay, const sm_mode *mode,
                        sm_decay_fit fit, sm_ringdown *out, sm_error *error);

/** The same as Pinto (2022) does it: a sharp band, the whole envelope, and no interval. */
sm_status smi_fit_decay_as_published(const sm_record *record, smi_stretch decay,
                                     const sm_mode *mode, sm_decay_fit fit, sm_ringdown *out,
                                     sm_error *error);

/**
 * The frequencies between which a mode near frequency_hz glides as it decays. NaN if it keeps its
 * frequency, or if the envelope beats, in which case there are two modes and not one.
 */
sm_status smi_find_glide(const sm_record *record, smi_stretch decay, size_t channel,
                         double frequency_hz, sm_band *out, sm_error *error);

#endif
