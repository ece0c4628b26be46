/* The long part of Welch's method: the transforms of all segments, and the sums of their products.
 */
#ifndef SMI_BATCHES_H
#define SMI_BATCHES_H

#include "oma/welch/spectra.h"

/**
 * Adds conj(X_a) X_b of `spectra->averages` segments, `hop` samples apart, to zeroed spectra.
 * The memory that it takes depends on neither the record's length nor, past a bound, the threads.
 *
 * @param options With its segment and FFT length resolved.
 */
sm_status smi_sum_periodograms(const sm_record *record, const sm_welch_options *options,
                               const double *window, size_t hop, sm_spectra *spectra,
                               sm_error *error);

#endif
