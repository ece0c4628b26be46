/* A force as a polynomial in each step of length h: term k is its k'th derivative times h^k. */
#ifndef SMI_SERIES_H
#define SMI_SERIES_H

#include "tmd/force.h"
#include "tmd/stretch.h"

typedef struct {
    const smi_force *force;
    double step_s;
    size_t terms;    /**< 0 for no force. */
    double *waves;   /**< For free(). Rows of cos ωt and sin ωt over a stretch, for each sine. */
    double *weights; /**< Of the waves, for each term; in the same block. */
} smi_force_series;

/** Whether steps at this rate end on every corner of the force. */
bool smi_force_fits(const smi_force *force, double rate_hz);

/** Takes so many terms that the rest is under `tolerance` times the force's size. */
sm_status smi_force_series_make(const smi_force *force, double step_s, double tolerance,
                                smi_force_series *out, sm_error *error);

/** Writes a row for each term, with its value at the start of each step of the stretch. */
void smi_force_terms(const smi_force_series *series, const smi_run_stretch *stretch, double *rows);

#endif
