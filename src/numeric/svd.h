/* Singular values of square complex matrices, by LAPACKE. */
#ifndef SMI_SVD_H
#define SMI_SVD_H

#include <staymodal/error.h>

#include <complex.h>

/** A workspace for one size of matrix and one thread. */
typedef struct {
    size_t size;
    double complex *matrix; /**< Column-major; filled by the caller, destroyed by a solve. */
    double *values;         /**< Largest first. */
    double complex *work;
    double *real_work;
} smi_svd;

/** Owned by the caller: smi_svd_free(). NULL if memory runs out. */
smi_svd *smi_svd_new(size_t size);
void smi_svd_free(smi_svd *svd);

/** About what a workspace holds. */
size_t smi_svd_bytes(size_t size);

/** @param vectors Leave the left singular vectors in the columns of `matrix`. */
sm_status smi_svd_solve(smi_svd *svd, bool vectors, sm_error *error);

#endif
