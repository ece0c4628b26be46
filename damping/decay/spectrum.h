/* Spectra of free decays, which are single events and cannot be averaged as Welch's are. */
#ifndef SMI_SPECTRUM_H
#define SMI_SPECTRUM_H

#include "damping/decay/onsets.h"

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

#endif
