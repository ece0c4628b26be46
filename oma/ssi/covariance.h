/* The covariance of a window that slides along a record. */
#ifndef SMI_COVARIANCE_H
#define SMI_COVARIANCE_H

#include "oma/ssi/decimated.h"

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

#endif
