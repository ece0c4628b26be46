/* Work that is done once or in blocks, against the same done plainly. */
#include "tests/support.h"

#include "core/memo.h"
#include "oma/decimate.h"

static sm_record *ambient_record(double duration_s)
{
    sm_recipe_mode modes[BYBRUA_MODES];
    for (size_t m = 0; m < BYBRUA_MODES; m++) {
        modes[m] = bybrua[m];
        modes[m].damping_ratio *= 10.0;
        modes[m].ambient_rms = 0.01;
    }
    sm_recipe recipe = recipe_of(modes, BYBRUA_MODES, 16.0, duration_s);
    recipe.noise_rms = 1e-3;
    return synthesize(&recipe);
}

TEST(every_ambient_method_gives_the_same_bits_with_a_memo_that_others_have_filled)
{
    sm_record *record = ambient_record(600.0);
    smi_memo memo;
    const sm_record *shared = smi_memo_open(record, &memo);
    for (int round = 0; round < 2; round++)
        for (size_t i = 0; sm_method_at(i); i++) {
            sm_modes *alone = NULL;
            sm_modes *together = NULL;
            if (!sm_method_at(i)->ambient)
                continue;
            assert_ok(sm_method_at(i)->estimate(record, NULL, &alone, &test_error));
            assert_ok(sm_method_at(i)->estimate(shared, NULL, &together, &test_error));
            assert_int_equal(together->count, alone->count);
            for (size_t m = 0; m < alone->count; m++)
                assert_near(together->items[m].damping_ratio, alone->items[m].damping_ratio, 0.0);
            sm_modes_free(alone);
            sm_modes_free(together);
        }
    assert_true(memo.count > 0);
    smi_memo_close(&memo);
    sm_record_free(record);
}

TEST(a_copy_of_a_record_does_not_see_its_memo)
{
    const sm_record record = {.samples = 100};
    smi_memo memo;
    const sm_record *shared = smi_memo_open(&record, &memo);
    smi_remember_copy(shared, "samples", &record.samples, sizeof record.samples);
    const sm_record copy = *shared;
    assert_non_null(smi_recall(shared, "samples"));
    assert_null(smi_recall(&copy, "samples"));
    assert_null(smi_recall(&record, "samples"));
    smi_memo_close(&memo);
}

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

/* Whether sample i triggers. `next` is the share of it that goes to the sample after. */
static bool plain_trigger(const double *x, size_t i, double sign, sm_trigger trigger, double level,
                          double *next)
{
    const double now = sign * x[i];
    const double after = sign * x[i + 1];
    *next = trigger == SM_TRIGGER_LEVEL_CROSSING ? (level - now) / (after - now) : 0.0;
    if (trigger == SM_TRIGGER_LEVEL_CROSSING)
        return (now < level) != (after < level);
    return now >= level &&
           (trigger == SM_TRIGGER_POSITIVE_POINT || (now > sign * x[i - 1] && now >= after));
}

static void check_signature(sm_signal signal, sm_trigger trigger, size_t lags)
{
    const double *x = signal.values;
    double squares = 0.0;
    for (size_t i = 0; i < signal.count; i++)
        squares += x[i] * x[i];
    const double level = sqrt(squares / (double)signal.count);
    double *sums = smi_alloc(lags, sizeof *sums);
    size_t count = 0;
    for (size_t i = 1; i + lags < signal.count; i++)
        for (int sign = -1; sign <= 1; sign += 2) {
            double next = 0.0;
            if (!plain_trigger(x, i, sign, trigger, level, &next))
                continue;
            count++;
            for (size_t k = 0; k < lags; k++)
                sums[k] += sign * ((1.0 - next) * x[i + k] + next * x[i + 1 + k]);
        }
    const sm_rdt_options options = {trigger, 1.0, (double)lags / signal.sample_rate_hz, 2};
    sm_series *signature = NULL;
    size_t triggers = 0;
    assert_ok(sm_rdt_signature(signal, &options, &signature, &triggers, &test_error));
    assert_int_equal(triggers, count);
    for (size_t k = 0; k < lags; k++)
        assert_near(signature->values[k], sums[k] / (double)count, 1e-12 * level);
    sm_series_free(signature);
    free(sums);
}

TEST(the_signature_by_blocks_is_the_mean_of_the_stretches)
{
    sm_record *record = ambient_record(300.0);
    double *x = samples_of(record, 0);
    const sm_signal signal = {x, record->samples, 16.0, 0.0};
    for (int trigger = 0; trigger <= SM_TRIGGER_LOCAL_EXTREMUM; trigger++) {
        check_signature(signal, (sm_trigger)trigger, 100);
        check_signature(signal, (sm_trigger)trigger, 3000);
    }
    free(x);
    sm_record_free(record);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            every_ambient_method_gives_the_same_bits_with_a_memo_that_others_have_filled),
        cmocka_unit_test(a_copy_of_a_record_does_not_see_its_memo),
        cmocka_unit_test(one_scan_gives_the_statistics_and_steps_of_plain_loops),
        cmocka_unit_test(decimating_in_phases_is_the_plain_convolution),
        cmocka_unit_test(the_signature_by_blocks_is_the_mean_of_the_stretches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
