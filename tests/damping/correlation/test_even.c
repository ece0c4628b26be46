/* EFDD's transforms, against the sums that they stand for. */
#include "tests/support.h"

#include "damping/correlation/correlation.h"

#define COUNT ((size_t)30)

TEST(the_correlation_of_a_density_is_its_cosine_sum)
{
    uint64_t seed = 1;
    double density[COUNT + 1];
    for (size_t k = 0; k <= COUNT; k++)
        density[k] = 2.0 + uniform(&seed);
    smi_fft *fft = smi_fft_new(2 * COUNT);
    for (size_t first = 0; first <= 4; first += 4) {
        smi_correlation_of_lines(density, first, COUNT - first, fft);
        for (size_t lag = 0; lag <= COUNT; lag++) {
            double sum = 0.0;
            for (size_t k = first; k <= COUNT - first; k++)
                sum += density[k] * cos(SMI_PI * (double)(k * lag) / (double)COUNT);
            assert_near(fft->time[lag], 2.0 * sum, 1e-11);
        }
    }
    smi_fft_free(fft);
}

TEST(the_correlation_of_a_window_is_the_sum_of_its_shifted_products)
{
    uint64_t seed = 2;
    double window[COUNT];
    smi_fft *fft = smi_fft_new(2 * COUNT);
    for (size_t i = 0; i < COUNT; i++)
        fft->time[i] = window[i] = uniform(&seed);
    smi_correlation_of_values(COUNT, fft);
    for (size_t lag = 0; lag < COUNT; lag++) {
        double sum = 0.0;
        for (size_t i = lag; i < COUNT; i++)
            sum += window[i] * window[i - lag];
        assert_near(fft->time[lag] / (double)fft->length, sum, 1e-12);
    }
    smi_fft_free(fft);
}

TEST(filtering_a_correlation_convolves_both_its_sides_with_the_bands_response)
{
    const size_t lags = 20;
    const smi_passband band = smi_passband_around(SMI_PASSBAND_BELL, 0.2, 0.1);
    uint64_t seed = 3;
    double values[20];
    double mean = 0.0;
    smi_fft *fft = smi_fft_new(2 * COUNT);
    for (size_t i = 0; i < lags; i++) {
        fft->time[i] = values[i] = uniform(&seed);
        mean += (i > 0 ? 2.0 : 1.0) * values[i] / (double)(2 * lags - 1);
    }
    smi_filter_correlation(&band, 1.0, lags, fft);
    for (int lag = 0; lag < (int)lags; lag++) {
        double sum = 0.0;
        for (int other = 1 - (int)lags; other < (int)lags; other++)
            for (size_t k = 1; k < COUNT; k++) {
                const double at_hz = (double)k / (double)fft->length;
                sum += (values[abs(other)] - mean) * 2.0 * smi_passband_gain(&band, at_hz) *
                       cos(SMI_TWO_PI * at_hz * (lag - other));
            }
        assert_near(fft->time[lag], sum, 1e-11);
    }
    smi_fft_free(fft);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_correlation_of_a_density_is_its_cosine_sum),
        cmocka_unit_test(the_correlation_of_a_window_is_the_sum_of_its_shifted_products),
        cmocka_unit_test(filtering_a_correlation_convolves_both_its_sides_with_the_bands_response),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
