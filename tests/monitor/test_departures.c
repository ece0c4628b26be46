/*
 * Departures in synthetic series of the logarithm of tension, made as in examples/month.py:
 * the steel follows the air two hours late, and the tension wanders for reasons unknown.
 */
#include "tests/support.h"

#include "monitor/baseline.h"
#include "numeric/random.h"

#include <gsl/gsl_randist.h>

#define DAY_S 86400.0
#define HOUR_S 3600.0
#define MOST_HOURS 8760
#define FALSE_ALARMS 0.01

typedef struct {
    size_t days;
    double memory_h;    /* of the wander */
    double season_c;    /* the amplitude of the yearly cycle */
    bool blind;         /* the temperature is not given */
    double steps[2][2]; /* hour, size */
} world;

typedef struct {
    smi_reading readings[MOST_HOURS];
    size_t count;
    smi_baseline fit;
    smi_departures found;
} trial;

static double wander(gsl_rng *rng, double value, double memory_h)
{
    const double kept = exp(-1.0 / memory_h);
    return kept * value + gsl_ran_gaussian_ziggurat(rng, sqrt(1.0 - kept * kept));
}

static void simulate(const world *own, gsl_rng *rng, trial *out)
{
    double front = gsl_ran_gaussian(rng, 1.0);
    double rest = gsl_ran_gaussian(rng, 1.0);
    double steel_c = 3.0 * front + own->season_c;
    out->count = 0;
    for (size_t h = 0; h < 24 * own->days; h++) {
        const double hour = (double)h;
        front = wander(rng, front, 60.0);
        rest = wander(rng, rest, own->memory_h);
        const double air_c = 3.0 * front + 4.0 * sin(SMI_TWO_PI * hour / 24.0) +
                             own->season_c * cos(SMI_TWO_PI * hour / MOST_HOURS);
        steel_c += (air_c - steel_c) / 3.0;
        double value = -0.002 * steel_c + 0.001 * rest + gsl_ran_gaussian_ziggurat(rng, 4e-4);
        for (size_t k = 0; k < 2; k++)
            value += hour >= own->steps[k][0] ? own->steps[k][1] : 0.0;
        if (gsl_rng_uniform(rng) > 0.02)
            out->readings[out->count++] =
                (smi_reading){hour * HOUR_S, value, own->blind ? 0.0 : air_c, h, NAN, NAN};
    }
}

/* With no least size, so that the statistics alone decide. */
static void judge(const world *own, trial *out)
{
    const smi_period period = {0.0, floor((double)own->days / 4.0) * DAY_S, DAY_S};
    free(out->fit.blocks);
    free(out->found.items);
    assert_ok(smi_fit_baseline(out->readings, out->count, period, &out->fit, &test_error));
    assert_ok(smi_find_departures(out->readings, out->count, &out->fit, FALSE_ALARMS, 0.0,
                                  &out->found, &test_error));
}

typedef struct {
    double any;      /* shares of the trials: with a departure */
    double one;      /* with just one, and among those: */
    double in_time;  /* whose interval holds the start */
    double in_size;  /* and the size */
    double stepped;  /* whose baseline is said to have a step */
    double outliers; /* of the watched readings */
    size_t count;    /* of the last trial's departures, which follow */
    smi_departure last[2];
    double hours[2][2];
} rates;

static rates measure(world own, size_t trials)
{
    gsl_rng *rng = smi_random_new();
    trial *one = calloc(1, sizeof *one);
    assert_true(rng && one);
    smi_random_start(rng, 1, SMI_STREAM_NOISE, 0);
    rates sum = {0};
    const double share = 1.0 / (double)trials;
    for (size_t t = 0; one && t < trials; t++) {
        simulate(&own, rng, one);
        judge(&own, one);
        const smi_departure *first = one->found.items;
        sum.any += one->found.count > 0 ? share : 0.0;
        sum.stepped += one->fit.has_step ? share : 0.0;
        for (size_t i = one->fit.readings; i < one->count; i++)
            if (fabs(one->readings[i].residual) > one->readings[i].limit)
                sum.outliers += share / (double)(one->count - one->fit.readings);
        sum.count = one->found.count;
        for (size_t d = 0; d < smi_min(sum.count, 2); d++) {
            sum.last[d] = first[d];
            sum.hours[d][0] = (double)one->readings[first[d].first].visit;
            sum.hours[d][1] =
                first[d].stop < one->count ? (double)one->readings[first[d].stop].visit : NAN;
        }
        if (one->found.count != 1)
            continue;
        sum.one += share;
        if ((double)one->readings[first->first_interval[0] - 1].visit < own.steps[0][0] &&
            (double)one->readings[smi_min(first->first_interval[1], one->count - 1)].visit >=
                own.steps[0][0])
            sum.in_time += share;
        if (first->size_interval[0] < own.steps[0][1] && own.steps[0][1] < first->size_interval[1])
            sum.in_size += share;
    }
    sum.in_time /= sum.one;
    sum.in_size /= sum.one;
    print_message("%zu days, memory %g h, %s, step %g: any %.4f, one %.3f, start %.3f, size %.3f, "
                  "outliers %.4f, stepped %.4f\n",
                  own.days, own.memory_h, own.blind ? "no temperature" : "temperature",
                  own.steps[0][1], sum.any, sum.one, sum.in_time, sum.in_size, sum.outliers,
                  sum.stepped);
    if (one) {
        free(one->fit.blocks);
        free(one->found.items);
    }
    free(one);
    gsl_rng_free(rng);
    return sum;
}

TEST(quiet_months_raise_no_more_alarms_than_stated)
{
    const rates usual = measure((world){.days = 30, .memory_h = 6.0}, 1000);
    assert_true(usual.any <= FALSE_ALARMS);
    assert_true(usual.outliers <= 2.0 / SMI_SINGLE_ODDS);
    assert_true(usual.stepped <= 0.01);
    assert_true(measure((world){.days = 30, .memory_h = 24.0}, 1000).any <= 2.0 * FALSE_ALARMS);
}

TEST(days_that_are_alike_raise_only_a_few_more)
{
    assert_true(measure((world){.days = 30, .memory_h = 72.0}, 2000).any <= 3.0 * FALSE_ALARMS);
    assert_true(measure((world){.days = 30, .memory_h = 6.0, .blind = true}, 2000).any <=
                6.0 * FALSE_ALARMS);
}

TEST(the_seasons_pass_for_a_departure_only_without_the_temperature)
{
    assert_true(measure((world){.days = 365, .memory_h = 6.0, .season_c = 12.0}, 100).any <=
                2.0 * FALSE_ALARMS);
    assert_true(
        measure((world){.days = 365, .memory_h = 6.0, .season_c = 12.0, .blind = true}, 20).any >
        0.5);
}

TEST(a_loss_is_found_with_intervals_that_hold_its_start_and_size)
{
    const rates large = measure((world){30, 6.0, .steps = {{446.0, -0.03}}}, 500);
    assert_true(large.one > 0.95 && large.in_time > 0.93 && large.in_size > 0.93);
    const rates small = measure((world){30, 6.0, .steps = {{446.0, -0.01}}}, 500);
    assert_true(small.one > 0.5 && small.in_time > 0.93 && small.in_size > 0.93);
}

TEST(a_second_loss_is_a_departure_of_its_own)
{
    const rates two = measure((world){30, 6.0, .steps = {{300.0, -0.03}, {530.0, -0.04}}}, 1);
    assert_int_equal(two.count, 2);
    assert_near(two.hours[0][0], 300.0, 1.0);
    assert_near(two.hours[0][1], 530.0, 1.0);
    assert_near(two.hours[1][0], 530.0, 1.0);
    assert_near(two.last[0].size, -0.03, 0.002);
    assert_near(two.last[1].size, -0.07, 0.002);
}

TEST(a_departure_ends_when_the_stay_is_stressed_again)
{
    const rates back = measure((world){30, 6.0, .steps = {{300.0, -0.03}, {530.0, 0.03}}}, 1);
    assert_int_equal(back.count, 1);
    assert_near(back.hours[0][1], 530.0, 1.0);
}

TEST(a_loss_within_the_baseline_is_noticed)
{
    assert_true(measure((world){30, 6.0, .steps = {{100.0, -0.05}}}, 100).stepped > 0.9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(quiet_months_raise_no_more_alarms_than_stated),
        cmocka_unit_test(days_that_are_alike_raise_only_a_few_more),
        cmocka_unit_test(the_seasons_pass_for_a_departure_only_without_the_temperature),
        cmocka_unit_test(a_loss_is_found_with_intervals_that_hold_its_start_and_size),
        cmocka_unit_test(a_second_loss_is_a_departure_of_its_own),
        cmocka_unit_test(a_departure_ends_when_the_stay_is_stressed_again),
        cmocka_unit_test(a_loss_within_the_baseline_is_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
