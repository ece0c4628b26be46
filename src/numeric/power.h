/* The squared magnitude of a complex number, without the root that cabs() takes. */
#ifndef SMI_POWER_H
#define SMI_POWER_H

#include <complex.h>

static inline double smi_power(double complex value)
{
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}

#endif
