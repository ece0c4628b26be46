/*
 * Operations on large column-major matrices, a panel to a thread. The panels are fixed by the sizes
 * alone, so the results do not depend on the threads.
 */
#ifndef SMI_LARGE_MATRIX_H
#define SMI_LARGE_MATRIX_H

#include <stddef.h>

/** Part of a matrix, borrowed. */
typedef struct {
    double *values;
    size_t rows;
    size_t columns;
    size_t stride; /**< From one column to the next. */
} smi_block;

static inline smi_block smi_whole(double *values, size_t rows, size_t columns)
{
    return (smi_block){values, rows, columns, rows};
}

/** Replaces B by L⁻¹ B, for a lower triangle L with as many rows. */
void smi_divide_left(const double *lower, smi_block b, size_t threads);

/** Replaces B by B L⁻ᵀ, for a lower triangle L with as many columns. */
void smi_divide_right(const double *lower, smi_block b, size_t threads);

/** Writes the lower triangle of scale × BᵀB, and some of the upper. */
void smi_gram(smi_block b, double scale, double *out, size_t threads);

#endif
