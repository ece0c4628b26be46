#include "signal/window.h"

#include "core/base.h"

#include <math.h>

#define TERMS 5

/* w = Σ (-1)^k a_k cos(2πkx), with x from 0 to 1. */
static const double cosine_sums[][TERMS] = {
    [SM_WINDOW_HANN] = {0.5, 0.5},
    [SM_WINDOW_HAMMING] = {0.54, 0.46},
    [SM_WINDOW_BLACKMAN] = {0.42, 0.5, 0.08},
    [SM_WINDOW_BLACKMAN_HARRIS] = {0.35875, 0.48829, 0.14128, 0.01168},
    [SM_WINDOW_FLAT_TOP] = {0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368},
    [SM_WINDOW_RECTANGULAR] = {1.0},
};

static double weight_at(sm_window window, double x)
{
    if (window == SM_WINDOW_BARTLETT)
        return 1.0 - fabs(2.0 * x - 1.0);
    const double *a = cosine_sums[window];
    double weight = a[0];
    for (int k = 1; k < TERMS && a[k] != 0.0; k++)
        weight += (k % 2 ? -a[k] : a[k]) * cos(SMI_TWO_PI * k * x);
    return weight;
}

void smi_window_fill(sm_window window, bool symmetric, size_t count, double *out)
{
    const double period = (double)(symmetric ? count - 1 : count);
    for (size_t i = 0; i < count; i++)
        out[i] = weight_at(window, (double)i / period);
}
