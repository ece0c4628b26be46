/* The finite-element cable, against closed forms and a transfer matrix. */
#include "tests/support.h"

#include "cable/constants.h"
#include "cable/models.h"

#define LENGTH 20.0
#define MASS 30.0
#define TENSION 8e5
#define TOLERANCE 1e-7

static const size_t counts[] = {1, 6, SM_CABLE_MODES};

static sm_cable cable_of(double epsilon, double rotation_stiffness_nm)
{
    sm_cable cable = {.length_m = LENGTH, .mass_kg_m = MASS, .tension_n = TENSION};
    cable.bending_stiffness_nm2 = TENSION * pow(epsilon * LENGTH, 2.0);
    cable.ends[0].rotation_stiffness_nm = rotation_stiffness_nm;
    cable.ends[1].rotation_stiffness_nm = rotation_stiffness_nm;
    return cable;
}

/* Of a wave with k L = phase. */
static double wave_hz(double epsilon, double phase)
{
    return phase * hypot(1.0, epsilon * phase) * sqrt(TENSION / MASS) / LENGTH / SMI_TWO_PI;
}

/* Symmetric modes have a tan(a/2) = -b tanh(b/2), the others b tan(a/2) = a tanh(b/2). */
static double clamped_hz(double epsilon, size_t order)
{
    double a = SMI_PI * (double)order;
    for (int step = 0; step < 200; step++) {
        const double b = hypot(a, 1.0 / epsilon), t = tanh(b / 2.0);
        a = SMI_PI * (double)order + 2.0 * atan(order % 2 ? a / (b * t) : a * t / b);
    }
    return wave_hz(epsilon, a);
}

static void expect_modes(const sm_cable *cable, bool in_plane, const double *expected_hz)
{
    double found[SM_CABLE_MODES];
    for (size_t c = 0; c < SMI_COUNT(counts); c++) {
        assert_ok(smi_element_modes(cable, in_plane, counts[c], found, 0, NULL, &test_error));
        for (size_t i = 0; i < counts[c]; i++)
            assert_relative(found[i], expected_hz[i], TOLERANCE);
    }
}

TEST(strings_and_beams_meet_their_closed_forms)
{
    const double epsilons[] = {0.0, 1e-5, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 1.0, 100.0};
    for (size_t e = 0; e < SMI_COUNT(epsilons); e++) {
        const sm_cable pinned = cable_of(epsilons[e], 0.0);
        const sm_cable clamped = cable_of(epsilons[e], INFINITY);
        double expected[SM_CABLE_MODES];
        for (size_t i = 0; i < SM_CABLE_MODES; i++)
            expected[i] = wave_hz(epsilons[e], SMI_PI * (double)(i + 1));
        expect_modes(&pinned, true, expected);
        for (size_t i = 0; i < SM_CABLE_MODES; i++)
            expected[i] = clamped_hz(epsilons[e], i + 1);
        expect_modes(&clamped, true, expected);
    }
}

TEST(rigid_clamped_sockets_leave_the_free_length)
{
    const double epsilons[] = {0.0, 1e-5, 0.02};
    for (size_t e = 0; e < SMI_COUNT(epsilons); e++) {
        sm_cable cable = cable_of(epsilons[e], INFINITY);
        double expected[SM_CABLE_MODES];
        for (size_t side = 0; side < 2; side++) {
            cable.ends[side].socket_length_m = 0.7 + (double)side;
            cable.ends[side].socket_mass_kg_m = 200.0;
            cable.ends[side].socket_stiffness_nm2 = 1e22;
            cable.length_m += cable.ends[side].socket_length_m;
        }
        for (size_t i = 0; i < SM_CABLE_MODES; i++)
            expected[i] = clamped_hz(epsilons[e], i + 1);
        expect_modes(&cable, false, expected);
    }
}

/* A rod of length a and inertia J on a pin ends a string with tan φ = k a / (1 - J ω² / T a). */
TEST(a_rigid_socket_on_a_free_pin_swings_as_a_rod)
{
    const double a = 1.8, inertia = 200.0 * a * a * a / 3.0;
    sm_cable cable = cable_of(0.0, 0.0);
    double expected[SM_CABLE_MODES];
    for (size_t i = 0; i < SM_CABLE_MODES; i++) {
        double low = 0.0, high = SMI_PI * (double)(i + 1) / LENGTH;
        for (int step = 0; step < 60; step++) {
            const double k = (low + high) / 2.0;
            const double phase = k * LENGTH + atan2(k * a, 1.0 - inertia * k * k / (MASS * a));
            *(phase < SMI_PI * (double)(i + 1) ? &low : &high) = k;
        }
        expected[i] = wave_hz(0.0, low * LENGTH);
    }
    cable.length_m += a;
    for (size_t side = 0; side < 2; side++) {
        cable.ends[side] = (sm_cable_end){
            .socket_length_m = a, .socket_mass_kg_m = 200.0, .socket_stiffness_nm2 = 1e22};
        cable.ends[1 - side] = (sm_cable_end){0};
        expect_modes(&cable, false, expected);
    }
}

static int rising(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Irvine's symmetric modes: tan x = x - 4 x³ / λ² with x = k L / 2. */
TEST(a_sagging_string_has_the_roots_of_irvine_through_the_crossover)
{
    const double lambdas2[] = {0.1, 10.0, 4.0 * SMI_PI * SMI_PI, 200.0, 1e4};
    for (size_t l = 0; l < SMI_COUNT(lambdas2); l++) {
        sm_cable cable = cable_of(0.0, 0.0);
        double expected[SM_CABLE_MODES];
        cable.inclination_rad = 0.5;
        const double load = MASS * SMI_GRAVITY * cos(0.5) * LENGTH / TENSION;
        cable.axial_stiffness_n = lambdas2[l] * TENSION * (1.0 + load * load / 8.0) / (load * load);
        for (size_t i = 0; i < SM_CABLE_MODES; i++)
            expected[i] = wave_hz(0.0, SMI_PI * (double)(i + 1));
        expect_modes(&cable, false, expected);
        for (size_t i = 0; i < SM_CABLE_MODES; i += 2) {
            double low = SMI_PI * (double)(i + 1) / 2.0, high = low + SMI_PI;
            for (int step = 0; step < 50; step++) {
                const double x = (low + high) / 2.0;
                *(tan(x) < x - 4.0 * x * x * x / lambdas2[l] ? &low : &high) = x;
            }
            expected[i] = wave_hz(0.0, 2.0 * low);
        }
        qsort(expected, SM_CABLE_MODES, sizeof(double), rising);
        expect_modes(&cable, true, expected);
    }
}

/* Carries (w, w', EI w'', EI w''' - T w') along a uniform length, by its Taylor series. */
static void carry(double length, double mass, double stiffness, double omega, long double *state)
{
    long double term[4] = {state[0], state[1], state[2], state[3]};
    for (int k = 1; k < 120; k++) {
        const long double rate[4] = {term[1], term[2] / stiffness, term[3] + TENSION * term[1],
                                     term[0] * mass * omega * omega};
        for (size_t i = 0; i < 4; i++) {
            term[i] = rate[i] * length / k;
            state[i] += term[i];
        }
    }
}

/* Zero at a mode. */
static long double determinant(const sm_cable *cable, double frequency_hz)
{
    const sm_cable_end *lower = &cable->ends[0], *upper = &cable->ends[1];
    const double omega = SMI_TWO_PI * frequency_hz;
    long double states[2][4] = {{0.0, 1.0, lower->rotation_stiffness_nm, 0.0},
                                {-lower->flexibility_m_n, 0.0, 0.0, 1.0}};
    long double moment[2], force[2];
    for (size_t i = 0; i < 2; i++) {
        long double *s = states[i];
        carry(lower->socket_length_m, lower->socket_mass_kg_m, lower->socket_stiffness_nm2, omega,
              s);
        carry(LENGTH - lower->socket_length_m - upper->socket_length_m, MASS,
              cable->bending_stiffness_nm2, omega, s);
        carry(upper->socket_length_m, upper->socket_mass_kg_m, upper->socket_stiffness_nm2, omega,
              s);
        moment[i] = s[2] + upper->rotation_stiffness_nm * s[1];
        force[i] = s[0] - upper->flexibility_m_n * s[3];
    }
    return moment[0] * force[1] - moment[1] * force[0];
}

TEST(sockets_on_springs_have_the_modes_of_the_transfer_matrix)
{
    sm_cable cable = cable_of(0.1, 0.0);
    double found[4];
    cable.ends[0] = (sm_cable_end){2e6, 1e-6, 0.7, 250.0, 5e7};
    cable.ends[1] = (sm_cable_end){3e5, 4e-6, 1.8, 120.0, 2e6};
    assert_ok(smi_element_modes(&cable, false, 4, found, 0, NULL, &test_error));
    for (size_t i = 0; i < 4; i++) {
        const long double below = determinant(&cable, found[i] * (1.0 - 1e-7));
        assert_true(below * determinant(&cable, found[i] * (1.0 + 1e-7)) < 0.0);
        assert_true(below * determinant(&cable, i ? found[i - 1] * (1.0 + 1e-7) : 0.0) > 0.0);
    }
}

TEST(the_shapes_of_a_pinned_beam_are_sines)
{
    const sm_cable cable = cable_of(0.01, 0.0);
    double found[6], shapes[6][41];
    assert_ok(smi_element_modes(&cable, false, 6, found, 41, &shapes[0][0], &test_error));
    for (size_t i = 0; i < 6; i++) {
        const double step = SMI_PI * (double)(i + 1) / 40.0;
        for (size_t p = 0; p < 41; p++)
            assert_near(shapes[i][p] / shapes[i][1] * sin(step), sin(step * (double)p), 1e-6);
    }
}

TEST(differences_give_the_derivative_by_tension)
{
    for (int step = 0; step < 40; step++) {
        const double epsilon = 1e-4 * pow(1.25, step);
        sm_cable cable = cable_of(epsilon, 0.0);
        double before[6], after[6];
        assert_ok(smi_element_modes(&cable, false, 6, before, 0, NULL, &test_error));
        cable.tension_n *= 1.0 + 1e-6;
        assert_ok(smi_element_modes(&cable, false, 6, after, 0, NULL, &test_error));
        assert_near((after[5] / before[5] - 1.0) / 1e-6,
                    0.5 / (1.0 + pow(6.0 * SMI_PI * epsilon, 2.0)), 1e-5);
    }
}

TEST(absurd_numbers_give_modes_or_an_error)
{
    const double values[] = {1e-300, 1e-30, 1e30, 1e300};
    sm_cable cable;
    sm_cable_end *end = &cable.ends[1];
    double *const fields[] = {&cable.length_m,          &cable.mass_kg_m,
                              &cable.tension_n,         &cable.bending_stiffness_nm2,
                              &cable.axial_stiffness_n, &end->rotation_stiffness_nm,
                              &end->flexibility_m_n,    &end->socket_length_m,
                              &end->socket_mass_kg_m,   &end->socket_stiffness_nm2};
    for (size_t f = 0; f < SMI_COUNT(fields); f++) {
        for (size_t v = 0; v < SMI_COUNT(values); v++) {
            double found[3];
            cable = cable_of(0.01, 0.0);
            cable.axial_stiffness_n = 6e8;
            end->socket_length_m = 1.0;
            *fields[f] = values[v];
            const sm_status status =
                smi_element_modes(&cable, true, 3, found, 0, NULL, &test_error);
            if (status == SM_OK)
                assert_true(found[0] > 0.0 && found[2] >= found[0] && isfinite(found[2]));
            else
                assert_refused(status, SM_ENUMERIC, "too far apart");
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strings_and_beams_meet_their_closed_forms),
        cmocka_unit_test(rigid_clamped_sockets_leave_the_free_length),
        cmocka_unit_test(a_rigid_socket_on_a_free_pin_swings_as_a_rod),
        cmocka_unit_test(a_sagging_string_has_the_roots_of_irvine_through_the_crossover),
        cmocka_unit_test(sockets_on_springs_have_the_modes_of_the_transfer_matrix),
        cmocka_unit_test(the_shapes_of_a_pinned_beam_are_sines),
        cmocka_unit_test(differences_give_the_derivative_by_tension),
        cmocka_unit_test(absurd_numbers_give_modes_or_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
