/* The poles of one order of a subspace model, and how sure they are. */
#include "oma/ssi/subspace.h"

#include "core/base.h"
#include "numeric/matrix.h"
#include "numeric/power.h"

#include <gsl/gsl_cblas.h>
#include <gsl/gsl_math.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* `left` and `right` hold a vector's real part and then its imaginary part, as LAPACK has them. */
static void add_mode(const smi_subspace *subspace, double complex value, const double *left,
                     const double *right, smi_eigenmodes *modes)
{
    const size_t order = modes->order;
    const size_t channels = subspace->covariance->channels;
    double complex *own_right = modes->storage + modes->count * (2 * order + channels);
    double complex *own_left = own_right + order;
    double complex *shape = own_left + order;
    double complex product = 0.0;
    for (size_t k = 0; k < order; k++) {
        own_right[k] = CMPLX(right[k], right[order + k]);
        own_left[k] = CMPLX(left[k], -left[order + k]);
        product += own_left[k] * own_right[k];
    }
    /* The filters that take the mode from the future and from the past have a covariance of 1. */
    double level = 0.0;
    double future_variance = 0.0;
    double past_variance = 0.0;
    const double complex scale = 1.0 / product;
    for (size_t k = 0; k < order; k++) {
        own_left[k] *= scale;
        level += smi_power(own_left[k]);
        future_variance += smi_power(own_left[k]) / gsl_pow_2(subspace->correlations[k]);
        past_variance += smi_power(own_right[k]);
    }
    if (!isfinite(future_variance))
        return;
    for (size_t c = 0; c < channels; c++) {
        double complex sum = 0.0;
        for (size_t k = 0; k < order; k++)
            sum += subspace->output[c + k * channels] * own_right[k];
        shape[c] = sqrt(level) * sum;
    }
    modes->items[modes->count++] = (smi_eigenmode){
        value, fmin(1.0 / sqrt(future_variance * past_variance), 1.0), own_right, own_left, shape};
}

sm_status smi_find_eigenmodes(const smi_subspace *subspace, size_t order, smi_eigenmodes *out,
                              sm_error *error)
{
    const size_t each = 2 * order + subspace->covariance->channels;
    *out = (smi_eigenmodes){order, smi_alloc(order / 2, sizeof *out->items), 0,
                            smi_alloc(order / 2, each * sizeof *out->storage)};
    double *state = smi_alloc(3 * order + 2, order * sizeof *state);
    if (!out->items || !out->storage || !state) {
        free(state);
        return SMI_NO_MEMORY(error);
    }
    double *left = state + order * order;
    double *right = left + order * order;
    double *real = right + order * order;
    double *imaginary = real + order;
    for (size_t k = 0; k < order; k++)
        memcpy(state + k * order, subspace->shifted + k * subspace->order, order * sizeof *state);
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasNoTrans, CblasNonUnit, (int)order,
                (int)order, 1.0, subspace->r, (int)subspace->order, state, (int)order);
    if (smi_eigen_both(order, state, real, imaginary, left, right, NULL) == SM_OK)
        for (size_t k = 0; k + 1 < order; k++)
            if (imaginary[k] > 0.0)
                add_mode(subspace, CMPLX(real[k], imaginary[k]), left + k * order,
                         right + k * order, out);
    free(state);
    return SM_OK;
}

/*
 * To first order a pole's error is the mean over the record of e(t) x(t), where x is the mode as
 * the past shows it, and e = z(t + 1) - λ z(t) is what the model fails to foresee of the mode z as
 * the future shows it (Hua and Sarkar 1990). Each is a filter of the window. These two functions
 * give their taps, as a column of real parts and one of imaginary parts.
 */
static void surprise_filter(const smi_subspace *subspace, size_t order, const smi_eigenmode *mode,
                            double *scratch, double *taps)
{
    const size_t future = subspace->future;
    const size_t channels = subspace->covariance->channels;
    const int upper = (int)(future - channels);
    for (size_t k = 0; k < order; k++) {
        scratch[k] = creal(mode->left[k]);
        scratch[order + k] = cimag(mode->left[k]);
    }
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, (int)order, 2, 1.0,
                subspace->r, (int)subspace->order, scratch, (int)order);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, upper, 2, (int)order, 1.0, subspace->q,
                (int)future, scratch, (int)order, 0.0, taps, (int)future);
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasTrans, CblasNonUnit, upper, 2, 1.0,
                subspace->factor, (int)future, taps, (int)future);
    for (size_t k = future; k-- > 0;) {
        double complex tap = -mode->value * CMPLX(taps[k], taps[future + k]);
        if (k >= channels)
            tap += CMPLX(taps[k - channels], taps[future + k - channels]);
        taps[k] = creal(tap);
        taps[future + k] = cimag(tap);
    }
}

static void past_filter(const smi_subspace *subspace, size_t order, const smi_eigenmode *mode,
                        double *taps)
{
    for (size_t k = 0; k < order; k++)
        for (size_t p = 0; p < subspace->past; p++) {
            const double complex part = subspace->basis[p + k * subspace->past] * mode->right[k];
            taps[subspace->past_index[p]] += creal(part);
            taps[subspace->future + subspace->past_index[p]] += cimag(part);
        }
}

/* E[u(t + lag) ū(t)] and E[u(t + lag) u(t)] of a filter's output u. */
typedef struct {
    double complex plain;
    double complex pseudo;
} moments;

/* `response` is the covariance of the whole window with u(t). */
static moments moments_at(const smi_subspace *subspace, const double *taps, const double *response,
                          size_t lag)
{
    const smi_covariance *covariance = subspace->covariance;
    const int n = (int)subspace->future;
    const double *real = response + lag * covariance->channels;
    const double *imaginary = real + covariance->size;
    const double rr = cblas_ddot(n, taps, 1, real, 1);
    const double ri = cblas_ddot(n, taps, 1, imaginary, 1);
    const double ir = cblas_ddot(n, taps + n, 1, real, 1);
    const double ii = cblas_ddot(n, taps + n, 1, imaginary, 1);
    return (moments){CMPLX(rr + ii, ir - ri), CMPLX(rr - ii, ir + ri)};
}

/* By Bartlett's formula. The sum ends with the block rows, beyond which e has no memory. */
sm_status smi_decay_variance(const smi_subspace *subspace, size_t order, const smi_eigenmode *mode,
                             double *out, sm_error *error)
{
    const smi_covariance *covariance = subspace->covariance;
    const size_t future = subspace->future;
    const size_t size = covariance->size;
    double *taps = smi_alloc(4 * (future + size), sizeof *taps);
    SMI_NEED(taps, error);
    double *responses = taps + 4 * future;
    surprise_filter(subspace, order, mode, responses, taps);
    past_filter(subspace, order, mode, taps + 2 * future);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int)size, 4, (int)future, 1.0,
                covariance->matrix, (int)size, taps, (int)future, 0.0, responses, (int)size);

    double plain = 0.0;
    double complex pseudo = 0.0;
    for (size_t lag = 0; lag < covariance->lags / 2; lag++) {
        const moments e = moments_at(subspace, taps, responses, lag);
        const moments x = moments_at(subspace, taps + 2 * future, responses + 2 * size, lag);
        const double sides = lag == 0 ? 1.0 : 2.0;
        plain += sides * creal(e.plain * x.plain);
        pseudo += sides * e.pseudo * x.pseudo;
    }
    *out = 0.5 * (plain / smi_power(mode->value) + creal(pseudo / (mode->value * mode->value))) /
           (double)covariance->windows;
    free(taps);
    return SM_OK;
}
