/* Rounding a double to decimal digits and writing them, exactly as printf does but faster. */
#ifndef SMI_ROUNDED_H
#define SMI_ROUNDED_H

#include "core/text/number.h"

#include <stdint.h>

typedef struct {
    bool negative;
    uint64_t digits;
    int count;    /**< Of the digits. */
    int exponent; /**< The power of ten of the first. */
} smi_rounded;

/** False unless 1 to 17 digits are asked for, and the last has a place from 10^-27 to 1. */
bool smi_round_to_digits(double value, int count, smi_rounded *out);

/** Writes as "%g" does, and gives the size. */
size_t smi_write_rounded(smi_rounded number, char out[SMI_NUMBER_SIZE]);

#endif
