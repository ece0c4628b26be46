/* Sums of the products of transforms, for all pairs of channels. */
#ifndef SMI_PRODUCTS_H
#define SMI_PRODUCTS_H

#include "oma/welch/spectra.h"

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
