/* Decimating while reading, against a plain convolution. */
#include "tests/support.h"

#include "oma/ssi/decimated.h"

TEST(decimating_in_phases_is_the_plain_convolution)
{
    sm_record *record = ambient_record(300.0);
    double *x = samples_of(record, 0);
    const smi_channel_scan scan = {.values = {.std = 1.0}};
    for (size_t factor = 2; factor <= 7; factor += 5) {
        smi_decimated source;
        assert_ok(smi_decimate(record, &scan, factor, &source, &test_error));
        double *scratch = smi_alloc(smi_decimated_scratch(&source), sizeof *scratch);
        double out[301];
        smi_decimated_read(&source, 3, SMI_COUNT(out), scratch, out);
        for (size_t i = 0; i < SMI_COUNT(out); i++) {
            double sum = 0.0;
            for (size_t k = 0; k < source.tap_count; k++)
                sum += source.taps[k] * x[(3 + i) * factor + k];
            assert_near(out[i], sum, 1e-15);
        }
        free(scratch);
        free(source.taps);
    }
    free(x);
    sm_record_free(record);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(decimating_in_phases_is_the_plain_convolution),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
