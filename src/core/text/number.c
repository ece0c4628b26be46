#include "core/text/number.h"

#include "core/text/digits.h"
#include "core/text/rounded.h"

#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LONGEST_NUMBER 400 /* "%f" of the largest double has 316 characters */

static locale_t c_locale;

static void make_c_locale(void)
{
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

/* Switches this thread alone to the C locale, and returns what to switch back to. */
static locale_t enter_c_locale(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_c_locale);
    return uselocale(c_locale);
}

/* A number taken apart: digits × 10^exponent. */
typedef struct {
    uint64_t digits;
    int count;
    bool overflowed; /* there are more than 19 significant digits */
    int exponent;
} decimal_parts;

static const char *scan_digits(const char *at, const char *end, decimal_parts *parts)
{
    decimal_parts own = *parts;
    for (; at < end && smi_is_digit(*at); at++, own.count++) {
        own.overflowed |= own.digits >= smi_whole_powers[18];
        own.digits = own.digits * 10 + (uint64_t)(*at - '0');
    }
    *parts = own;
    return at;
}

static bool scan_unsigned(smi_text text, char decimal, decimal_parts *parts)
{
    const char *at = scan_digits(text.begin, text.end, parts);
    if (at < text.end && *at == decimal) {
        const int whole = parts->count;
        at = scan_digits(at + 1, text.end, parts);
        parts->exponent = whole - parts->count;
    }
    if (parts->count == 0 || at == text.end)
        return parts->count > 0;
    /* Fortran leaves out the letter before an exponent of three digits: 0.1234-100.
     * With fewer decimals, as in 1.5-100, a range is likelier. */
    if (*at == 'e' || *at == 'E' || *at == 'd' || *at == 'D')
        at++;
    else if ((*at != '-' && *at != '+') || parts->exponent > -4 || text.end - at != 4 ||
             at[1] == '0')
        return false;
    const bool negative = at < text.end && *at == '-';
    if (at < text.end && (*at == '-' || *at == '+'))
        at++;
    decimal_parts power = {0};
    if (scan_digits(at, text.end, &power) != text.end || power.count == 0 || power.count > 4)
        return false;
    parts->exponent += negative ? -(int)power.digits : (int)power.digits;
    return true;
}

static double convert_by_libc(smi_text text, char decimal)
{
    char copy[LONGEST_NUMBER + 2];
    size_t size = 0;
    for (const char *at = text.begin; at < text.end; at++) {
        if ((*at == '-' || *at == '+') && size > 0 && copy[size - 1] != 'e')
            copy[size++] = 'e';
        copy[size++] = (char)(*at == decimal ? '.' : smi_is_letter(*at) ? 'e' : *at);
    }
    copy[size] = '\0';
    const locale_t previous = enter_c_locale();
    const double value = strtod(copy, NULL);
    uselocale(previous);
    return value;
}

static double convert(smi_text text, char decimal, decimal_parts parts)
{
    double value = 0.0;
    return !parts.overflowed && smi_scale_digits(parts.digits, parts.exponent, &value)
               ? value
               : convert_by_libc(text, decimal);
}

bool smi_parse_number(smi_text text, char decimal, double *out)
{
    if (text.begin == text.end || smi_text_size(text) > LONGEST_NUMBER)
        return false;
    double sign = 1.0;
    if (*text.begin == '-' || *text.begin == '+') {
        sign = *text.begin++ == '-' ? -1.0 : 1.0;
    } else if (*text.begin == '\xe2' && smi_text_starts(text, "−")) {
        sign = -1.0;
        text.begin += sizeof "−" - 1;
    }

    decimal_parts parts = {0};
    if (scan_unsigned(text, decimal, &parts))
        *out = sign * convert(text, decimal, parts);
    else if (smi_text_is(text, "nan"))
        *out = NAN;
    else if (smi_text_is(text, "inf") || smi_text_is(text, "infinity"))
        *out = sign * HUGE_VAL;
    else
        return false;
    return true;
}

static size_t group_mark_size(smi_text text, char decimal)
{
    if (*text.begin == ' ' || *text.begin == '\'')
        return 1;
    if (*text.begin == (decimal == '.' ? ',' : '.'))
        return memchr(text.begin, decimal, smi_text_size(text)) != NULL;
    if (smi_text_starts(text, "\xe2\x80\xaf")) /* this and the next are no-break spaces */
        return 3;
    return smi_text_starts(text, "\xc2\xa0") ? 2 : *text.begin == '\xa0';
}

bool smi_parse_grouped(smi_text text, char decimal, double *out)
{
    char plain[SMI_NUMBER_SIZE];
    size_t size = 0;
    size_t digits = 0;
    size_t groups = 0;
    if (smi_text_size(text) > sizeof plain)
        return false;
    while (text.begin < text.end && *text.begin != decimal) {
        const size_t mark = group_mark_size(text, decimal);
        if (mark == 0) {
            digits += smi_is_digit(*text.begin);
            plain[size++] = *text.begin++;
        } else if (groups++ > 0 ? digits == 3
                                : digits >= 1 && digits <= 3 && plain[size - digits] != '0') {
            text.begin += mark;
            digits = 0;
        } else {
            return false;
        }
    }
    memcpy(plain + size, text.begin, smi_text_size(text));
    return groups > 0 && digits == 3 &&
           smi_parse_number((smi_text){plain, plain + size + smi_text_size(text)}, decimal, out);
}

size_t smi_format_digits(double value, int digits, char out[SMI_NUMBER_SIZE])
{
    smi_rounded rounded;
    if (smi_round_to_digits(value, digits, &rounded))
        return smi_write_rounded(rounded, out);
    const locale_t previous = enter_c_locale();
    snprintf(out, SMI_NUMBER_SIZE, "%.*g", digits, value);
    uselocale(previous);
    return strlen(out);
}

void smi_format_decimals(double value, int decimals, char out[SMI_NUMBER_SIZE])
{
    const locale_t previous = enter_c_locale();
    snprintf(out, SMI_NUMBER_SIZE, "%.*f", decimals, value);
    uselocale(previous);
}

size_t smi_format_number(double value, char out[SMI_NUMBER_SIZE])
{
    double back = 0.0;
    smi_rounded rounded;
    if (smi_round_to_digits(value, 15, &rounded) &&
        smi_scale_digits(rounded.digits, rounded.exponent - 14, &back))
        return back == fabs(value) ? smi_write_rounded(rounded, out)
                                   : smi_format_digits(value, 17, out);
    const size_t size = smi_format_digits(value, 15, out);
    return smi_parse_number(smi_text_of(out), '.', &back) && back == value
               ? size
               : smi_format_digits(value, 17, out);
}
