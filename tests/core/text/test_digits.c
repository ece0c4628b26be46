/* Our own conversions between doubles and text, against the C library's. */
#include "tests/support.h"

#include "core/text/digits.h"
#include "core/text/number.h"

#include <gsl/gsl_rng.h>
#include <inttypes.h>
#include <stdio.h>

#ifndef DRAWS
#define DRAWS 100000
#endif

static uint64_t draw_word(gsl_rng *rng)
{
    const uint64_t upper = gsl_rng_get(rng);
    return upper << 32 | gsl_rng_get(rng);
}

/* Gives whether the quick scan took the number. */
static bool check_read(const char *number)
{
    char text[128 + SMI_SCAN_SLACK] = "";
    snprintf(text, sizeof text - SMI_SCAN_SLACK, "%s", number);
    const double expected = strtod(text, NULL);
    double value = NAN;
    assert_true(smi_parse_number(smi_text_of(text), '.', &value));
    assert_memory_equal(&value, &expected, sizeof value);
    value = NAN;
    const char *end = smi_scan_number(text, '.', &value);
    if (!end)
        return false;
    assert_int_equal(*end, '\0');
    assert_memory_equal(&value, &expected, sizeof value);
    return true;
}

static void check_written(double value, int digits)
{
    char own[SMI_NUMBER_SIZE];
    char expected[SMI_NUMBER_SIZE];
    assert_int_equal(smi_format_digits(value, digits, own),
                     snprintf(expected, sizeof expected, "%.*g", digits, value));
    assert_string_equal(own, expected);
    snprintf(expected, sizeof expected, "%.15g", value);
    if (strtod(expected, NULL) != value)
        snprintf(expected, sizeof expected, "%.17g", value);
    assert_int_equal(smi_format_number(value, own), strlen(expected));
    assert_string_equal(own, expected);
}

TEST(any_digits_with_any_point_and_exponent_are_rounded_correctly)
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    size_t taken = 0;
    for (size_t i = 0; i < DRAWS; i++) {
        char digits[64];
        char text[128];
        const uint64_t word = draw_word(rng);
        const int size =
            snprintf(digits, sizeof digits, "%.*" PRIu64, i % 5 ? 1 : (int)(i % 31) + 1,
                     word >> gsl_rng_uniform_int(rng, i % 2 ? 64 : 10));
        const int whole = i % 3 ? 1 : 1 + (int)gsl_rng_uniform_int(rng, (unsigned long)size);
        snprintf(text, sizeof text, i % 7 < 2 ? "%s%.*s.%s" : "%s%.*s.%se%d", word % 2 ? "-" : "",
                 whole, digits, digits + whole, (int)gsl_rng_uniform_int(rng, 160) - 70);
        taken += check_read(text);
        check_read(digits);
    }
    assert_true(taken > DRAWS / 2);
    gsl_rng_free(rng);
}

TEST(numbers_at_and_next_to_a_tie_are_rounded_correctly)
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    for (size_t i = 0; i < DRAWS / 4; i++) {
        /* An odd number of 54 bits lies midway between two doubles, and so do its halves. */
        uint64_t tie = draw_word(rng) >> 10 | UINT64_C(1) << 53 | 1;
        const int halvings = (int)(i % 4);
        for (int k = 0; k < halvings; k++)
            tie *= 5;
        char text[64];
        for (uint64_t near = tie - 1; near <= tie + 1; near++) {
            snprintf(text, sizeof text, "%" PRIu64 "e-%d", near, halvings);
            check_read(text);
        }
        snprintf(text, sizeof text, "%.18Le", ldexpl((long double)(tie | 1), (int)(i % 300) - 200));
        check_read(text);
    }
    static const char *const edges[] = {"-0.000",
                                        "0e999",
                                        "9999999999999999999",
                                        "1e23",
                                        "18446744073709551616",
                                        "0.99999999999999999",
                                        "4.9e-324"};
    for (size_t i = 0; i < SMI_COUNT(edges); i++)
        check_read(edges[i]);
    gsl_rng_free(rng);
}

TEST(numbers_are_written_as_printf_writes_them)
{
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    for (size_t i = 0; i < DRAWS; i++) {
        /* Those with few bits end in a 5, which is a tie. */
        const double whole = (double)(draw_word(rng) >> (i % 2 ? 0 : gsl_rng_uniform_int(rng, 64)));
        const int power = (int)gsl_rng_uniform_int(rng, i % 4 ? 160 : 12);
        check_written(ldexp(i % 3 ? whole : -whole, -power), 1 + (int)(i % 17));
    }
    for (int power = -70; power <= 70; power++)
        for (int digits = 1; digits <= 17; digits++) {
            const double value = pow(10.0, power);
            check_written(value, digits);
            check_written(nextafter(value, 0.0), digits);
            check_written(nextafter(value, HUGE_VAL), digits);
        }
    static const double edges[] = {0.0,      -0.0, 5e-324, 1.7976931348623157e308,
                                   HUGE_VAL, 0.1,  1200.0};
    for (size_t i = 0; i < SMI_COUNT(edges); i++)
        check_written(edges[i], 6);
    gsl_rng_free(rng);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_digits_with_any_point_and_exponent_are_rounded_correctly),
        cmocka_unit_test(numbers_at_and_next_to_a_tie_are_rounded_correctly),
        cmocka_unit_test(numbers_are_written_as_printf_writes_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
