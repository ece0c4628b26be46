/* Shared by the tests of the library. All records made here are synthetic. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <staymodal/staymodal.h>

#include "core/base.h"

#define TEST(name) static void name(__attribute__((unused)) void **state)

#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
#define assert_relative(actual, expected, share)                                                   \
    assert_near(actual, expected, (share)*fabs((double)(expected)))

/* Call with `&test_error` as the last argument. */
#define assert_ok(call) check_status(call, SM_OK, "", __FILE__, __LINE__)
#define assert_refused(call, status, words) check_status(call, status, words, __FILE__, __LINE__)

extern sm_error test_error;

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line);
void check_status(sm_status actual, sm_status expected, const char *words, const char *file,
                  int line);

/* Pinto (2022): the frequencies of Table 9 with the damping of Table 7. */
#define BYBRUA_MODES 5
extern const sm_recipe_mode bybrua[BYBRUA_MODES];

/* A recipe of these modes in one channel, and nothing else. */
sm_recipe recipe_of(const sm_recipe_mode *modes, size_t count, double rate_hz, double duration_s);
sm_record *synthesize(const sm_recipe *recipe);

/* A damped cosine, written from its closed form and not by the synthesizer. */
typedef struct {
    double frequency_hz;
    double damping_ratio;
    double amplitude;
    double phase;
} cosine;

/* The sum of damped cosines, as a displacement in metres. */
sm_record *record_of_cosines(const cosine *parts, size_t count, double rate_hz, double duration_s);

/* A channel's samples, for free(). */
double *samples_of(const sm_record *record, size_t channel);

/* One channel at 16 Hz of Bybrua's modes in wind, with ten times their damping. */
sm_record *ambient_record(double duration_s);

/* Evenly spread from -1 to 1, in each part. */
double uniform(uint64_t *seed);
double complex uniform_complex(uint64_t *seed);

/* Channels of independent, evenly spread values at 10 Hz, about a mean of 3. */
sm_record *noise_record(size_t samples, size_t channels);

#endif
