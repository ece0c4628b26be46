/* The eigenvalues of many matrices at once, against LAPACK. */
#include "tests/support.h"

#include "numeric/hermitian.h"
#include "numeric/matrix.h"

#include <float.h>

/* Each lane has its own kind: of full or low rank, graded, in blocks, with equal values, or 0. */
static void make_matrix(size_t size, size_t lane, uint64_t *seed, double complex *matrix)
{
    static const double scales[] = {1.0, 1e150, 1e-150, 3e-7};
    const size_t kind = lane % 8;
    const size_t rank = kind == 1 ? 1 : kind == 2 ? 2 : kind >= 6 ? 0 : 2 * size;
    memset(matrix, 0, size * size * sizeof *matrix);
    for (size_t r = 0; r < rank; r++) {
        double complex x[SMI_LARGEST_HERMITIAN];
        for (size_t a = 0; a < size; a++)
            x[a] = uniform_complex(seed) * (kind == 3   ? pow(1e-3, (double)a)
                                            : kind == 4 ? pow(1e-3, (double)(size - a))
                                            : kind == 5 ? (double)(a / 2 % 2 == r % 2)
                                                        : 1.0);
        for (size_t b = 0; b < size; b++)
            for (size_t a = 0; a < size; a++)
                matrix[a + b * size] += scales[lane / 8] * x[a] * conj(x[b]);
    }
    for (size_t a = 0; kind == 6 && a < size; a++) {
        matrix[a + a * size] = 2.0;
        if (a > 0 && lane > 8)
            matrix[a + (a - 1) * size] = matrix[a - 1 + a * size] = lane > 16 ? 1.0 : 1e-17;
    }
}

static void compare_with_lapack(size_t size)
{
    uint64_t seed = size;
    smi_svd *svd = smi_svd_new(size);
    smi_lanes *lanes = smi_alloc(smi_packed(0, size) + size, sizeof *lanes);
    double expected[SMI_LANES][SMI_LARGEST_HERMITIAN];
    double found[SMI_LARGEST_HERMITIAN][SMI_LANES];
    for (size_t k = 0; k < SMI_LANES; k++) {
        make_matrix(size, k, &seed, svd->matrix);
        for (size_t b = 0; b < size; b++)
            for (size_t a = 0; a <= b; a++) {
                lanes[smi_packed(a, b)].re[k] = creal(svd->matrix[a + b * size]);
                lanes[smi_packed(a, b)].im[k] = cimag(svd->matrix[a + b * size]);
            }
        assert_ok(smi_svd_solve(svd, false, &test_error));
        memcpy(expected[k], svd->values, size * sizeof(double));
    }
    assert_true(smi_hermitian_values(size, lanes, found));
    /* Both methods are backward stable: a small multiple of size × ε of the largest value. */
    for (size_t k = 0; k < SMI_LANES; k++)
        for (size_t i = 0; i < size; i++)
            assert_near(found[i][k], expected[k][i],
                        8.0 * (double)size * DBL_EPSILON * expected[k][0] + DBL_MIN);
    free(lanes);
    smi_svd_free(svd);
}

TEST(the_values_of_many_matrices_at_once_are_lapacks)
{
    static const size_t sizes[] = {1, 2, 3, 4, 9, 17, 48};
    for (size_t i = 0; i < SMI_COUNT(sizes); i++)
        compare_with_lapack(sizes[i]);
}

/* Small whole numbers make shifts exact, and divisors 0. */
TEST(exact_cancellations_do_no_harm)
{
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 200; trial++) {
        const size_t size = 2 + trial % 5;
        smi_svd *svd = smi_svd_new(size);
        smi_lanes lanes[27] = {0};
        double expected[SMI_LANES][6];
        double found[6][SMI_LANES];
        for (size_t k = 0; k < SMI_LANES; k++) {
            for (size_t b = 0; b < size; b++)
                for (size_t a = 0; a <= b; a++) {
                    const double value =
                        round(uniform(&seed)) * (k % 2 || b - a < 2) + (a == b ? 6.0 : 0.0);
                    lanes[smi_packed(a, b)].re[k] = value;
                    svd->matrix[a + b * size] = svd->matrix[b + a * size] = value;
                }
            assert_ok(smi_svd_solve(svd, false, &test_error));
            memcpy(expected[k], svd->values, size * sizeof(double));
        }
        assert_true(smi_hermitian_values(size, lanes, found));
        for (size_t i = 0; i < size * SMI_LANES; i++)
            assert_near(found[i % size][i / size], expected[i / size][i % size], 1e-13);
        smi_svd_free(svd);
    }
}

TEST(a_matrix_that_is_not_finite_is_reported)
{
    for (size_t size = 1; size <= 3; size++) {
        smi_lanes lanes[9] = {0};
        double values[3][SMI_LANES];
        lanes[smi_packed(0, size - 1)].re[5] = size == 2 ? NAN : HUGE_VAL;
        assert_false(smi_hermitian_values(size, lanes, values));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_values_of_many_matrices_at_once_are_lapacks),
        cmocka_unit_test(exact_cancellations_do_no_harm),
        cmocka_unit_test(a_matrix_that_is_not_finite_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
