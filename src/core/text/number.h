/* Numbers to and from text, whatever the locale. */
#ifndef SMI_NUMBER_H
#define SMI_NUMBER_H

#include "core/text/text.h"

#define SMI_NUMBER_SIZE 32

/**
 * Reads the whole text as a decimal number, correctly rounded. The exponent may be Fortran's D.
 * NaN and infinity are read as such, for the caller to refuse.
 *
 * @param decimal The decimal mark: '.' or ','.
 */
bool smi_parse_number(smi_text text, char decimal, double *out);

/**
 * Reads a number whose thousands are plainly marked: 1,405.5, 1.405,5, 1 405 or 1'405. A point or a
 * comma can mark them only if the other follows as the decimal mark.
 */
bool smi_parse_grouped(smi_text text, char decimal, double *out);

/** Writes a number with up to 17 digits, as few as read back to the same double. Gives its size. */
size_t smi_format_number(double value, char out[SMI_NUMBER_SIZE]);

/** Writes a number with so many significant digits, as "%.*g" does. Gives its size. */
size_t smi_format_digits(double value, int digits, char out[SMI_NUMBER_SIZE]);

/** Writes a number with so many digits after the point. */
void smi_format_decimals(double value, int decimals, char out[SMI_NUMBER_SIZE]);

#endif
