/* The inner steps of reading a decimal number, inline for loops over millions of them. */
#ifndef SMI_DIGITS_H
#define SMI_DIGITS_H

#include "core/base.h"
#include "core/text/text.h"

#include <stdint.h>
#include <string.h>

/** The scans below have no end to stop at: so many bytes must follow whatever stops them. */
#define SMI_SCAN_SLACK 8

#define SMI_EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))
#define SMI_MOST_POWER 64

/** The leading 64 bits of 10^q, cut and not rounded, for q from -SMI_MOST_POWER on. */
extern const uint64_t smi_leading_bits[2 * SMI_MOST_POWER + 1];
extern const uint64_t smi_whole_powers[20];
extern const double smi_exact_powers[23];

/** The whole part of log2(10^q), for the powers in the table. */
static inline int smi_binary_exponent(int q)
{
    return (217706 * q + (256 << 16)) / (1 << 16) - 256;
}

/** The upper 64 bits of a product. */
static inline uint64_t smi_upper_product(uint64_t a, uint64_t b)
{
#ifdef __SIZEOF_INT128__
    return (uint64_t)(__extension__(unsigned __int128) a * b >> 64);
#else
    const uint64_t first = (a >> 32) * (uint32_t)b + ((uint64_t)(uint32_t)a * (uint32_t)b >> 32);
    const uint64_t second = (uint32_t)a * (b >> 32) + (uint32_t)first;
    return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
#endif
}

/**
 * digits × 10^exponent, correctly rounded. False for the few that take more than 64 bits to settle.
 *
 * One operation on two exact doubles is correctly rounded (Clinger 1990). Otherwise the product
 * with the power's leading bits falls short by less than 2 in its last place, which matters only
 * next to a tie (the first step of Eisel and Lemire's method).
 */
static SMI_INLINE bool smi_scale_digits(uint64_t digits, int exponent, double *out)
{
    if (digits <= UINT64_C(1) << 53 && exponent >= -22 && exponent <= 22) {
        const double whole = (double)(int64_t)digits;
        *out =
            exponent < 0 ? whole / smi_exact_powers[-exponent] : whole * smi_exact_powers[exponent];
        return true;
    }
    if (digits == 0 || exponent < -SMI_MOST_POWER || exponent > SMI_MOST_POWER)
        return false;
    const int zeros = __builtin_clzll(digits);
    const uint64_t product =
        smi_upper_product(digits << zeros, smi_leading_bits[exponent + SMI_MOST_POWER]);
    const int spare = 10 + (int)(product >> 63); /* bits below the 53 that are kept */
    const uint64_t half = UINT64_C(1) << (spare - 1);
    if (((product + 1) & (2 * half - 2)) == half)
        return false;
    /* The leading bit of the 53 adds 1 to the exponent's field, and a carry adds another. */
    const int field = smi_binary_exponent(exponent) + spare - zeros + 1075;
    const uint64_t bits = ((uint64_t)field << 52) + (((product >> (spare - 1)) + 1) >> 1);
    memcpy(out, &bits, sizeof *out);
    return true;
}

/** Eight bytes with the first as the lowest, on any machine. */
static inline uint64_t smi_load_word(const char *at)
{
    uint64_t word = 0;
    memcpy(&word, at, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

/** The number that eight digits make, each a byte from 0 to 9: by pairs, fours and the whole. */
static inline uint64_t smi_join_digits(uint64_t word)
{
    word = (word * (10 << 8 | 1)) >> 8 & UINT64_C(0x00ff00ff00ff00ff);
    word = (word * (100 << 16 | 1)) >> 16 & UINT64_C(0x0000ffff0000ffff);
    return (word * (UINT64_C(10000) << 32 | 1)) >> 32;
}

/** The top bit of each byte that is above 9, at least as far as the first such. */
static inline uint64_t smi_other_bytes(uint64_t word)
{
    return ((word + SMI_EACH_BYTE(0x76)) | word) & SMI_EACH_BYTE(0x80);
}

/** Appends a run of digits, eight at a time. Gives its end, or NULL past 19 significant ones. */
static SMI_INLINE const char *smi_scan_digits(const char *at, uint64_t *digits)
{
    for (;; at += 8) {
        const uint64_t word = smi_load_word(at) ^ SMI_EACH_BYTE('0');
        const uint64_t others = smi_other_bytes(word);
        if (others) {
            const unsigned count = (unsigned)__builtin_ctzll(others) / 8;
            if (*digits >= smi_whole_powers[19 - count])
                return NULL;
            *digits =
                *digits * smi_whole_powers[count] + smi_join_digits(word << 8 << (56 - 8 * count));
            return at + count;
        }
        if (*digits >= UINT64_C(100000000000))
            return NULL;
        *digits = *digits * 100000000 + smi_join_digits(word);
    }
}

/** Adds the exponent of up to three digits that follows an E. Gives its end, or NULL. */
static SMI_INLINE const char *smi_scan_exponent(const char *at, int *exponent)
{
    const int negative = *at == '-';
    at += negative | (*at == '+');
    if (!smi_is_digit(*at))
        return NULL;
    int power = *at++ - '0';
    if (smi_is_digit(*at))
        power = 10 * power + (*at++ - '0');
    if (smi_is_digit(*at))
        power = 10 * power + (*at++ - '0');
    *exponent += (1 - 2 * negative) * power;
    return at;
}

/** The digits of any number without its sign, and the exponent that its decimals give them. */
static SMI_INLINE const char *smi_scan_mantissa(const char *at, char decimal, uint64_t *digits,
                                                int *exponent)
{
    const char *const first = at;
    if (at[1] == decimal)
        *digits = (uint64_t)(*at++ - '0');
    else
        at = smi_scan_digits(at, digits);
    if (!at || *at != decimal)
        return at && at - first <= SMI_MOST_POWER ? at : NULL;
    const char *const end = smi_scan_digits(at + 1, digits);
    if (!end || end - first > SMI_MOST_POWER)
        return NULL;
    *exponent = (int)(at + 1 - end);
    return end;
}

/**
 * Reads the start of a text as a number of the usual kind, such as -0.25 or 1.5E-03, to the value
 * that smi_parse_number() gives it. Gives its end, or NULL for what is better left to that.
 */
static SMI_INLINE const char *smi_scan_number(const char *at, char decimal, double *out)
{
    /* A vibration's sign is as good as random, so no branch may depend on it. */
    static const double signs[] = {1.0, -1.0};
    const size_t negative = *at == '-';
    at += negative | (*at == '+');
    if (!smi_is_digit(*at))
        return NULL;
    uint64_t digits = 0;
    int exponent = 0;
    /* Most have one digit before the mark and up to six after it: one word, and one division. */
    const uint64_t word = smi_load_word(at + 1) ^ SMI_EACH_BYTE('0');
    const uint64_t joined = (word & ~UINT64_C(0xff)) | (unsigned char)(*at - '0');
    const uint64_t others = smi_other_bytes(joined);
    if (at[1] == decimal && others) {
        const unsigned bits = (unsigned)__builtin_ctzll(others) - 7;
        digits = smi_join_digits(joined << (64 - bits));
        exponent = 1 - (int)(bits / 8);
        at += bits / 8 + 1;
        if ((*at | 0x20) != 'e') {
            *out = signs[negative] * (double)(int64_t)digits / smi_exact_powers[bits / 8 - 1];
            return at;
        }
    } else {
        at = smi_scan_mantissa(at, decimal, &digits, &exponent);
    }
    if (at && (*at | 0x20) == 'e')
        at = smi_scan_exponent(at + 1, &exponent);
    double size = 0.0;
    if (!at || !smi_scale_digits(digits, exponent, &size))
        return NULL;
    *out = signs[negative] * size;
    return at;
}

#endif
