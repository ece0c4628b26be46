/*
 * The exact step of z' = A z: the matrix Φ = exp(A h), and for each power zᵀ L z the matrix
 * Q = ∫ exp(Aᵀ t) L exp(A t) dt over the step, whose zᵀ Q z is that step's energy.
 */
#ifndef SMI_TRANSITION_H
#define SMI_TRANSITION_H

#include <staymodal/error.h>

/** Matrices are square and row-major. */
typedef struct {
    size_t size;
    const double *rates;  /**< A */
    double fastest_per_s; /**< A bound on the norm of A, once its variables are scaled alike. */
    size_t power_count;
    const double *powers; /**< The symmetric matrices L, one after another. */
} smi_linear;

/** @param[out] out Φ, and then each Q. */
sm_status smi_transition(const smi_linear *linear, double step_s, double *out, sm_error *error);

/** Replaces a matrix by its power 2^times. `work` has room for one. */
void smi_square(size_t size, double *matrix, size_t times, double *work);

#endif
