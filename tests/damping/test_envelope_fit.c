/* The envelope fit, against a damped cosine and the definition of least squares. */
#include "tests/support.h"

#include "damping/envelope_fit.h"
#include "oma/modes.h"

TEST(a_damped_cosine_gives_back_its_undamped_frequency_and_its_damping)
{
    const cosine truth = {2.0, 0.05, 0.01, 0.4};
    sm_record *record = record_of_cosines(&truth, 1, 200.0, 8.0);
    sm_series curve = {samples_of(record, 0), sm_record_describe(record).samples, 200.0, 0.0};
    sm_ringdown ringdown = {.curve = &curve};
    assert_ok(smi_ringdown_find_envelope(&ringdown, 2.0, 0.0, HUGE_VAL, &test_error));
    assert_ok(smi_ringdown_fit(&ringdown, &test_error));
    assert_relative(ringdown.frequency_hz, truth.frequency_hz, 1e-4);
    assert_relative(ringdown.damping_ratio, truth.damping_ratio, 1e-3);
    ringdown.curve = NULL;
    smi_ringdown_clear(&ringdown);
    free(curve.values);
    sm_record_free(record);
}

#define POINTS 50

TEST(the_fast_exponential_leaves_residuals_that_are_normal_to_both_its_derivatives)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 20; trial++) {
        double time_s[POINTS];
        double value[POINTS];
        for (int i = 0; i < POINTS; i++) {
            time_s[i] = 0.1 * i;
            value[i] = exp(-0.1 * (trial - 2) * time_s[i]) * (1.0 + 0.6 * uniform(&seed));
        }
        smi_exponential fit;
        assert_ok(smi_fit_exponential(time_s, value, POINTS, &fit, &test_error));
        double by_amplitude = 0.0;
        double by_rate = 0.0;
        for (int i = 0; i < POINTS; i++) {
            const double shape = exp(-fit.rate_per_s * time_s[i]);
            by_amplitude += (value[i] - fit.amplitude * shape) * shape;
            by_rate += (value[i] - fit.amplitude * shape) * shape * time_s[i];
        }
        assert_near(by_amplitude, 0.0, 1e-6);
        assert_near(by_rate, 0.0, 1e-6);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_damped_cosine_gives_back_its_undamped_frequency_and_its_damping),
        cmocka_unit_test(
            the_fast_exponential_leaves_residuals_that_are_normal_to_both_its_derivatives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
