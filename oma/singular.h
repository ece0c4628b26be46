/* The singular values and vectors of cross-spectral matrices. */
#ifndef SMI_SINGULAR_H
#define SMI_SINGULAR_H

#include "numeric/svd.h"
#include "oma/welch/spectra.h"

/** The values at every line. `out->values` is for free(), whatever the status. */
sm_status smi_singular_values(const sm_spectra *spectra, size_t threads, sm_singular_values *out,
                              sm_error *error);

/** Decomposes the matrix summed over the lines from `first` to `last`, as smi_svd_solve() does. */
sm_status smi_decompose_band(const sm_spectra *spectra, size_t first, size_t last, bool vectors,
                             smi_svd *svd, sm_error *error);

#endif
