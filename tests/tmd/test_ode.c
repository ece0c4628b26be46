/* The wrapper around CVODE. */
#include "tests/support.h"

#include "tmd/ode.h"

static void square(const void *context, double time_s, const double *state, double *out)
{
    (void)context;
    (void)time_s;
    out[0] = state[0] * state[0];
}

/* y' = y² from y = 1 is 1 / (1 - t), and has no value at 1 s. */
TEST(a_failure_of_the_solver_says_when_and_why)
{
    const double one = 1.0;
    const smi_ode_problem problem = {
        .size = 1, .rate = square, .start = &one, .scale = &one, .tolerance = 1e-9};
    smi_ode *ode = NULL;
    assert_ok(smi_ode_new(&problem, &ode, &test_error));
    assert_ok(smi_ode_advance(ode, 0.75, &test_error));
    assert_relative(smi_ode_state(ode)[0], 4.0, 1e-6);
    assert_refused(smi_ode_advance(ode, 2.0, &test_error), SM_ENUMERIC, "CVODE failed at 1 s: ");
    smi_ode_free(ode);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failure_of_the_solver_says_when_and_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
