/* The ambient methods against known truth. The rate is 16 Hz, to keep many records quick. */
#include "tests/support.h"

#include "numeric/fit.h"

#define RECORDS 200

static sm_record *bybrua_ambient(unsigned long seed, size_t count, double duration_s)
{
    sm_recipe_mode modes[BYBRUA_MODES];
    for (size_t m = 0; m < count; m++) {
        modes[m] = bybrua[m];
        modes[m].ambient_rms = 0.01;
    }
    sm_recipe recipe = recipe_of(modes, count, 16.0, duration_s);
    recipe.noise_rms = 1e-3;
    recipe.seed = seed;
    return synthesize(&recipe);
}

static void score(const sm_method *method)
{
    static double ratios[BYBRUA_MODES][RECORDS];
    size_t covered = 0;
    for (size_t r = 0; r < RECORDS; r++) {
        sm_record *record = bybrua_ambient(r + 1, BYBRUA_MODES, 2400.0);
        const sm_search search = {.max_modes = BYBRUA_MODES};
        sm_modes *modes = NULL;
        assert_ok(method->estimate(record, &search, &modes, &test_error));
        assert_int_equal(modes->count, BYBRUA_MODES);
        for (size_t m = 0; m < BYBRUA_MODES; m++) {
            const sm_mode *mode = &modes->items[m];
            const double truth = bybrua[m].damping_ratio;
            assert_relative(mode->frequency_hz, bybrua[m].frequency_hz, 0.002);
            ratios[m][r] = isnan(mode->damping_ratio) ? 0.0 : mode->damping_ratio / truth;
            covered += mode->damping_interval[0] <= truth && truth <= mode->damping_interval[1];
        }
        sm_modes_free(modes);
        sm_record_free(record);
    }
    for (size_t m = 0; m < BYBRUA_MODES; m++)
        assert_near(smi_quantile(ratios[m], RECORDS, 0.5), 1.0, 0.15);
    assert_near((double)covered / (RECORDS * BYBRUA_MODES), 0.95, 0.04);
}

TEST(every_ambient_method_has_a_median_within_15_percent_and_honest_intervals)
{
    size_t scored = 0;
    for (size_t i = 0; sm_method_at(i); i++)
        if (sm_method_at(i)->ambient) {
            score(sm_method_at(i));
            scored++;
        }
    assert_true(scored >= 2);
}

/*
 * Hamming's autocorrelation over 128 s segments falls by 26 % in 30 s, which on its own passes for
 * 0.15 % of damping at 1 Hz: twice the first mode's.
 */
TEST(the_windows_decay_inflates_damping_as_published_and_is_else_divided_out)
{
    sm_record *record = bybrua_ambient(1, 1, 1e5);
    for (int window = SM_WINDOW_HANN; window <= SM_WINDOW_RECTANGULAR; window++) {
        const sm_fdd_options options = {2048, 0.75, (sm_window)window, false};
        sm_modes *modes = NULL;
        assert_ok(sm_efdd(record, &(sm_search){.max_modes = 1}, &options, &modes, &test_error));
        assert_relative(modes->items[0].damping_ratio, bybrua[0].damping_ratio, 0.2);
        sm_modes_free(modes);
    }
    sm_fdd_options options = sm_fdd_published_defaults();
    options.segment = 2048;
    sm_modes *modes = NULL;
    assert_ok(sm_efdd(record, &(sm_search){.as_published = true}, &options, &modes, &test_error));
    assert_relative(modes->items[0].damping_ratio, bybrua[0].damping_ratio + 0.0015, 0.2);
    sm_modes_free(modes);
    sm_record_free(record);
}

/* A stationary record averaged with no trigger is as likely to grow as to decay. */
TEST(windows_with_no_trigger_give_negative_damping_about_half_the_time)
{
    size_t negative = 0;
    for (unsigned long seed = 1; seed <= 40; seed++) {
        sm_record *record = bybrua_ambient(seed, BYBRUA_MODES, 2400.0);
        const sm_search search = {.max_modes = BYBRUA_MODES, .as_published = true};
        sm_modes *modes = NULL;
        assert_ok(sm_rdt(record, &search, NULL, &modes, &test_error));
        for (const sm_mode *mode = modes->items; mode < modes->items + modes->count; mode++) {
            assert_int_equal(mode->ringdowns->curve->count, 40 * 16);
            assert_int_equal(mode->damping_ratio < 0.0, (mode->flags & SM_FLAG_GROWING) != 0);
            negative += mode->damping_ratio < 0.0;
        }
        sm_modes_free(modes);
        sm_record_free(record);
    }
    assert_near((double)negative / 200.0, 0.5, 0.14); /* four deviations */
}

/*
 * For a Gaussian process each trigger gives the correlation function, scaled to the mean of the
 * triggering values: the level a; φ(a)/Q(a) above it; and a + Q(a)/φ(a) for Rayleigh's peaks.
 */
TEST(each_trigger_gives_the_correlation_function_at_its_own_scale)
{
    const sm_recipe_mode mode = {.frequency_hz = 1.0, .damping_ratio = 0.01, .ambient_rms = 1.0};
    sm_recipe recipe = recipe_of(&mode, 1, 40.0, 5e4);
    recipe.quantity = SM_DISPLACEMENT;
    sm_record *record = synthesize(&recipe);
    double *x = samples_of(record, 0);
    const double std = sm_record_statistics(record, 0).std;
    const double mills = 0.5 * erfc(1.5 / sqrt(2.0)) * sqrt(SMI_TWO_PI) * exp(1.5 * 1.5 / 2.0);
    const double scales[] = {1.5, 1.0 / mills, 1.5 + mills};

    for (int trigger = 0; trigger < 3; trigger++) {
        const sm_rdt_options options = {(sm_trigger)trigger, 1.5, 10.0, 2};
        sm_series *signature = NULL;
        size_t triggers = 0;
        assert_ok(sm_rdt_signature((sm_signal){x, 2000000, 40.0, 0.0}, &options, &signature,
                                   &triggers, &test_error));
        assert_int_equal(signature->count, 400);
        for (size_t k = 0; k < signature->count; k++) {
            const double angle = SMI_TWO_PI * (double)k / 40.0;
            assert_near(signature->values[k] / (std * scales[trigger]),
                        exp(-0.01 * angle) * (cos(angle) + 0.01 * sin(angle)), 0.05);
        }
        if (trigger == SM_TRIGGER_LEVEL_CROSSING) /* Rice's rate, up and down at both signs */
            assert_relative((double)triggers, 4.0 * 5e4 * exp(-1.5 * 1.5 / 2.0), 0.05);
        sm_series_free(signature);
    }

    sm_series *signature = NULL;
    assert_refused(sm_rdt_signature((sm_signal){x, 4000, 40.0, 0.0},
                                    &(sm_rdt_options){SM_TRIGGER_LEVEL_CROSSING, 6.0, 10.0, 2},
                                    &signature, NULL, &test_error),
                   SM_EDATA, "lower --level");
    free(x);
    sm_record_free(record);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_ambient_method_has_a_median_within_15_percent_and_honest_intervals),
        cmocka_unit_test(the_windows_decay_inflates_damping_as_published_and_is_else_divided_out),
        cmocka_unit_test(windows_with_no_trigger_give_negative_damping_about_half_the_time),
        cmocka_unit_test(each_trigger_gives_the_correlation_function_at_its_own_scale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
