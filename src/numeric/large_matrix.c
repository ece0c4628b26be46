#include "numeric/large_matrix.h"

#include "core/base.h"

#include <gsl/gsl_cblas.h>

#define PANEL 144
/* BLAS multiplies several times faster than it solves, so it solves only triangles this small. */
#define STEP 32

static size_t panel_count(size_t size)
{
    return (size + PANEL - 1) / PANEL;
}

static int panel_width(size_t size, size_t panel)
{
    return (int)smi_min(PANEL, size - panel * PANEL);
}

void smi_divide_left(const double *lower, smi_block b, size_t threads)
{
    const int n = (int)b.rows;
    const int stride = (int)b.stride;
#pragma omp parallel for schedule(dynamic) num_threads(smi_threads(threads))
    for (size_t panel = 0; panel < panel_count(b.columns); panel++) {
        double *own = b.values + panel * PANEL * b.stride;
        const int width = panel_width(b.columns, panel);
        for (size_t done = 0; done < b.rows; done += STEP) {
            const int step = (int)smi_min(STEP, b.rows - done);
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, step, width, (int)done, -1.0,
                        lower + done, n, own, stride, 1.0, own + done, stride);
            cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, step,
                        width, 1.0, lower + done + done * b.rows, n, own + done, stride);
        }
    }
}

void smi_divide_right(const double *lower, smi_block b, size_t threads)
{
    const int n = (int)b.columns;
    const int stride = (int)b.stride;
#pragma omp parallel for schedule(dynamic) num_threads(smi_threads(threads))
    for (size_t panel = 0; panel < panel_count(b.rows); panel++) {
        double *own = b.values + panel * PANEL;
        const int height = panel_width(b.rows, panel);
        for (size_t done = 0; done < b.columns; done += STEP) {
            const int step = (int)smi_min(STEP, b.columns - done);
            double *next = own + done * b.stride;
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, height, step, (int)done, -1.0, own,
                        stride, lower + done, n, 1.0, next, stride);
            cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, height,
                        step, 1.0, lower + done + done * b.columns, n, next, stride);
        }
    }
}

void smi_gram(smi_block b, double scale, double *out, size_t threads)
{
    const int n = (int)b.columns;
    const int stride = (int)b.stride;
#pragma omp parallel for schedule(dynamic) num_threads(smi_threads(threads))
    for (size_t panel = 0; panel < panel_count(b.columns); panel++) {
        const size_t first = panel * PANEL;
        const double *own = b.values + first * b.stride;
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, (int)(b.columns - first),
                    panel_width(b.columns, panel), (int)b.rows, scale, own, stride, own, stride,
                    0.0, out + first + first * b.columns, n);
    }
}
