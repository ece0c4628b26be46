/*
 * Pooling, against the law of an efficient estimate: a record of n decay times gives the truth over
 * the mode's relative energy, which has a gamma distribution of mean 1 and variance 1 / n.
 */
#include "tests/support.h"

#include "damping/pool.h"
#include "numeric/random.h"

#include <gsl/gsl_randist.h>

#define TRIALS 2000
#define MOST_RECORDS 40
#define TRUTH 1e-3

typedef struct {
    double mean_log; /* of the pooled value over the truth */
    double std_log;
    double coverage;
    double disagreeing;
} outcome;

/* Every other record is `longer` times as long. The true logarithms scatter by `scatter`. */
static outcome simulate(size_t records, double decay_times, double longer, double scatter)
{
    gsl_rng *rng = smi_random_new();
    assert_non_null(rng);
    smi_random_start(rng, 1, SMI_STREAM_NOISE, 0);
    outcome sum = {0};
    for (size_t trial = 0; trial < TRIALS; trial++) {
        smi_estimate estimates[MOST_RECORDS];
        for (size_t r = 0; r < records; r++) {
            const double own = TRUTH * exp(gsl_ran_gaussian(rng, scatter));
            const double n = decay_times * (r % 2 ? longer : 1.0) * own / TRUTH;
            const double value = own / gsl_ran_gamma(rng, n, 1.0 / n);
            const double reach = 1.96 * sqrt(value * own / n);
            estimates[r] = (smi_estimate){value, {fmax(value - reach, 0.0), value + reach}, true};
        }
        const smi_pooled pooled = smi_pool_records(estimates, records);
        const double error = log(pooled.damping_ratio / TRUTH);
        sum.mean_log += error / TRIALS;
        sum.std_log += error * error / TRIALS;
        sum.coverage +=
            (pooled.interval[0] <= TRUTH && TRUTH <= pooled.interval[1]) / (double)TRIALS;
        sum.disagreeing += pooled.disagree / (double)TRIALS;
    }
    sum.std_log = sqrt(sum.std_log - sum.mean_log * sum.mean_log);
    gsl_rng_free(rng);
    return sum;
}

/* The plain mean of these estimates would be 25 % high. */
TEST(many_short_records_pool_without_bias)
{
    const outcome result = simulate(MOST_RECORDS, 5.0, 1.0, 0.0);
    assert_near(result.mean_log, 0.0, 0.03);
    assert_near(result.coverage, 0.94, 0.04);
}

TEST(long_and_short_records_together_are_worth_their_total_length)
{
    const outcome result = simulate(6, 10.0, 9.0, 0.0);
    assert_relative(result.std_log, 1.0 / sqrt(300.0), 0.15);
    assert_near(result.coverage, 0.94, 0.04);
    assert_near(result.disagreeing, 0.05, 0.03);
}

TEST(the_interval_holds_the_typical_value_of_a_damping_that_varies)
{
    for (size_t records = 3; records <= 27; records *= 3) {
        const outcome result = simulate(records, 200.0, 2.0, 0.4);
        assert_near(result.mean_log, 0.0, 0.03);
        assert_near(result.coverage, 0.94, 0.04);
        assert_true(result.disagreeing > 0.85);
    }
}

TEST(values_without_intervals_get_students_of_their_logarithms)
{
    const smi_estimate estimates[] = {{0.01, {NAN, NAN}, false},
                                      {NAN, {NAN, NAN}, false},
                                      {0.02, {NAN, NAN}, false},
                                      {0.04, {NAN, NAN}, false}};
    const smi_pooled pooled = smi_pool_records(estimates, 4);
    assert_int_equal(pooled.used, 3);
    assert_relative(pooled.damping_ratio, 0.02, 1e-9);
    assert_relative(pooled.interval[1], 0.02 * exp(4.302653 * log(2.0) / sqrt(3.0)), 1e-5);
    assert_true(isnan(smi_pool_records(estimates + 1, 1).damping_ratio));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(many_short_records_pool_without_bias),
        cmocka_unit_test(long_and_short_records_together_are_worth_their_total_length),
        cmocka_unit_test(the_interval_holds_the_typical_value_of_a_damping_that_varies),
        cmocka_unit_test(values_without_intervals_get_students_of_their_logarithms),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
