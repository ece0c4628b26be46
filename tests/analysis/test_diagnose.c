/* The diagnostics, on modes of which only the frequency is known, so that no method has a part. */
#include "tests/support.h"

#include "analysis/steps.h"
#include "core/record.h"
#include "oma/modes.h"

#include <gsl/gsl_randist.h>

#define RATE_HZ 8.0
#define SAMPLES 19200 /* 40 minutes */
#define MODE_HZ 2.0
#define DAMPING 5e-4 /* 15 decay times */
#define RECORDS 100

typedef struct {
    double drift;
    double gust; /* added to the load in the third quarter, in units of it */
    double twin; /* its amplitude, 0.5 % higher and across the mode */
    double tone; /* its amplitude, in place of the mode */
} faults;

/* Adds a mode of unit variance, stepped as a complex amplitude. */
static void add_mode(sm_record *record, double hz, const double shape[2], faults own,
                     gsl_rng *random)
{
    const double keep = exp(-SMI_TWO_PI * DAMPING * hz / RATE_HZ);
    double parts[2] = {gsl_ran_ugaussian(random), gsl_ran_ugaussian(random)};
    double angle = 0.0;
    for (size_t i = 0; i < SAMPLES; i++) {
        const double load = sqrt(1.0 - keep * keep) * (4 * i / SAMPLES == 2 ? 1.0 + own.gust : 1.0);
        for (size_t k = 0; k < 2; k++)
            parts[k] = keep * parts[k] + gsl_ran_gaussian_ziggurat(random, load);
        angle += SMI_TWO_PI * hz / RATE_HZ * (1.0 + own.drift * ((double)i / SAMPLES - 0.5));
        const double value =
            own.tone > 0.0 ? own.tone * cos(angle) : parts[0] * cos(angle) + parts[1] * sin(angle);
        for (size_t c = 0; c < 2; c++)
            smi_record_values(record, c)[i] += shape[c] * value;
    }
}

/* How many of the records raise each bit of the flags; and the last one's symptoms. */
static sm_symptoms count_flags(faults own, size_t records, unsigned flag, size_t *with,
                               size_t *other)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    sm_symptoms symptoms = {0};
    *with = *other = 0;
    for (size_t r = 0; r < records; r++) {
        sm_record *record = NULL;
        assert_ok(smi_record_new(SAMPLES, 2, RATE_HZ, &record, &test_error));
        for (size_t i = 0; i < (size_t)2 * SAMPLES; i++)
            smi_record_values(record, i % 2)[i / 2] = gsl_ran_gaussian_ziggurat(random, 0.1);
        add_mode(record, MODE_HZ, (double[]){1.0, 0.5}, own, random);
        if (own.twin > 0.0)
            add_mode(record, 1.005 * MODE_HZ, (double[]){-0.5 * own.twin, own.twin}, own, random);
        sm_mode mode = {.frequency_hz = MODE_HZ, .damping_ratio = NAN};
        sm_modes modes = {.items = &mode, .count = 1};
        assert_ok(sm_diagnose(record, &modes, 1, &symptoms, &test_error));
        *with += (mode.flags & flag) != 0;
        *other += (mode.flags & ~flag) != 0;
        assert_true((mode.flags != 0) == (mode.warnings.count > 0));
        sm_warnings_clear(&mode.warnings);
        sm_record_free(record);
    }
    gsl_rng_free(random);
    return symptoms;
}

/* Nine in ten records must show the fault, and one in ten at most any other. */
static sm_symptoms check_found(faults own, unsigned flag)
{
    size_t with = 0;
    size_t other = 0;
    const sm_symptoms last = count_flags(own, 20, flag, &with, &other);
    assert_in_range(with, 18, 20);
    assert_in_range(other, 0, 2);
    return last;
}

TEST(a_light_mode_wanders_in_level_without_raising_an_alarm)
{
    size_t with = 0;
    size_t other = 0;
    count_flags((faults){0}, RECORDS, 0, &with, &other);
    assert_in_range(other, 0, 1);
}

TEST(a_drift_is_found_and_measured)
{
    /* Its deviation is √(12 σ / T) / ω, which is 0.045 %. */
    assert_near(check_found((faults){.drift = -0.005}, SM_FLAG_DRIFT).drift, -0.005, 0.0015);
}

TEST(a_gust_is_found_in_its_quarter)
{
    const sm_symptoms last = check_found((faults){.gust = 2.0}, SM_FLAG_UNSTEADY);
    assert_relative(last.part_load[4] + last.part_load[5],
                    3.0 * (last.part_load[0] + last.part_load[1]), 0.25);
}

TEST(a_twin_that_is_not_listed_is_found_by_its_direction)
{
    assert_relative(check_found((faults){.twin = 0.5}, SM_FLAG_TWIN).twin_hz, 1.005 * MODE_HZ,
                    0.002);
}

TEST(a_tone_is_found_whether_it_is_strong_or_glides_or_is_weak)
{
    assert_relative(check_found((faults){.tone = 1.0}, SM_FLAG_TONE).amplitude, 1.0, 0.01);
    check_found((faults){.tone = 1.0, .drift = 0.01}, SM_FLAG_TONE);
    check_found((faults){.tone = 0.015}, SM_FLAG_TONE);
}

static size_t clipped_of(double amplitude, double step, double limit)
{
    sm_record *record = NULL;
    assert_ok(smi_record_new(SAMPLES, 1, RATE_HZ, &record, &test_error));
    for (size_t i = 0; i < SAMPLES; i++)
        smi_record_values(record, 0)[i] =
            fmin(step * round(amplitude * sin((double)i) / step), limit);
    const size_t count = smi_clipped_samples(record, 0);
    sm_record_free(record);
    return count;
}

TEST(a_sine_is_clipped_by_a_limit_and_not_by_rounding)
{
    /* A sine spends a third of its time above half its amplitude. */
    assert_relative((double)clipped_of(1.0, 1e-9, 0.5), SAMPLES / 3.0, 0.01);
    for (int steps = 3; steps < 3000; steps *= 3)
        assert_int_equal(clipped_of(steps + 0.49, 1.0, HUGE_VAL), 0);
}

TEST(modes_of_another_record_are_refused)
{
    sm_record *record = NULL;
    assert_ok(smi_record_new(100, 1, RATE_HZ, &record, &test_error));
    sm_mode mode = {.frequency_hz = 1.0, .channel = 1};
    sm_modes modes = {.items = &mode, .count = 1};
    assert_refused(sm_diagnose(record, &modes, 1, NULL, &test_error), SM_EINVAL, "other channels");
    mode = (sm_mode){.frequency_hz = NAN};
    assert_refused(sm_diagnose(record, &modes, 1, NULL, &test_error), SM_EINVAL, "above 0 Hz");
    sm_record_free(record);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_light_mode_wanders_in_level_without_raising_an_alarm),
        cmocka_unit_test(a_drift_is_found_and_measured),
        cmocka_unit_test(a_gust_is_found_in_its_quarter),
        cmocka_unit_test(a_twin_that_is_not_listed_is_found_by_its_direction),
        cmocka_unit_test(a_tone_is_found_whether_it_is_strong_or_glides_or_is_weak),
        cmocka_unit_test(a_sine_is_clipped_by_a_limit_and_not_by_rounding),
        cmocka_unit_test(modes_of_another_record_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
