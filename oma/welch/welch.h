/* The parts of Welch's method. welch.c has its equation. */
#ifndef SMI_WELCH_H
#define SMI_WELCH_H

#include "oma/welch/spectra.h"
#include "signal/periodogram.h"

/** Replaces the options' zeros by their defaults for the record, and refuses what is impossible. */
sm_status smi_resolve_welch(const sm_record *record, sm_welch_options *options, sm_error *error);

/** Sums conj(X_a) X_b of `spectra->averages` segments, `hop` samples apart, into new spectra. */
typedef sm_status smi_periodogram_sum(const sm_record *record, const sm_welch_options *options,
                                      smi_taper taper, size_t hop, sm_spectra *spectra,
                                      sm_error *error);

/** The second uses all threads, in memory that does not grow with the record. */
smi_periodogram_sum smi_sum_plainly;
smi_periodogram_sum smi_sum_in_batches;

/** sm_welch(), which takes the second. */
sm_status smi_welch(const sm_record *record, sm_welch_options options, smi_periodogram_sum *sum,
                    sm_spectra **out, sm_error *error);

#endif
