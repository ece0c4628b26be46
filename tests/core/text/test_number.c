/* Reading numbers, alone and with units. */
#include "tests/support.h"

#include "core/text/number.h"
#include "core/units.h"

#include <gsl/gsl_rng.h>
#include <stdio.h>

TEST(numbers_are_read_exactly_as_the_c_library_reads_them)
{
    static const char *const formats[] = {"%.6f", "%.17g", "%.9E", "%.3g", "%.25f"};
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    for (size_t i = 0; i < 50000; i++) {
        char text[128];
        const double value =
            (gsl_rng_uniform(rng) - 0.5) * pow(10.0, 60 * gsl_rng_uniform(rng) - 30);
        snprintf(text, sizeof text, formats[i % SMI_COUNT(formats)], value);
        double read = NAN;
        assert_true(smi_parse_number(smi_text_of(text), '.', &read));
        assert_near(read, strtod(text, NULL), 0.0);

        smi_format_number(value, text);
        assert_near(strtod(text, NULL), value, 0.0);
    }
    gsl_rng_free(rng);
}

TEST(only_whole_numbers_in_the_right_notation_are_numbers)
{
    static const char *const bad[] = {"",     "-",     ".",   "1e",  "1e+",
                                      "0x10", "1.2.3", "1,5", "1 2", "e5"};
    double value = 0.0;
    for (size_t i = 0; i < SMI_COUNT(bad); i++)
        assert_false(smi_parse_number(smi_text_of(bad[i]), '.', &value));
    assert_true(smi_parse_number(smi_text_of("-1,5D+02"), ',', &value));
    assert_near(value, -150.0, 0.0);
}

TEST(values_with_units_become_si)
{
    static const struct {
        const char *text;
        smi_dimension dimension;
        double si;
    } cases[] = {
        {"79mm", SMI_LENGTH, 0.079},      {"0.05%", SMI_RATIO, 0.0005},
        {"40 min", SMI_TIME, 2400.0},     {"1e-3g", SMI_ACCELERATION, 0.00980665},
        {"2m/s²", SMI_ACCELERATION, 2.0}, {"7.3kHz", SMI_FREQUENCY, 7300.0},
        {"5µm", SMI_LENGTH, 5e-6},        {"64", SMI_FREQUENCY, 64.0},
    };
    double value = 0.0;
    for (size_t i = 0; i < SMI_COUNT(cases); i++) {
        assert_ok(
            smi_parse_value(smi_text_of(cases[i].text), cases[i].dimension, &value, &test_error));
        assert_relative(value, cases[i].si, 1e-15);
    }
    assert_refused(smi_parse_value(smi_text_of("3mm"), SMI_TIME, &value, &test_error), SM_EINVAL,
                   "not a time");
    assert_refused(smi_parse_value(smi_text_of("nan"), SMI_PLAIN, &value, &test_error), SM_EINVAL,
                   "not a number");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_exactly_as_the_c_library_reads_them),
        cmocka_unit_test(only_whole_numbers_in_the_right_notation_are_numbers),
        cmocka_unit_test(values_with_units_become_si),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
