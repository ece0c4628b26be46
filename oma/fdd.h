/* The decomposition with its spectra kept, for the damping methods that start from it. */
#ifndef SMI_FDD_H
#define SMI_FDD_H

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

#endif
