/*
 * The exact step of z' = A z: the matrix Φ = exp(A h), and for each power zᵀ L z the matrix
 * Q = ∫ exp(Aᵀ t) L exp(A t) dt over the step, whose zᵀ Q z is that step's energy. Both come from
 * Taylor series over a step so short that they converge to rounding, and then from doubling. The
 * usual way to Q, the exponential of a block matrix that holds -Aᵀ, overflows for a heavy dashpot.
 */
#include "tmd/exact.h"

#include "core/base.h"

#include <gsl/gsl_cblas.h>
#include <stdlib.h>
#include <string.h>

#define SHORT_STEP 0.5 /* times the norm of A */
#define TERMS 18       /* Q's series runs in twice that: the next term is under 1 / 19! */

/* out = factor × op(a) × b + keep × out */
static void multiply(size_t size, double factor, enum CBLAS_TRANSPOSE op, const double *a,
                     const double *b, double keep, double *out)
{
    const int n = (int)size;
    cblas_dgemm(CblasRowMajor, op, CblasNoTrans, n, n, n, factor, a, n, b, n, keep, out, n);
}

static void add_identity(size_t size, double *matrix)
{
    for (size_t i = 0; i < size; i++)
        matrix[i * size + i] += 1.0;
}

/* Φ - I, by Horner's rule. Adding I before the doubling would round a slow motion away. */
static void sum_change(const smi_linear *linear, double step_s, double *change, double *work)
{
    const size_t size = linear->size;
    memset(change, 0, size * size * sizeof *change);
    for (size_t k = TERMS; k > 0; k--) {
        memcpy(work, change, size * size * sizeof *work);
        add_identity(size, work);
        multiply(size, step_s / (double)k, CblasNoTrans, linear->rates, work, 0.0, change);
    }
}

/* Q = Σ h^(k+1) D^k(L) / (k+1)!, where D(X) = AᵀX + XA; by Horner's rule too. */
static void sum_energy(const smi_linear *linear, const double *power, double step_s, double *energy,
                       double *work)
{
    const size_t size = linear->size;
    memset(energy, 0, size * size * sizeof *energy);
    for (size_t k = TERMS + 1; k > 0; k--) {
        const double factor = step_s / (double)k;
        multiply(size, 1.0, CblasNoTrans, energy, linear->rates, 0.0, work);
        for (size_t i = 0; i < size; i++)
            for (size_t j = 0; j < size; j++)
                energy[i * size + j] =
                    factor * (power[i * size + j] + (work[i * size + j] + work[j * size + i]));
    }
}

/* Q ← Q + ΦᵀQΦ, and Φ - I ← (Φ - I) Φ + (Φ - I). */
static void double_step(const smi_linear *linear, double *change, double *work)
{
    const size_t size = linear->size;
    const size_t area = size * size;
    double *step = work + area;
    memcpy(step, change, area * sizeof *step);
    add_identity(size, step);
    for (size_t p = 1; p <= linear->power_count; p++) {
        multiply(size, 1.0, CblasNoTrans, change + p * area, step, 0.0, work);
        multiply(size, 1.0, CblasTrans, step, work, 1.0, change + p * area);
    }
    memcpy(work, change, area * sizeof *work);
    multiply(size, 1.0, CblasNoTrans, work, step, 1.0, change);
}

sm_status smi_transition(const smi_linear *linear, double step_s, double *out, sm_error *error)
{
    const size_t area = linear->size * linear->size;
    double *work = smi_alloc(2 * area, sizeof *work);
    SMI_NEED(work, error);
    size_t doublings = 0;
    for (; linear->fastest_per_s * step_s > SHORT_STEP; doublings++)
        step_s *= 0.5;
    sum_change(linear, step_s, out, work);
    for (size_t p = 0; p < linear->power_count; p++)
        sum_energy(linear, linear->powers + p * area, step_s, out + (p + 1) * area, work);
    for (size_t i = 0; i < doublings; i++)
        double_step(linear, out, work);
    add_identity(linear->size, out);
    free(work);
    return SM_OK;
}

void smi_square(size_t size, double *matrix, size_t times, double *work)
{
    for (size_t i = 0; i < times; i++) {
        multiply(size, 1.0, CblasNoTrans, matrix, matrix, 0.0, work);
        memcpy(matrix, work, size * size * sizeof *matrix);
    }
}
