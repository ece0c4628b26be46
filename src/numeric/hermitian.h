/* Eigenvalues of many small Hermitian matrices at once, one in each lane of the vector unit. */
#ifndef SMI_HERMITIAN_H
#define SMI_HERMITIAN_H

#include <stdbool.h>
#include <stddef.h>

#define SMI_LANES 32
/** The matrices then take 4 MB. Larger ones are left to LAPACK, one at a time. */
#define SMI_LARGEST_HERMITIAN 128

/** The same element of every matrix. */
typedef struct {
    double re[SMI_LANES];
    double im[SMI_LANES];
} smi_lanes;

/** Where element (a, b), with a ≤ b, is kept: the upper triangle, column after column. */
static inline size_t smi_packed(size_t a, size_t b)
{
    return b * (b + 1) / 2 + a;
}

/**
 * The singular values of SMI_LANES positive semidefinite matrices, to the rounding of the largest.
 *
 * @param matrix      smi_packed(0, size) elements, which are destroyed, and room for `size` more.
 * @param[out] values `size` rows, the largest values first.
 * @return False if a matrix is not finite or did not converge.
 */
bool smi_hermitian_values(size_t size, smi_lanes *matrix, double (*values)[SMI_LANES]);

#endif
