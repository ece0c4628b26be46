/* State-space models of every order, from the covariance of a record's past and future. */
#ifndef SMI_SUBSPACE_H
#define SMI_SUBSPACE_H

#include "oma/ssi/decimated.h"

#include <staymodal/ssi.h>

#include <complex.h>

/** The mean over t of w wᵀ, where w stacks the samples y(t) to y(t + lags - 1) of all channels. */
typedef struct {
    size_t lags;
    size_t channels;
    size_t size;    /**< lags × channels; sample k of channel c has the index k × channels + c. */
    size_t windows; /**< The values of t. */
    double *matrix; /**< Both triangles. For free(), whatever the status. */
} smi_covariance;

/** @param lags No more than the source's samples. */
sm_status smi_window_covariance(const smi_decimated *source, size_t lags, size_t threads,
                                smi_covariance *out, sm_error *error);

#define SMI_LEAST_ORDER 6
#define SMI_MOST_ORDER 400
/** A random Hankel matrix passes the edge of a plain random one, most of all with one channel. */
#define SMI_ABOVE_CHANCE 1.7

/**
 * The state is x = basisᵀ × past, with unit covariance; the future is expected to be O x. Matrices
 * are column-major. The model of order n takes the first n states.
 */
typedef struct {
    const smi_covariance *covariance; /**< Borrowed. The first half of its lags is the past. */
    size_t future;                    /**< Its length: block rows × channels. */
    size_t past;                      /**< Block rows × references. */
    size_t *past_index;               /**< Into the covariance. */
    size_t order;                     /**< The highest. */
    size_t clear;                     /**< The states that stand above chance. */
    double chance;        /**< About the largest ρ / √(1 - ρ²) that noise would give. */
    double *correlations; /**< The canonical ones, largest first. */
    double *basis;        /**< past × order */
    double *output;       /**< channels × order: the first block row of O. */
    /* With O↑ and O↓ for O less its last and first block row, and L the future's Cholesky factor:
     */
    double *factor;  /**< L, future × future */
    double *q;       /**< L⁻¹ O↑ = Q R; `future` apart. */
    double *r;       /**< order × order */
    double *shifted; /**< Qᵀ L⁻¹ O↓, order × order */
} smi_subspace;

/**
 * Uses the options' references and max_order. Follow with smi_subspace_clear() whatever the status.
 * The covariance needs four windows or more for each of its rows. The order may come out lower than
 * asked, even 0, where the matrix has no more rank.
 */
sm_status smi_find_subspace(const smi_covariance *covariance, const sm_ssi_options *options,
                            size_t threads, smi_subspace *out, sm_error *error);
void smi_subspace_clear(smi_subspace *subspace);

/** A correlation ρ as ρ / √(1 - ρ²), in units of what noise would give. */
double smi_over_chance(const smi_subspace *subspace, double correlation);

/** An eigenvalue above the real axis. */
typedef struct {
    double complex value;
    double correlation;          /**< Of the mode's past with its future. */
    const double complex *right; /**< A right = value × right */
    const double complex *left;  /**< leftᵀ A = value × leftᵀ, and leftᵀ right = 1 */
    const double complex *shape; /**< The channels' motion at the mode's own level. */
} smi_eigenmode;

/** Both arrays are for free(), whatever the status. */
typedef struct {
    size_t order;
    smi_eigenmode *items;
    size_t count;
    double complex *storage;
} smi_eigenmodes;

/** A model whose state matrix is singular or does not converge has none. */
sm_status smi_find_eigenmodes(const smi_subspace *subspace, size_t order, smi_eigenmodes *out,
                              sm_error *error);

/** The variance of log |value|, to first order, for a stationary Gaussian record. */
sm_status smi_decay_variance(const smi_subspace *subspace, size_t order, const smi_eigenmode *mode,
                             double *out, sm_error *error);

#endif
