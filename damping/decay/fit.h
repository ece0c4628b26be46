/* One mode in one free decay: its spectrum, and the fit to it. */
#ifndef SMI_DECAY_FIT_H
#define SMI_DECAY_FIT_H

#include "damping/decay/onsets.h"
#include "damping/isolate.h"

#include <staymodal/decay.h>
#include <staymodal/welch.h>

/**
 * Each channel's periodograms of the first `longest` samples of the decays, summed. An extra
 * channel, the last, is the sum of all.
 *
 * @param[out] out Owned by the caller: sm_spectra_free().
 */
sm_status smi_decay_spectra(const sm_record *record, smi_stretches decays, size_t longest,
                            sm_spectra **out, sm_error *error);

/** What disturbs the envelope of a mode in a decay, in the unit of the band's output. */
typedef struct {
    double noise; /**< The root mean square of the envelope of the broadband noise alone. */
    /** The variance of that noise's mean in the envelope over a second. */
    double noise_density;
    /** The variance that random forcing adds to the envelope in a second. 0 if none shows. */
    double forcing;
} smi_disturbance;

sm_status smi_decay_disturbance(const sm_record *record, size_t channel, smi_stretch decay,
                                const smi_passband *band, smi_disturbance *out, sm_error *error);

/** Fills a fresh ringdown. If nothing fits, its numbers stay unknown and a flag says why. */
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
