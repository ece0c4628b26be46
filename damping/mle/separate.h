/* Parting the modes that share a band, by their shapes. */
#ifndef SMI_SEPARATE_H
#define SMI_SEPARATE_H

#include "damping/mle/source_model.h"

/** Sources, and the whitened signals that they are mixed from. All is borrowed. */
typedef struct {
    smi_band_lines white;
    double complex *room;  /**< As large as `white`. */
    double complex *mixes; /**< A unit vector for each source, SMI_MOST_DIRECTIONS apart. */
    smi_source *sources;
    size_t count;
} smi_blend;

/** Mixes each source anew so that it holds as little as it can of the others, and fits it again. */
sm_status smi_separate(smi_blend blend, smi_growth allowed, sm_error *error);

#endif
