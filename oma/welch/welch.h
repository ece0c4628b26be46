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

/** The transforms of some segments, waiting to be multiplied. */
typedef struct {
    smi_tile *tiles; /**< [tile][channel][segment], from smi_alloc_aligned(). */
    size_t channels;
    size_t segments;
} smi_transforms;

/** The bytes that each transform takes. */
size_t smi_transform_bytes(size_t lines);

void smi_transforms_put(smi_transforms transforms, size_t channel, size_t segment,
                        const double complex *values, size_t lines);

/**
 * Adds Σ conj(X_a) X_b over the segments to the lines from `first`, which starts a tile, to before
 * `stop`, which starts one or is the end.
 */
void smi_add_products(smi_transforms transforms, size_t first, size_t stop,
                      const sm_spectra *spectra);

/** The same for the pairs a < b of one tile of lines, as it is done without AVX2. */
void smi_add_pairs_plainly(smi_transforms transforms, const smi_tile *tiles, smi_tile *sums);

#endif
