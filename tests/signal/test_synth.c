/* Synthetic records, against closed forms. */
#include "tests/support.h"

#include "signal/envelope.h"

#include <gsl/gsl_statistics_double.h>

static sm_record *pluck(sm_recipe_mode mode, double amplitude_m, double rate_hz, double duration_s)
{
    const sm_recipe_pull pull = {.amplitude_m = &amplitude_m};
    sm_recipe recipe = recipe_of(&mode, 1, rate_hz, duration_s);
    recipe.quantity = SM_DISPLACEMENT;
    recipe.pulls = &pull;
    recipe.pull_count = 1;
    return synthesize(&recipe);
}

static sm_envelope envelope_of(sm_record *record, double frequency_hz)
{
    const sm_record_info about = sm_record_describe(record);
    double *x = samples_of(record, 0);
    sm_envelope peaks;
    assert_ok(smi_envelope_find((sm_signal){x, about.samples, about.sample_rate_hz, 0.0},
                                frequency_hz, &peaks, &test_error));
    free(x);
    sm_record_free(record);
    return peaks;
}

TEST(a_pluck_is_the_closed_form_even_at_three_samples_a_cycle)
{
    const cosine exact = {5.0, 0.002, 0.01, 0.0};
    sm_record *made =
        pluck((sm_recipe_mode){.frequency_hz = 5.0, .damping_ratio = 0.002}, 0.01, 16, 100);
    sm_record *expected = record_of_cosines(&exact, 1, 16.0, 100.0);
    double *x = samples_of(made, 0);
    double *y = samples_of(expected, 0);
    for (size_t i = 0; i < 1600; i++)
        assert_near(x[i], y[i], 1e-13);
    assert_true(sm_record_describe(made).synthetic);
    free(x);
    free(y);
    sm_record_free(made);
    sm_record_free(expected);
}

/* R(τ) = σ² exp(-ζωτ) (cos ω_d τ + ζ/√(1-ζ²) sin ω_d τ): Crandall and Mark 1963. */
TEST(an_ambient_response_has_the_exact_correlation_at_a_coarse_step)
{
    const sm_recipe_mode mode = {.frequency_hz = 1.0, .damping_ratio = 0.2, .ambient_rms = 3.0};
    sm_recipe recipe = recipe_of(&mode, 1, 4.0, 1e5);
    recipe.quantity = SM_DISPLACEMENT;
    sm_record *record = synthesize(&recipe);
    double *x = samples_of(record, 0);
    const size_t count = 400000 - 8;
    for (size_t lag = 0; lag < 8; lag++) {
        const double angle = SMI_TWO_PI * (double)lag / 4.0;
        const double root = sqrt(1.0 - 0.04);
        const double expected =
            9.0 * exp(-0.2 * angle) * (cos(root * angle) + 0.2 / root * sin(root * angle));
        /* Four deviations of 1 / √(ζωT). */
        assert_near(gsl_stats_covariance(x, 1, x + lag, 1, count), expected,
                    4.0 * 9.0 / sqrt(0.2 * SMI_TWO_PI * 1e5));
    }
    free(x);
    sm_record_free(record);
}

TEST(levels_are_in_the_records_own_quantity)
{
    const sm_recipe_mode mode = {.frequency_hz = 3.0, .damping_ratio = 0.3, .ambient_rms = 2.0};
    const sm_recipe_tone tone = {.frequency_hz = 7.0, .amplitude = 3.0};
    for (int quantity = SM_DISPLACEMENT; quantity <= SM_ACCELERATION; quantity++) {
        sm_recipe recipe = recipe_of(&mode, 1, 32.0, 1e4);
        recipe.quantity = (sm_quantity)quantity;
        recipe.noise_rms = 1.5;
        recipe.tones = &tone;
        recipe.tone_count = 1;
        sm_record *record = synthesize(&recipe);
        assert_relative(sm_record_statistics(record, 0).std, sqrt(4.0 + 4.5 + 2.25), 0.01);
        sm_record_free(record);
    }
}

/* A' = -ω (ζ0 + kA) A is the logistic equation. */
TEST(amplitude_dependent_damping_follows_the_logistic_solution)
{
    const sm_recipe_mode mode = {
        .frequency_hz = 2.0, .damping_ratio = 5e-4, .damping_slope_per_m = 0.1};
    sm_envelope peaks = envelope_of(pluck(mode, 0.02, 64.0, 300.0), 2.0);
    assert_int_equal(peaks.count, 1199);
    for (size_t i = 0; i < peaks.count; i++) {
        const double linear = exp(-5e-4 * SMI_TWO_PI * 2.0 * peaks.time_s[i]);
        assert_relative(peaks.amplitude[i], 0.02 * linear / (1.0 + 4.0 * (1.0 - linear)), 1e-4);
    }
    smi_envelope_clear(&peaks);
}

TEST(a_drift_sweeps_the_frequency_about_its_middle)
{
    sm_envelope peaks = envelope_of(
        pluck((sm_recipe_mode){.frequency_hz = 2.0, .drift = 0.02}, 0.01, 64.0, 1000.0), 2.0);
    for (int part = 0; part < 10; part++) {
        double frequency_hz = 0.0;
        assert_ok(
            smi_envelope_frequency(smi_envelope_between(peaks, 100.0 * part, 100.0 * part + 100.0),
                                   &frequency_hz, &test_error));
        assert_near(frequency_hz, 2.0 + 0.004 * (part - 4.5), 2e-5);
    }
    smi_envelope_clear(&peaks);
}

TEST(a_pull_builds_up_steadily_to_its_amplitude)
{
    const double amplitude_m = 0.01;
    const sm_recipe_pull pull = {30.0, 20.0, &amplitude_m};
    sm_recipe recipe = recipe_of(&(sm_recipe_mode){.frequency_hz = 4.0}, 1, 128.0, 60.0);
    recipe.quantity = SM_DISPLACEMENT;
    recipe.pulls = &pull;
    recipe.pull_count = 1;
    sm_envelope peaks = envelope_of(synthesize(&recipe), 4.0);
    assert_near(peaks.time_s[0], 10.0, 0.2);
    for (size_t i = 0; i < peaks.count; i++)
        assert_near(peaks.amplitude[i], 0.01 * fmin(1.0, (peaks.time_s[i] - 10.0) / 20.0), 2e-5);
    smi_envelope_clear(&peaks);
}

TEST(the_seed_alone_decides_the_record)
{
    sm_recipe recipe = recipe_of(NULL, 0, 10.0, 10.0);
    recipe.noise_rms = 1.0;
    double spread[3];
    for (size_t i = 0; i < 3; i++) {
        recipe.seed = i / 2;
        sm_record *record = synthesize(&recipe);
        spread[i] = sm_record_statistics(record, 0).std;
        sm_record_free(record);
    }
    assert_true(spread[0] == spread[1] && spread[1] != spread[2]);
}

TEST(impossible_recipes_are_refused)
{
    static const struct {
        sm_recipe_mode mode;
        const char *words;
    } cases[] = {
        {{.frequency_hz = 40.0}, "mode 1: the frequency, 40 Hz, is past the Nyquist"},
        {{.frequency_hz = 1.0, .damping_ratio = 5.0}, "fraction"},
        {{.frequency_hz = 1.0, .ambient_rms = 1.0}, "needs damping"},
        {{.frequency_hz = 1, .damping_ratio = 0.1, .ambient_rms = 1, .damping_slope_per_m = 1e6},
         "out of range"},
    };
    for (size_t i = 0; i < SMI_COUNT(cases); i++) {
        const sm_recipe recipe = recipe_of(&cases[i].mode, 1, 64.0, 10.0);
        sm_record *record = NULL;
        assert_refused(sm_synthesize(&recipe, &record, &test_error), SM_EDATA, cases[i].words);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pluck_is_the_closed_form_even_at_three_samples_a_cycle),
        cmocka_unit_test(an_ambient_response_has_the_exact_correlation_at_a_coarse_step),
        cmocka_unit_test(levels_are_in_the_records_own_quantity),
        cmocka_unit_test(amplitude_dependent_damping_follows_the_logistic_solution),
        cmocka_unit_test(a_drift_sweeps_the_frequency_about_its_middle),
        cmocka_unit_test(a_pull_builds_up_steadily_to_its_amplitude),
        cmocka_unit_test(the_seed_alone_decides_the_record),
        cmocka_unit_test(impossible_recipes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
