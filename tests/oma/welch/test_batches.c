/* The fast forms of Welch's sums and of what follows them, against the plain ones. */
#include "tests/support.h"

#include "oma/fdd.h"
#include "oma/modes.h"
#include "oma/welch/welch.h"

static void compare(size_t samples, size_t channels, sm_welch_options options)
{
    sm_record *record = noise_record(samples, channels);
    sm_spectra *plain = NULL;
    sm_spectra *fast = NULL;
    assert_ok(smi_welch(record, options, smi_sum_plainly, &plain, &test_error));
    assert_ok(sm_welch(record, &options, &fast, &test_error));
    const double level = 2.0 / 3.0 / 10.0; /* twice the variance, over the rate */
    double mean = 0.0;
    for (size_t k = 0; k < plain->lines; k++) {
        mean += plain->density[k] / (double)plain->lines;
        for (size_t b = 0; b < channels; b++)
            for (size_t a = options.cross ? 0 : b; a <= b; a++)
                assert_near(
                    cabs(smi_spectra_element(fast, a, b, k) - smi_spectra_element(plain, a, b, k)),
                    0.0, 1e-12 * level);
    }
    assert_relative(mean, level, 0.1);
    sm_spectra_free(plain);
    sm_spectra_free(fast);
    sm_record_free(record);
}

TEST(batches_give_the_plain_sum_with_cross_spectra_padding_and_a_trend)
{
    sm_welch_options options = sm_welch_defaults();
    options.segment = 101;
    options.overlap = 0.75;
    compare(5003, 3, options);
    options.cross = true;
    options.fft_length = 202;
    options.detrend = SM_DETREND_LINEAR;
    for (size_t channels = 1; channels <= 5; channels += 2)
        compare(20011, channels, options);
}

TEST(a_record_long_enough_to_be_cut_into_slices_gives_the_plain_sum)
{
    sm_welch_options options = sm_welch_defaults();
    options.segment = 512;
    options.overlap = 0.0;
    compare(800003, 8, options);
}

static sm_spectra *cross_spectra(size_t channels)
{
    sm_record *record = noise_record(3001, channels);
    sm_welch_options options = sm_welch_defaults();
    options.segment = 150;
    options.cross = true;
    sm_spectra *spectra = NULL;
    assert_ok(sm_welch(record, &options, &spectra, &test_error));
    sm_record_free(record);
    return spectra;
}

TEST(the_singular_values_of_all_lines_at_once_are_those_of_each_by_lapack)
{
    sm_spectra *spectra = cross_spectra(5);
    sm_singular_values fast;
    smi_svd *svd = smi_svd_new(5);
    assert_ok(smi_singular_values(spectra, 2, &fast, &test_error));
    assert_int_equal(fast.count, 5);
    for (size_t k = 0; k < spectra->lines; k++) {
        assert_ok(smi_decompose_band(spectra, k, k, false, svd, &test_error));
        for (size_t rank = 0; rank < fast.count; rank++)
            assert_near(fast.values[rank * fast.lines + k], svd->values[rank],
                        1e-13 * svd->values[0]);
    }
    smi_svd_free(svd);
    free(fast.values);
    sm_spectra_free(spectra);
}

TEST(the_projection_on_a_shape_is_its_quadratic_form)
{
    static const double shape[] = {1.0, 0.0, -0.3, 0.6, 0.2, -0.9};
    sm_spectra *spectra = cross_spectra(3);
    double *fast = smi_alloc(spectra->lines, sizeof *fast);
    smi_spectra_project(spectra, shape, fast);
    for (size_t k = 0; k < spectra->lines; k++) {
        double complex sum = 0.0;
        for (size_t a = 0; a < 3; a++)
            for (size_t b = 0; b < 3; b++)
                sum += conj(smi_shape_at(shape, a)) * smi_spectra_element(spectra, a, b, k) *
                       smi_shape_at(shape, b);
        assert_relative(fast[k], creal(sum), 1e-13);
    }
    free(fast);
    sm_spectra_free(spectra);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_give_the_plain_sum_with_cross_spectra_padding_and_a_trend),
        cmocka_unit_test(a_record_long_enough_to_be_cut_into_slices_gives_the_plain_sum),
        cmocka_unit_test(the_singular_values_of_all_lines_at_once_are_those_of_each_by_lapack),
        cmocka_unit_test(the_projection_on_a_shape_is_its_quadratic_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
