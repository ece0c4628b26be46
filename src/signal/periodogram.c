#include "signal/periodogram.h"

#include "core/base.h"
#include "core/rows.h"

SMI_VECTORISED static void detrend_and_window(const double *x, smi_taper taper, double *out)
{
    const size_t count = taper.count;
    const double *window = taper.window;
    const double mean = taper.detrend == SM_DETREND_NONE ? 0.0 : smi_mean(x, count);
    if (taper.detrend != SM_DETREND_LINEAR) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            out[i] = (x[i] - mean) * window[i];
        return;
    }
    /* An FFT's length fits an int, which unlike a size_t converts in vectors. */
    const double n = (double)count;
    const double middle = 0.5 * (n - 1.0);
    double moment = 0.0;
#pragma omp simd reduction(+ : moment)
    for (int i = 0; i < (int)count; i++)
        moment += (i - middle) * (x[i] - mean);
    const double slope = 12.0 * moment / (n * (n * n - 1.0));
#pragma omp simd
    for (int i = 0; i < (int)count; i++)
        out[i] = (x[i] - mean - slope * (i - middle)) * window[i];
}

SMI_VECTORISED static void add_power(const double *transform, size_t lines, double *sums)
{
#pragma omp simd
    for (size_t k = 0; k < lines; k++)
        sums[k] +=
            transform[2 * k] * transform[2 * k] + transform[2 * k + 1] * transform[2 * k + 1];
}

void smi_transform_segment(const double *x, smi_taper taper, smi_fft *fft)
{
    detrend_and_window(x, taper, fft->time);
    smi_fft_forward(fft, taper.count);
}

void smi_add_power(const smi_fft *fft, double *sums)
{
    add_power((const double *)fft->spectrum, fft->lines, sums);
}

void smi_add_periodogram(const sm_record *record, size_t channel, size_t first, smi_taper taper,
                         smi_fft *fft, double *sums)
{
    sm_record_read(record, channel, first, taper.count, fft->time);
    smi_transform_segment(fft->time, taper, fft);
    smi_add_power(fft, sums);
}
