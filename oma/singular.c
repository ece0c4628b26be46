/*
 * The singular values and vectors of spectral density matrices. decompose_each() is the plain form,
 * by LAPACK; small matrices take the faster way of hermitian.c.
 */
#include "oma/fdd.h"

#include "core/base.h"
#include "core/parallel.h"
#include "numeric/hermitian.h"

#include <stdlib.h>
#include <string.h>

#define LINES_PER_TASK 256
#define WORK_BYTES ((size_t)16 << 20) /* for all threads together */

typedef struct {
    const sm_spectra *spectra;
    const sm_singular_values *singular;
} singular_run;

sm_status smi_decompose_band(const sm_spectra *spectra, size_t first, size_t last, bool vectors,
                             smi_svd *svd, sm_error *error)
{
    for (size_t b = 0; b < svd->size; b++)
        for (size_t a = 0; a <= b; a++) {
            double complex sum = 0.0;
            for (size_t k = first; k <= last; k++)
                sum += smi_spectra_element(spectra, a, b, k);
            svd->matrix[a + b * svd->size] = sum;
            svd->matrix[b + a * svd->size] = conj(sum);
        }
    return smi_svd_solve(svd, vectors, error);
}

/* The lanes from `count` on are zeroed. The matrices are conjugated, which changes no value. */
static void fill_lanes(const sm_spectra *spectra, size_t first, size_t count, smi_lanes *matrix)
{
    const size_t channels = spectra->channels;
    if (count < SMI_LANES)
        memset(matrix, 0, smi_packed(0, channels) * sizeof *matrix);
    for (size_t k = 0; k < count; k += SMI_TILE) {
        const smi_tile *tile = smi_spectra_tiles(spectra, first + k);
        for (size_t b = 0; b < channels; b++)
            for (size_t a = 0; a < b; a++, tile++) {
                memcpy(matrix[smi_packed(a, b)].re + k, tile->re, sizeof tile->re);
                memcpy(matrix[smi_packed(a, b)].im + k, tile->im, sizeof tile->im);
            }
    }
    for (size_t b = 0; b < channels; b++) {
        smi_lanes *diagonal = matrix + smi_packed(b, b);
        memcpy(diagonal->re, spectra->density + b * spectra->lines + first, count * sizeof(double));
        memset(diagonal->im, 0, sizeof diagonal->im);
    }
}

static bool decompose_together(const singular_run *run, size_t first, size_t count,
                               smi_lanes *matrix)
{
    const sm_singular_values *singular = run->singular;
    _Alignas(SMI_ALIGNMENT) double values[SMI_LARGEST_HERMITIAN][SMI_LANES];
    fill_lanes(run->spectra, first, count, matrix);
    if (!smi_hermitian_values(run->spectra->channels, matrix, values))
        return false;
    for (size_t rank = 0; rank < singular->count; rank++)
        memcpy(singular->values + rank * singular->lines + first, values[rank],
               count * sizeof(double));
    return true;
}

static sm_status decompose_each(const singular_run *run, size_t first, size_t count,
                                sm_error *error)
{
    const sm_singular_values *singular = run->singular;
    smi_svd *svd = smi_svd_new(run->spectra->channels);
    sm_status status = svd ? SM_OK : SMI_NO_MEMORY(error);
    for (size_t k = first; status == SM_OK && k < first + count; k++) {
        status = smi_decompose_band(run->spectra, k, k, false, svd, error);
        for (size_t rank = 0; rank < singular->count; rank++)
            singular->values[rank * singular->lines + k] = svd->values[rank];
    }
    smi_svd_free(svd);
    return status;
}

static size_t lanes_needed(size_t channels)
{
    return channels <= SMI_LARGEST_HERMITIAN ? smi_packed(0, channels) + channels : 0;
}

static sm_status decompose_lines(const void *context, size_t task, sm_error *error)
{
    const singular_run *run = context;
    const size_t lanes = lanes_needed(run->spectra->channels);
    smi_lanes *matrix = smi_alloc_aligned(lanes, sizeof *matrix);
    sm_status status = matrix ? SM_OK : SMI_NO_MEMORY(error);
    const size_t stop = smi_min((task + 1) * LINES_PER_TASK, run->spectra->lines);
    for (size_t first = task * LINES_PER_TASK; status == SM_OK && first < stop;
         first += SMI_LANES) {
        const size_t count = smi_min(SMI_LANES, stop - first);
        if (lanes == 0 || !decompose_together(run, first, count, matrix))
            status = decompose_each(run, first, count, error);
    }
    free(matrix);
    return status;
}

sm_status smi_singular_values(const sm_spectra *spectra, size_t threads, sm_singular_values *out,
                              sm_error *error)
{
    const size_t channels = spectra->channels;
    const size_t count = smi_min(channels, spectra->averages);
    *out = (sm_singular_values){.lines = spectra->lines,
                                .count = count,
                                .step_hz = spectra->step_hz,
                                .values = smi_alloc(count, spectra->lines * sizeof(double)),
                                .segment = spectra->segment,
                                .averages = spectra->averages};
    SMI_NEED(out->values, error);
    const size_t bytes = lanes_needed(channels) * sizeof(smi_lanes) + smi_svd_bytes(channels);
    return smi_parallel(smi_parts(spectra->lines, LINES_PER_TASK),
                        smi_threads_within(threads, WORK_BYTES, bytes), decompose_lines,
                        &(singular_run){spectra, out}, error);
}
