/* All eigenvalues of a symmetric matrix, and then as many vectors as they call for. */
#ifndef SMI_SYMMETRIC_H
#define SMI_SYMMETRIC_H

#include <staymodal/error.h>

/** The matrix made tridiagonal. */
typedef struct {
    size_t size;
    double *reflectors; /**< The caller's matrix. */
    double *scales;     /**< Of the reflectors. Owns the three arrays below. */
    double *diagonal;
    double *off_diagonal;
    double *values;
} smi_symmetric;

/**
 * The eigenvalues, lowest first, from the lower triangle of a column-major matrix, which is
 * destroyed. Follow with smi_symmetric_clear() whatever the status.
 */
sm_status smi_symmetric_values(size_t size, double *matrix, smi_symmetric *out, double *values,
                               sm_error *error);

/** The vectors of the `count` lowest values, in columns. */
sm_status smi_symmetric_vectors(const smi_symmetric *symmetric, size_t count, double *vectors,
                                sm_error *error);
void smi_symmetric_clear(smi_symmetric *symmetric);

#endif
