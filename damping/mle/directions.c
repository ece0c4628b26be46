#include "damping/mle/directions.h"

#include "core/base.h"
#include "numeric/matrix.h"

#include <math.h>
#include <stdlib.h>

/* A mix of n signals can be made to fit n lines by chance, which lowers the damping. */
#define LINES_PER_DIRECTION 24
#define WEAKEST_COMPONENT 1e-12 /* in power; below it a channel is a copy of others */

double complex smi_inner(const double complex *a, const double complex *b, size_t count)
{
    double real = 0.0;
    double imaginary = 0.0;
    for (size_t k = 0; k < count; k++) {
        real += creal(a[k]) * creal(b[k]) + cimag(a[k]) * cimag(b[k]);
        imaginary += creal(a[k]) * cimag(b[k]) - cimag(a[k]) * creal(b[k]);
    }
    return CMPLX(real, imaginary);
}

/* Σ weight × y yᴴ over the lines. NULL weights are all 1. NULL if memory runs out. */
static smi_svd *covariance(smi_band_lines signals, const double *weights)
{
    smi_svd *svd = smi_svd_new(signals.count);
    double complex *weighted = svd ? smi_alloc(signals.lines, sizeof *weighted) : NULL;
    if (!weighted) {
        smi_svd_free(svd);
        return NULL;
    }
    for (size_t b = 0; b < signals.count; b++) {
        for (size_t k = 0; k < signals.lines; k++)
            weighted[k] = signals.values[b * signals.lines + k] * (weights ? weights[k] : 1.0);
        for (size_t a = 0; a <= b; a++) {
            const double complex sum =
                smi_inner(weighted, signals.values + a * signals.lines, signals.lines);
            svd->matrix[a + b * signals.count] = sum;
            svd->matrix[b + a * signals.count] = conj(sum);
        }
    }
    free(weighted);
    return svd;
}

void smi_mix(smi_band_lines signals, const double complex *mix, double complex *out)
{
    for (size_t k = 0; k < signals.lines; k++)
        out[k] = 0.0;
    for (size_t c = 0; c < signals.count; c++) {
        const double complex *own = signals.values + c * signals.lines;
        const double real = creal(mix[c]);
        const double imaginary = cimag(mix[c]);
        for (size_t k = 0; k < signals.lines; k++)
            out[k] += CMPLX(real * creal(own[k]) + imaginary * cimag(own[k]),
                            real * cimag(own[k]) - imaginary * creal(own[k]));
    }
}

static sm_status take_components(smi_band_lines signals, smi_svd *svd, double *scales,
                                 smi_band_lines *out, sm_error *error)
{
    const size_t size = signals.count;
    for (size_t c = 0; c < size; c++) {
        const double power = creal(svd->matrix[c * (size + 1)]);
        scales[c] = power > 0.0 ? 1.0 / sqrt(power) : 0.0;
    }
    for (size_t b = 0; b < size; b++)
        for (size_t a = 0; a < size; a++)
            svd->matrix[a + b * size] = svd->matrix[a + b * size] * scales[a] * scales[b];
    SMI_TRY(smi_svd_solve(svd, true, error));

    const size_t most = smi_min(smi_min(size, SMI_MOST_DIRECTIONS),
                                smi_max(signals.lines / LINES_PER_DIRECTION, 2));
    out->values = smi_alloc(most, signals.lines * sizeof *out->values);
    SMI_NEED(out->values, error);
    for (; out->count < most && svd->values[out->count] > WEAKEST_COMPONENT; out->count++) {
        double complex *mix = svd->matrix + out->count * size;
        for (size_t c = 0; c < size; c++)
            mix[c] *= scales[c] * sqrt((double)signals.lines / svd->values[out->count]);
        smi_mix(signals, mix, out->values + out->count * signals.lines);
    }
    return SM_OK;
}

sm_status smi_whiten(smi_band_lines signals, smi_band_lines *out, sm_error *error)
{
    *out = (smi_band_lines){.lines = signals.lines};
    smi_svd *svd = covariance(signals, NULL);
    double *scales = smi_alloc(signals.count, sizeof *scales);
    const sm_status status =
        svd && scales ? take_components(signals, svd, scales, out, error) : SMI_NO_MEMORY(error);
    smi_svd_free(svd);
    free(scales);
    return status;
}

sm_status smi_extreme_mix(smi_band_lines white, const double *weights, bool largest,
                          double complex *mix, sm_error *error)
{
    smi_svd *svd = covariance(white, weights);
    SMI_NEED(svd, error);
    const sm_status status = smi_svd_solve(svd, true, error);
    for (size_t c = 0; c < white.count; c++)
        mix[c] = svd->matrix[c + (largest ? 0 : white.count - 1) * white.count];
    smi_svd_free(svd);
    return status;
}

/* The direction in which source `index` moves the signals: W (WᴴW)⁻¹ e. False if there is none. */
static bool find_shape(const double complex *mixes, size_t count, size_t index, size_t size,
                       double complex *shape)
{
    double complex products[SMI_MOST_DIRECTIONS * SMI_MOST_DIRECTIONS];
    double complex parts[SMI_MOST_DIRECTIONS] = {0};
    parts[index] = 1.0;
    for (size_t b = 0; b < count; b++)
        for (size_t a = 0; a < count; a++)
            products[a + b * count] =
                smi_inner(mixes + a * SMI_MOST_DIRECTIONS, mixes + b * SMI_MOST_DIRECTIONS, size);
    if (!smi_solve(count, products, parts))
        return false;
    for (size_t s = 0; s < count; s++)
        for (size_t c = 0; c < size; c++)
            shape[c] += parts[s] * mixes[s * SMI_MOST_DIRECTIONS + c];
    return true;
}

sm_status smi_independent_mix(smi_band_lines white, const double *weights, double complex *mixes,
                              size_t count, size_t index, sm_error *error)
{
    smi_svd *svd = covariance(white, weights);
    SMI_NEED(svd, error);
    double complex mix[SMI_MOST_DIRECTIONS] = {0};
    if (find_shape(mixes, count, index, white.count, mix) &&
        smi_solve(white.count, svd->matrix, mix)) {
        const double length = sqrt(creal(smi_inner(mix, mix, white.count)));
        for (size_t c = 0; c < white.count; c++)
            mixes[index * SMI_MOST_DIRECTIONS + c] = mix[c] / length;
    }
    smi_svd_free(svd);
    return SM_OK;
}

/* Householder's reflection turns the mix into the last signal, which is then dropped. */
void smi_leave_out(smi_band_lines *white, const double complex *mix, double complex *basis)
{
    const size_t last = white->count - 1;
    double complex normal[SMI_MOST_DIRECTIONS];
    for (size_t c = 0; c <= last; c++)
        normal[c] = mix[c];
    normal[last] += cexp(I * carg(mix[last]));
    const double factor = 2.0 / creal(smi_inner(normal, normal, white->count));
    for (size_t k = 0; k < white->lines; k++) {
        double complex along = 0.0;
        for (size_t c = 0; c <= last; c++)
            along += conj(normal[c]) * white->values[c * white->lines + k];
        for (size_t c = 0; c < last; c++)
            white->values[c * white->lines + k] -= factor * along * normal[c];
    }
    for (size_t i = 0; i < SMI_MOST_DIRECTIONS; i++) {
        double complex along = 0.0;
        for (size_t c = 0; c <= last; c++)
            along += normal[c] * basis[c * SMI_MOST_DIRECTIONS + i];
        for (size_t c = 0; c < last; c++)
            basis[c * SMI_MOST_DIRECTIONS + i] -= factor * along * conj(normal[c]);
    }
    white->count = last;
}
