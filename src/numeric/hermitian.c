/*
 * Householder's reduction to a real tridiagonal matrix, then the QL method without square roots of
 * Pal, Walker and Kahan (Parlett, The Symmetric Eigenvalue Problem, sections 7.4 and 8.15). On a
 * matrix of 9 × 9, LAPACK spends most of its time in calls and in waiting for divisions. Here every
 * lane takes the same steps, so nothing branches: a matrix that is done is swept with the others.
 */
#include "numeric/hermitian.h"

#include "core/base.h"

#include <float.h>
#include <math.h>

#define MOST_SWEEPS 30 /* for one value; two or three are usual */
/* Beside a trace of 1. The first keeps divisors from 0; the second is a square that counts as 0. */
#define TINY 1e-100
#define NEGLIGIBLE 1e-60

typedef double lane_values[SMI_LANES];

/* Scales each matrix to a trace of 1, so that no square overflows. */
static SMI_INLINE void normalise(size_t size, smi_lanes *matrix, lane_values trace)
{
    lane_values scale;
#pragma omp simd
    for (size_t k = 0; k < SMI_LANES; k++)
        trace[k] = DBL_MIN;
    for (size_t a = 0; a < size; a++) {
#pragma omp simd
        for (size_t k = 0; k < SMI_LANES; k++)
            trace[k] += matrix[smi_packed(a, a)].re[k];
    }
#pragma omp simd
    for (size_t k = 0; k < SMI_LANES; k++)
        scale[k] = 1.0 / trace[k];
    for (size_t i = 0; i < smi_packed(0, size); i++)
#pragma omp simd
        for (size_t k = 0; k < SMI_LANES; k++) {
            matrix[i].re[k] *= scale[k];
            matrix[i].im[k] *= scale[k];
        }
}

/*
 * Turns a column x into the v of the reflection I - v vᴴ / h that leaves only its last element.
 * `square` is |x|², which that element keeps.
 */
static SMI_INLINE void make_reflector(size_t count, smi_lanes *x, lane_values square,
                                      lane_values inverse_h)
{
    smi_lanes *last = x + count - 1;
    lane_values last_square;
#pragma omp simd
    for (size_t k = 0; k < SMI_LANES; k++) {
        last->re[k] += copysign(TINY, last->re[k]);
        last_square[k] = last->re[k] * last->re[k] + last->im[k] * last->im[k];
        square[k] = last_square[k];
    }
    for (size_t a = 0; a + 1 < count; a++)
#pragma omp simd
        for (size_t k = 0; k < SMI_LANES; k++)
            square[k] += x[a].re[k] * x[a].re[k] + x[a].im[k] * x[a].im[k];
    lane_values ratio;
    for (size_t k = 0; k < SMI_LANES; k++)
        ratio[k] = sqrt(square[k] / last_square[k]);
#pragma omp simd
    for (size_t k = 0; k < SMI_LANES; k++) {
        inverse_h[k] = 1.0 / (square[k] + ratio[k] * last_square[k]);
        last->re[k] *= 1.0 + ratio[k];
        last->im[k] *= 1.0 + ratio[k];
    }
}

/* p = A v, for the first `count` rows and columns. */
static SMI_INLINE void multiply(size_t count, const smi_lanes *matrix, const smi_lanes *v,
                                smi_lanes *p)
{
    for (size_t b = 0; b < count; b++) {
        const smi_lanes *column = matrix + smi_packed(0, b);
#pragma omp simd
        for (size_t k = 0; k < SMI_LANES; k++) {
            p[b].re[k] = column[b].re[k] * v[b].re[k];
            p[b].im[k] = column[b].re[k] * v[b].im[k];
        }
        for (size_t a = 0; a < b; a++)
#pragma omp simd
            for (size_t k = 0; k < SMI_LANES; k++) {
                const double re = column[a].re[k];
                const double im = column[a].im[k];
                p[a].re[k] += re * v[b].re[k] - im * v[b].im[k];
                p[a].im[k] += re * v[b].im[k] + im * v[b].re[k];
                p[b].re[k] += re * v[a].re[k] + im * v[a].im[k];
                p[b].im[k] += re * v[a].im[k] - im * v[a].re[k];
            }
    }
}

/* Reflects from both sides: A - v qᴴ - q vᴴ, where p = A v / h and q = p - (vᴴ p / 2h) v. */
static SMI_INLINE void reflect(size_t count, smi_lanes *matrix, const smi_lanes *v,
                               const lane_values inverse_h, smi_lanes *q)
{
    lane_values along = {0};
    multiply(count, matrix, v, q);
    for (size_t a = 0; a < count; a++)
#pragma omp simd
        for (size_t k = 0; k < SMI_LANES; k++) {
            q[a].re[k] *= inverse_h[k];
            q[a].im[k] *= inverse_h[k];
            along[k] += 0.5 * inverse_h[k] * (v[a].re[k] * q[a].re[k] + v[a].im[k] * q[a].im[k]);
        }
    for (size_t b = 0; b < count; b++) {
        smi_lanes *column = matrix + smi_packed(0, b);
#pragma omp simd
        for (size_t k = 0; k < SMI_LANES; k++) {
            q[b].re[k] -= along[k] * v[b].re[k];
            q[b].im[k] -= along[k] * v[b].im[k];
        }
        for (size_t a = 0; a <= b; a++)
#pragma omp simd
            for (size_t k = 0; k < SMI_LANES; k++) {
                column[a].re[k] -= (v[a].re[k] * q[b].re[k] + v[a].im[k] * q[b].im[k]) +
                                   (q[a].re[k] * v[b].re[k] + q[a].im[k] * v[b].im[k]);
                column[a].im[k] -= (v[a].im[k] * q[b].re[k] - v[a].re[k] * q[b].im[k]) +
                                   (q[a].im[k] * v[b].re[k] - q[a].re[k] * v[b].im[k]);
            }
    }
}

/* The diagonal goes to `d`, and the square of the element that joins i to i + 1 to `joint[i]`. */
static SMI_INLINE void make_tridiagonal(size_t size, smi_lanes *matrix, lane_values *d,
                                        lane_values *joint, smi_lanes *work)
{
    for (size_t b = size; b-- > 0;) {
        smi_lanes *column = matrix + smi_packed(0, b);
        lane_values inverse_h;
#pragma omp simd
        for (size_t k = 0; k < SMI_LANES; k++)
            d[b][k] = column[b].re[k];
        if (b > 0)
            make_reflector(b, column, joint[b - 1], inverse_h);
        if (b > 1)
            reflect(b, matrix, column, inverse_h, work);
    }
}

static SMI_INLINE bool is_parted(const lane_values d, const lane_values next,
                                 const lane_values joint)
{
    double joined = 0.0;
#pragma omp simd reduction(+ : joined)
    for (size_t k = 0; k < SMI_LANES; k++)
        joined +=
            joint[k] <= DBL_EPSILON * DBL_EPSILON * fabs(d[k] * next[k]) + NEGLIGIBLE ? 0.0 : 1.0;
    return joined == 0.0;
}

/* One QL step, shifted by the eigenvalue of the leading 2 × 2 that is nearer to d[0]. */
static SMI_INLINE void sweep(size_t count, lane_values *d, lane_values *joint)
{
    lane_values shift;
    lane_values gamma;
    lane_values p;
    lane_values c; /* the squares of a rotation's cosine and sine */
    lane_values s;
    for (size_t k = 0; k < SMI_LANES; k++) {
        const double half = 0.5 * (d[1][k] - d[0][k]);
        shift[k] = half + copysign(sqrt(half * half + joint[0][k] + TINY), half);
    }
#pragma omp simd
    for (size_t k = 0; k < SMI_LANES; k++) {
        shift[k] = d[0][k] - joint[0][k] / shift[k];
        gamma[k] = d[count - 1][k] - shift[k];
        p[k] = gamma[k] * gamma[k];
        c[k] = 1.0;
        s[k] = 0.0;
    }
    for (size_t i = count - 1; i-- > 0;) {
#pragma omp simd
        for (size_t k = 0; k < SMI_LANES; k++) {
            const double square = joint[i][k] + TINY;
            const double r = p[k] + square;
            const double inverse_r = 1.0 / r;
            const double old_gamma = gamma[k];
            const double limit = c[k] * square; /* of γ² / c as c goes to 0 */
            joint[i + 1][k] = s[k] * r;
            c[k] = p[k] * inverse_r;
            s[k] = square * inverse_r;
            gamma[k] = c[k] * (d[i][k] - shift[k]) - s[k] * old_gamma;
            d[i + 1][k] = old_gamma + (d[i][k] - gamma[k]);
            const double vanished = 0.5 + copysign(0.5, TINY - c[k]); /* 1 or 0, with no branch */
            p[k] = (gamma[k] * gamma[k] + vanished * limit) / (c[k] + vanished);
        }
    }
#pragma omp simd
    for (size_t k = 0; k < SMI_LANES; k++) {
        joint[0][k] = s[k] * p[k];
        d[0][k] = shift[k] + gamma[k];
    }
}

static SMI_INLINE void sort_falling(size_t size, lane_values *values)
{
    for (size_t i = 1; i < size; i++)
        for (size_t j = i; j > 0; j--)
#pragma omp simd
            for (size_t k = 0; k < SMI_LANES; k++) {
                const double upper = values[j - 1][k];
                const double lower = values[j][k];
                const double larger = upper > lower ? upper : lower;
                const double smaller = lower < upper ? lower : upper;
                values[j - 1][k] = larger;
                values[j][k] = smaller;
            }
}

SMI_VECTORISED static bool find_values(size_t size, smi_lanes *matrix, lane_values *values)
{
    lane_values trace;
    lane_values joint[SMI_LARGEST_HERMITIAN];
    normalise(size, matrix, trace);
    make_tridiagonal(size, matrix, values, joint, matrix + smi_packed(0, size));
    for (size_t i = 0; i + 1 < size; i++)
        for (int sweeps = 0; !is_parted(values[i], values[i + 1], joint[i]); sweeps++) {
            if (sweeps == MOST_SWEEPS)
                return false;
            sweep(size - i, values + i, joint + i);
        }
    double zero = 0.0; /* unless a value is not finite */
    for (size_t i = 0; i < size; i++)
#pragma omp simd reduction(+ : zero)
        for (size_t k = 0; k < SMI_LANES; k++) {
            values[i][k] = fabs(values[i][k]) * trace[k];
            zero += 0.0 * values[i][k];
        }
    sort_falling(size, values);
    return zero == 0.0;
}

bool smi_hermitian_values(size_t size, smi_lanes *matrix, double (*values)[SMI_LANES])
{
    return find_values(size, matrix, values);
}
