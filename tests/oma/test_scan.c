/* The one pass over a record, against plain loops. */
#include "tests/support.h"

#include "core/record.h"
#include "oma/scan.h"

static void check_scan(size_t count)
{
    sm_record *record = NULL;
    assert_ok(smi_record_new(count, 2, 1.0, &record, &test_error));
    double *x = smi_record_values(record, 1);
    smi_steps steps = {.least = HUGE_VAL};
    for (size_t i = 0; i < count; i++) {
        x[i] = 1e9 + round(40.0 * sin(0.05 * (double)i) + 1e-2 * (double)i);
        const double step = i > 0 ? fabs(x[i] - x[i - 1]) : 0.0;
        steps.rms += step * step / (double)count;
        steps.least = step > 0.0 ? fmin(steps.least, step) : steps.least;
        steps.largest = fmax(steps.largest, step);
        steps.zeros += i > 0 && step == 0.0;
    }
    smi_channel_scan *scans = NULL;
    assert_ok(smi_scan_record(record, 2, &scans, &test_error));
    const sm_statistics whole = sm_record_statistics(record, 1);
    assert_relative(scans[1].values.mean, whole.mean, 1e-15);
    assert_relative(scans[1].values.std, whole.std, 1e-12);
    assert_true(scans[1].values.min == whole.min && scans[1].values.max == whole.max);
    assert_relative(scans[1].steps.rms, sqrt(steps.rms), 1e-12);
    assert_true(scans[1].steps.least == steps.least && scans[1].steps.largest == steps.largest);
    assert_int_equal(scans[1].steps.zeros, steps.zeros);
    assert_int_equal(scans[0].steps.zeros, count - 1);
    const size_t length = count / SMI_SCAN_PARTS;
    for (size_t p = 0; length > 0 && p < SMI_SCAN_PARTS; p++)
        assert_relative(sqrt(scans[1].part_variance[p]),
                        smi_stretch_statistics(record, 1, p * length, length).std, 1e-12);
    free(scans);
    sm_record_free(record);
}

TEST(one_scan_gives_the_statistics_and_steps_of_plain_loops)
{
    check_scan(5);
    check_scan(8192);
    check_scan(20003);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_scan_gives_the_statistics_and_steps_of_plain_loops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
