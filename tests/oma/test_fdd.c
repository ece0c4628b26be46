/* Peaks, shapes and damping by FDD, on synthetic records. */
#include "tests/support.h"

#include "oma/modes.h"

static sm_modes *decompose(const sm_recipe *recipe, const sm_search *search)
{
    sm_record *record = synthesize(recipe);
    sm_modes *modes = NULL;
    assert_ok(sm_efdd(record, search, NULL, &modes, &test_error));
    sm_record_free(record);
    return modes;
}

static const double shapes[3][3] = {{0.5, 1.0, 0.7}, {1.0, 0.0, -0.8}, {-0.6, 1.0, -0.6}};
static const sm_recipe_mode beam[3] = {
    {.frequency_hz = 2.0, .damping_ratio = 0.004, .shape = shapes[0], .ambient_rms = 1.0},
    {.frequency_hz = 7.7, .damping_ratio = 0.01, .shape = shapes[1], .ambient_rms = 3.0},
    {.frequency_hz = 8.6, .damping_ratio = 0.002, .shape = shapes[2], .ambient_rms = 0.5},
};

static sm_modes *decompose_beam(const sm_search *search)
{
    sm_recipe recipe = recipe_of(beam, 3, 32.0, 3600.0);
    recipe.channel_count = 3;
    recipe.noise_rms = 0.3;
    return decompose(&recipe, search);
}

/* The scatter of a shape: √(background / peak), over the lines of the half-power band. */
static double shape_deviation(size_t own)
{
    double density[3];
    for (size_t m = 0; m < 3; m++) {
        const double width_hz = beam[m].damping_ratio * beam[m].frequency_hz;
        density[m] = pow(beam[m].ambient_rms, 2) * width_hz / SMI_PI /
                     pow(hypot(beam[m].frequency_hz - beam[own].frequency_hz, width_hz), 2);
    }
    const double background =
        density[0] + density[1] + density[2] - density[own] + 0.3 * 0.3 / 16.0;
    const double lines = 2.0 * beam[own].damping_ratio * beam[own].frequency_hz * 3600.0;
    return sqrt(background / density[own] / lines);
}

TEST(three_modes_come_out_with_their_shapes_and_damping)
{
    sm_modes *modes = decompose_beam(NULL);
    assert_int_equal(modes->count, 3);
    for (size_t m = 0; m < 3; m++) {
        const sm_mode *mode = &modes->items[m];
        /* Four times the Cramér-Rao bound, with room for the method's own inefficiency of 1.5. */
        const double bound =
            1.0 / sqrt(SMI_TWO_PI * beam[m].damping_ratio * beam[m].frequency_hz * 3600);
        assert_relative(mode->damping_ratio, beam[m].damping_ratio, 6.0 * bound);
        assert_relative(mode->frequency_hz, beam[m].frequency_hz,
                        6.0 * bound * beam[m].damping_ratio);
        for (size_t c = 0; c < 3; c++)
            assert_near(cabs(smi_shape_at(mode->shape, c) - shapes[m][c]), 0.0,
                        4.0 * shape_deviation(m));
        assert_near(mode->complexity, 0.0, 0.01);
    }
    sm_modes_free(modes);
}

TEST(guesses_bands_ranges_and_counts_choose_the_modes)
{
    const double guesses_hz[] = {8.9, 7.2, 13.0};
    sm_search search = {.guesses_hz = guesses_hz, .guess_count = 3};
    sm_modes *modes = decompose_beam(&search);
    assert_int_equal(modes->count, 3);
    assert_near(modes->items[0].frequency_hz, 7.7, 0.02);
    assert_near(modes->items[1].frequency_hz, 8.6, 0.02);
    assert_true(modes->items[2].flags & SM_FLAG_NO_PEAK);
    assert_true(isnan(modes->items[2].damping_ratio));
    sm_modes_free(modes);

    const struct {
        sm_search search;
        double frequency_hz;
    } single[] = {
        {{.bands = &(sm_band){8.3, 12.0}, .band_count = 1}, 8.6},
        {{.range = {0.0, 5.0}}, 2.0},
        {{.range = {5.0, 0.0}, .max_modes = 1}, 7.7},
    };
    for (size_t i = 0; i < SMI_COUNT(single); i++) {
        modes = decompose_beam(&single[i].search);
        assert_int_equal(modes->count, 1);
        assert_near(modes->items[0].frequency_hz, single[i].frequency_hz, 0.02);
        sm_modes_free(modes);
    }
}

TEST(a_frequency_between_lines_is_found_to_a_hundredth_of_a_line)
{
    const sm_fdd_options options = {.segment = 1024, .overlap = 0.5};
    for (int eighth = 0; eighth < 8; eighth++) {
        const cosine tone = {(100.0 + eighth / 8.0) / 16.0, 0.0, 1.0, 0.3};
        sm_record *record = record_of_cosines(&tone, 1, 64.0, 200.0);
        sm_modes *modes = NULL;
        assert_ok(sm_fdd(record, NULL, &options, &modes, &test_error));
        assert_int_equal(modes->count, 1);
        assert_near(modes->items[0].frequency_hz, tone.frequency_hz, 0.01 / 16.0);
        sm_modes_free(modes);
        sm_record_free(record);
    }
}

TEST(a_steady_tone_gets_no_damping)
{
    const sm_recipe_tone tone = {.frequency_hz = 5.3, .amplitude = 1.0};
    sm_recipe recipe = recipe_of(NULL, 0, 32.0, 600.0);
    recipe.tones = &tone;
    recipe.tone_count = 1;
    recipe.noise_rms = 0.1;
    sm_modes *modes = decompose(&recipe, NULL);
    assert_int_equal(modes->count, 1);
    assert_true(modes->items[0].flags & SM_FLAG_NO_DECAY);
    assert_true(isnan(modes->items[0].damping_ratio));
    sm_modes_free(modes);
}

TEST(pure_noise_rarely_has_a_peak)
{
    sm_recipe recipe = recipe_of(NULL, 0, 32.0, 300.0);
    recipe.noise_rms = 1.0;
    size_t false_alarms = 0;
    for (recipe.seed = 1; recipe.seed <= 300; recipe.seed++) {
        sm_record *record = synthesize(&recipe);
        sm_modes *modes = NULL;
        false_alarms += sm_fdd(record, NULL, NULL, &modes, NULL) != SM_EDATA;
        sm_modes_free(modes);
        sm_record_free(record);
    }
    /* At the stated 1 %, more than 10 in 300 has a chance of 3e-4. */
    assert_in_range(false_alarms, 0, 10);
}

TEST(the_default_segment_follows_the_record)
{
    const double durations_s[] = {1000.0, 4000.0};
    for (size_t i = 0; i < 2; i++) {
        const sm_recipe recipe = recipe_of(beam, 1, 32.0, durations_s[i]);
        sm_modes *modes = decompose(&recipe, NULL);
        assert_int_equal(modes->singular.segment, 32.0 * durations_s[i] / 8.0);
        sm_modes_free(modes);
    }
}

TEST(whirling_is_fully_complex_and_the_second_channel_lags)
{
    enum {
        COUNT = 4096
    };
    static double values[COUNT][2];
    for (size_t i = 0; i < COUNT; i++) {
        values[i][0] = 1.001 * cos(0.7 * (double)i);
        values[i][1] = sin(0.7 * (double)i);
    }
    sm_record *record = NULL;
    sm_modes *modes = NULL;
    assert_ok(sm_record_from_array(values[0], COUNT, 2, 1.0, &record, &test_error));
    assert_ok(sm_fdd(record, NULL, NULL, &modes, &test_error));
    assert_near(modes->items[0].complexity, 1.0, 1e-4);
    assert_near(cabs(smi_shape_at(modes->items[0].shape, 1) + I), 0.0, 2e-3);
    sm_modes_free(modes);
    sm_record_free(record);
}

TEST(the_mac_is_the_squared_cosine_whatever_the_scale)
{
    const double a[] = {1.0, 0.0, 0.0, 0.0};
    const double b[] = {0.0, 3.0 * cos(0.5), 0.0, 3.0 * sin(0.5)};
    assert_near(sm_shape_mac(a, b, 2), cos(0.5) * cos(0.5), 1e-15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(three_modes_come_out_with_their_shapes_and_damping),
        cmocka_unit_test(guesses_bands_ranges_and_counts_choose_the_modes),
        cmocka_unit_test(a_frequency_between_lines_is_found_to_a_hundredth_of_a_line),
        cmocka_unit_test(a_steady_tone_gets_no_damping),
        cmocka_unit_test(pure_noise_rarely_has_a_peak),
        cmocka_unit_test(the_default_segment_follows_the_record),
        cmocka_unit_test(whirling_is_fully_complex_and_the_second_channel_lags),
        cmocka_unit_test(the_mac_is_the_squared_cosine_whatever_the_scale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
