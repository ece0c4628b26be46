/* The parts of FDD, with its spectra kept for the damping methods. fdd.c has its equation. */
#ifndef SMI_FDD_H
#define SMI_FDD_H

#include "numeric/matrix.h"
#include "oma/welch/spectra.h"

#include <staymodal/fdd.h>

typedef struct {
    const sm_record *record;
    sm_search search;
    sm_fdd_options options; /**< As resolved. */
    sm_spectra *spectra;    /**< Of segments padded to twice their length, unless as published. */
    bool lent;              /**< The spectra belong to the record's cache. */
    smi_peaks peaks;        /**< One for each mode. */
    sm_modes *modes;
} smi_decomposition;

/** Follow with smi_decomposition_finish() whatever the status. Arguments as for sm_fdd(). */
sm_status smi_decompose(const sm_record *record, const sm_search *search,
                        const sm_fdd_options *options, smi_decomposition *out, sm_error *error);

/**
 * Frees the decomposition, but for the modes if the status is SM_OK, which go to `out`. Those found
 * automatically and since flagged SM_FLAG_NO_PEAK are dropped.
 */
sm_status smi_decomposition_finish(sm_status status, smi_decomposition *decomposition,
                                   sm_modes **out, sm_error *error);

static inline smi_density smi_first_singular_value(const smi_decomposition *fdd)
{
    return smi_spectra_density(fdd->spectra, fdd->modes->singular.values);
}

/** The segment to try if the options name none. */
size_t smi_fdd_first_segment(const smi_decomposition *fdd);

/** A longer one, if that found no peak, or one that is unclear, low or close to another. Or 0. */
size_t smi_fdd_longer_segment(const smi_decomposition *fdd, sm_status status);

/** Take the spectra and singular values from the record's cache, or leave them there. */
bool smi_fdd_from_cache(smi_decomposition *fdd);
void smi_fdd_to_cache(smi_decomposition *fdd);

/** The values at every line. `out->values` is for free(), whatever the status. */
sm_status smi_singular_values(const sm_spectra *spectra, size_t threads, sm_singular_values *out,
                              sm_error *error);

/** Decomposes the matrix summed over the lines from `first` to `last`, as smi_svd_solve() does. */
sm_status smi_decompose_band(const sm_spectra *spectra, size_t first, size_t last, bool vectors,
                             smi_svd *svd, sm_error *error);

#endif
