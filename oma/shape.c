/* Mode shapes. */
#include "oma/modes.h"

#include "core/base.h"

#include <gsl/gsl_math.h>
#include <math.h>

static double complex inner_product(const double *a, const double *b, size_t channels)
{
    double complex sum = 0.0;
    for (size_t c = 0; c < channels; c++)
        sum += conj(smi_shape_at(a, c)) * smi_shape_at(b, c);
    return sum;
}

double sm_shape_mac(const double *a, const double *b, size_t channels)
{
    const double mac = gsl_pow_2(cabs(inner_product(a, b, channels))) /
                       creal(inner_product(a, a, channels) * inner_product(b, b, channels));
    return mac > 1.0 ? 1.0 : mac;
}

double smi_shape_complexity(const double *shape, size_t channels)
{
    double complex square = 0.0;
    for (size_t c = 0; c < channels; c++)
        square += smi_shape_at(shape, c) * smi_shape_at(shape, c);
    return fmax(1.0 - gsl_pow_2(cabs(square) / creal(inner_product(shape, shape, channels))), 0.0);
}

sm_status smi_mode_set_shape(sm_mode *mode, const double complex *vector, size_t channels,
                             sm_error *error)
{
    mode->shape = smi_alloc(channels, 2 * sizeof *mode->shape);
    SMI_NEED(mode->shape, error);
    mode->channel = 0;
    for (size_t c = 1; c < channels; c++)
        if (cabs(vector[c]) > cabs(vector[mode->channel]))
            mode->channel = c;
    for (size_t c = 0; c < channels; c++) {
        const double complex part = c == mode->channel ? 1.0 : vector[c] / vector[mode->channel];
        mode->shape[2 * c] = creal(part);
        mode->shape[2 * c + 1] = cimag(part);
    }
    mode->complexity = smi_shape_complexity(mode->shape, channels);
    return SM_OK;
}
