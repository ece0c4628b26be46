/* Eigenvalues and linear equations, by LAPACKE. Matrices are column-major, and destroyed. */
#ifndef SMI_MATRIX_H
#define SMI_MATRIX_H

#include <staymodal/error.h>

#include <complex.h>

/** To be asked before LAPACK is, which would complain, or report success and return NaN. */
bool smi_all_finite(const double *values, size_t count);

/**
 * @param[out] vectors The right ones, in columns. A complex pair of values, the one with the
 *                     positive imaginary part first, shares two: the real and the imaginary part.
 */
sm_status smi_eigen(size_t size, double *matrix, double *real, double *imaginary, double *vectors,
                    sm_error *error);

/** The same with the left vectors u as well, for which uᴴ A = λ uᴴ. `left` may be NULL. */
sm_status smi_eigen_both(size_t size, double *matrix, double *real, double *imaginary, double *left,
                         double *right, sm_error *error);

/**
 * Replaces a matrix of no more columns than rows, its columns `stride` apart, by the Q of Q R.
 *
 * @param[out] r Square; only its upper triangle is written.
 */
sm_status smi_qr(size_t rows, size_t columns, double *matrix, size_t stride, double *r,
                 sm_error *error);

#define SMI_LARGEST_SOLVE 128

/** Replaces `vector` by the solution. False if the matrix is singular or not finite. */
bool smi_solve(size_t size, double complex *matrix, double complex *vector);

#endif
