#include "core/text/rounded.h"

#include "core/text/digits.h"

#include <stdlib.h>

#define MOST_DIGITS 17
#define MOST_EXACT 27 /* the last power of ten that its leading 64 bits hold in full */

/* mantissa × 2^(binary - 63) × 10^power to the nearest whole number, and a tie to the even one. */
static uint64_t scale(uint64_t mantissa, int binary, int power)
{
    const uint64_t factor = smi_leading_bits[power + SMI_MOST_POWER];
    const uint64_t upper = smi_upper_product(mantissa, factor);
    const int spare = 62 - binary - smi_binary_exponent(power);
    const uint64_t whole = upper >> spare;
    const uint64_t rest = upper << (64 - spare) | (mantissa * factor != 0) | (whole & 1);
    return whole + (rest > UINT64_C(1) << 63);
}

bool smi_round_to_digits(double value, int count, smi_rounded *out)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    const int binary = (int)(bits >> 52 & 0x7ff) - 1023;
    const uint64_t mantissa = bits << 11 | UINT64_C(1) << 63;
    /* floor(binary × log10(2)) is the exponent, or one less. */
    int exponent = (78913 * binary + (512 << 18)) / (1 << 18) - 512;
    if (count < 1 || count > MOST_DIGITS)
        return false;
    *out = (smi_rounded){bits >> 63, 0, count, 0};
    if (abs(exponent) >= SMI_MOST_POWER)
        return value == 0.0;
    exponent += (binary == smi_binary_exponent(exponent + 1)) &
                (mantissa > smi_leading_bits[exponent + 1 + SMI_MOST_POWER]);
    const int power = count - 1 - exponent;
    if (power < 0 || power > MOST_EXACT)
        return false;
    const uint64_t digits = scale(mantissa, binary, power);
    const bool carried = digits == smi_whole_powers[count];
    *out = (smi_rounded){bits >> 63, carried ? smi_whole_powers[count - 1] : digits, count,
                         exponent + carried};
    return true;
}

/* Splits a number below 10^8 into fours, pairs and digits, all of a kind at once. */
static void write_eight(uint64_t number, char *out)
{
    const uint64_t fours = number / 10000 | number % 10000 << 32;
    const uint64_t hundreds = (fours * 10486) >> 20 & UINT64_C(0x0000007f0000007f);
    const uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = (pairs * 103) >> 10 & UINT64_C(0x000f000f000f000f);
    const uint64_t word = (tens | (pairs - 10 * tens) << 8) + SMI_EACH_BYTE('0');
    const uint64_t ordered = smi_load_word((const char *)&word);
    memcpy(out, &ordered, sizeof ordered);
}

size_t smi_write_rounded(smi_rounded number, char out[SMI_NUMBER_SIZE])
{
    const uint64_t all = number.digits * smi_whole_powers[MOST_DIGITS - number.count];
    const bool scientific = number.exponent < -4 || number.exponent >= number.count;
    const int first_place = scientific ? 0 : number.exponent;
    out[0] = '-';
    char *const begin = out + number.negative;
    memset(begin, '0', 8);

    /* The digits are written after the point, and those before it are then moved up. */
    char *const digits = begin + 1 + (first_place < 0 ? -first_place : 0);
    digits[0] = (char)('0' + all / 10000000000000000);
    write_eight(all / 100000000 % 100000000, digits + 1);
    write_eight(all % 100000000, digits + 9);
    char *point = begin + 1;
    if (first_place >= 0) {
        begin[0] = digits[0];
        for (; point <= begin + first_place; point++)
            point[0] = point[1];
    }
    *point = '.';
    char *end = digits + number.count;
    while (end[-1] == '0')
        end--;
    end -= end[-1] == '.';
    if (scientific) {
        *end++ = 'e';
        *end++ = number.exponent < 0 ? '-' : '+';
        *end++ = (char)('0' + abs(number.exponent) / 10);
        *end++ = (char)('0' + abs(number.exponent) % 10);
    }
    *end = '\0';
    return (size_t)(end - out);
}
