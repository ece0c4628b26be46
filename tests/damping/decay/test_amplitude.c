/* Damping against amplitude, on synthetic decays of a known law. */
#include "tests/support.h"

#define LENGTH_M 98.263
#define AMPLITUDE_M 0.004

/* At the release each mode has twice its damping at rest, and a frequency 0.1 % lower. */
static sm_recipe_mode with_law(size_t m)
{
    sm_recipe_mode mode = bybrua[m];
    mode.damping_slope_per_m = mode.damping_ratio / AMPLITUDE_M;
    mode.frequency_slope_hz_per_m = -0.001 * mode.frequency_hz / AMPLITUDE_M;
    return mode;
}

static sm_status follow(sm_amplitude_options options, const sm_search *search,
                        sm_amplitude_result **out)
{
    sm_recipe_mode modes[BYBRUA_MODES];
    double amplitude_m[BYBRUA_MODES];
    for (size_t m = 0; m < BYBRUA_MODES; m++) {
        modes[m] = with_law(m);
        amplitude_m[m] = AMPLITUDE_M;
    }
    sm_recipe recipe = recipe_of(modes, BYBRUA_MODES, 64.0, 270.0);
    recipe.noise_rms = 1e-3;
    recipe.pulls = &(sm_recipe_pull){.amplitude_m = amplitude_m};
    recipe.pull_count = 1;
    sm_record *record = synthesize(&recipe);
    options.overlap = 0.5;
    const sm_status status = sm_amplitude(record, search, &options, out, &test_error);
    sm_record_free(record);
    return status;
}

TEST(a_linear_law_is_recovered_within_10_percent_with_50_s_windows)
{
    sm_amplitude_result *result = NULL;
    assert_ok(follow((sm_amplitude_options){.span_s = 50.0}, NULL, &result));
    assert_int_equal(result->modes->count, BYBRUA_MODES);
    for (size_t m = 0; m < BYBRUA_MODES; m++) {
        const sm_recipe_mode law = with_law(m);
        const sm_amplitude_curve *curve = &result->curves[m];
        assert_in_range(curve->count, 8, 9);
        for (const sm_amplitude_point *p = curve->points; p < curve->points + curve->count; p++) {
            const double linear =
                exp(-SMI_TWO_PI * law.frequency_hz * law.damping_ratio * p->time_s);
            assert_relative(p->amplitude, AMPLITUDE_M * linear / (2.0 - linear), 0.02);
            assert_relative(p->damping_ratio,
                            law.damping_ratio + law.damping_slope_per_m * p->amplitude, 0.1);
        }
        assert_relative(curve->damping.intercept, law.damping_ratio, 0.1);
        assert_relative(curve->damping.slope, law.damping_slope_per_m, 0.1);
        assert_relative(curve->frequency.slope, law.frequency_slope_hz_per_m, 0.1);
        assert_true(curve->damping.slope_interval[0] > 0.0);
        assert_true(curve->damping.slope_interval[1] > curve->damping.slope);
    }
    sm_amplitude_free(result);
}

TEST(the_antinode_follows_from_the_taut_string_and_inferred_orders)
{
    const sm_search upper = {.range = {1.5, 0.0}};
    sm_amplitude_result *result = NULL;
    assert_ok(
        follow((sm_amplitude_options){.position_m = 8.0, .length_m = LENGTH_M}, &upper, &result));
    assert_int_equal(result->modes->count, 4);
    for (size_t i = 0; i < 4; i++) {
        assert_int_equal(result->curves[i].order, i + 2);
        assert_relative(result->curves[i].antinode_factor,
                        1.0 / sin((double)(i + 2) * SMI_PI * 8.0 / LENGTH_M), 1e-12);
    }
    sm_amplitude_free(result);
}

TEST(a_sensor_near_a_node_is_refused)
{
    sm_amplitude_options middle = {.position_m = 0.495 * LENGTH_M, .length_m = LENGTH_M};
    sm_amplitude_result *result = NULL;
    assert_ok(follow(middle, NULL, &result));
    for (size_t m = 0; m < BYBRUA_MODES; m++) {
        assert_int_equal(isnan(result->curves[m].antinode_factor) != 0, m % 2 == 1);
        assert_int_equal((result->modes->items[m].flags & SM_FLAG_NEAR_NODE) != 0, m % 2 == 1);
    }
    sm_amplitude_free(result);

    const sm_search second = {.guesses_hz = &(double){2.06}, .guess_count = 1};
    assert_refused(follow(middle, &second, &result), SM_EDATA, "--orders");
    middle.orders = &(size_t){2};
    middle.order_count = 1;
    assert_refused(follow(middle, &second, &result), SM_EDATA, "near a node");
}

TEST(a_window_that_does_not_fit_is_refused)
{
    sm_amplitude_result *result = NULL;
    assert_refused(follow((sm_amplitude_options){.span_s = 300.0}, NULL, &result), SM_EDATA,
                   "--span");
    assert_refused(follow((sm_amplitude_options){.span_s = 0.1}, NULL, &result), SM_EDATA,
                   "--span");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_linear_law_is_recovered_within_10_percent_with_50_s_windows),
        cmocka_unit_test(the_antinode_follows_from_the_taut_string_and_inferred_orders),
        cmocka_unit_test(a_sensor_near_a_node_is_refused),
        cmocka_unit_test(a_window_that_does_not_fit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
