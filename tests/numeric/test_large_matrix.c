/* The fast operations on large matrices, against their definitions. */
#include "tests/support.h"

#include "numeric/large_matrix.h"
#include "numeric/matrix.h"

/* Neither is a whole number of panels or of steps. */
#define ROWS ((size_t)301)
#define COLUMNS ((size_t)150)

static double *filled(size_t count)
{
    double *values = smi_alloc(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = sin((double)(i * i));
    return values;
}

/* What lies above the diagonal is not zero, and must not be read. */
static double *triangle(size_t size)
{
    double *lower = filled(size * size);
    for (size_t i = 0; i < size; i++)
        lower[i + i * size] += 20.0;
    return lower;
}

TEST(dividing_by_a_triangle_is_undone_by_multiplying_whatever_the_threads)
{
    double *given = filled(ROWS * COLUMNS);
    for (int left = 0; left < 2; left++) {
        double *lower = triangle(left ? ROWS : COLUMNS);
        double *x[2] = {filled(ROWS * COLUMNS), filled(ROWS * COLUMNS)};
        for (size_t t = 0; t < 2; t++)
            (left ? smi_divide_left : smi_divide_right)(lower, smi_whole(x[t], ROWS, COLUMNS),
                                                        1 + 2 * t);
        assert_memory_equal(x[0], x[1], ROWS * COLUMNS * sizeof(double));
        for (size_t j = 0; j < COLUMNS; j++)
            for (size_t i = 0; i < ROWS; i++) {
                double sum = 0.0;
                for (size_t k = 0; k <= (left ? i : j); k++)
                    sum += left ? lower[i + k * ROWS] * x[0][k + j * ROWS]
                                : x[0][i + k * ROWS] * lower[j + k * COLUMNS];
                assert_near(sum, given[i + j * ROWS], 1e-13);
            }
        free(lower);
        free(x[0]);
        free(x[1]);
    }
    free(given);
}

TEST(the_gram_matrix_holds_the_products_of_the_columns)
{
    double *b = filled(ROWS * COLUMNS);
    double *gram = filled(COLUMNS * COLUMNS);
    smi_gram(smi_whole(b, ROWS, COLUMNS), -2.0, gram, 2);
    for (size_t j = 0; j < COLUMNS; j++)
        for (size_t i = j; i < COLUMNS; i++) {
            double sum = 0.0;
            for (size_t k = 0; k < ROWS; k++)
                sum += b[k + i * ROWS] * b[k + j * ROWS];
            assert_near(gram[i + j * COLUMNS], -2.0 * sum, 1e-11);
        }
    free(b);
    free(gram);
}

/* The lowest ten are equal, and the next ten nearly so. */
static double eigenvalue(size_t k)
{
    return k < 10 ? -1.0 : k < 20 ? -1.0 + 1e-13 * (double)k : -1.0 / (double)k;
}

/* With those values, and the vectors of the discrete sine transform or else the unit ones. */
static double *symmetric_matrix(bool diagonal)
{
    const size_t n = COLUMNS;
    double *matrix = smi_alloc(n * n, sizeof *matrix);
    for (size_t k = 0; k < n; k++) {
        double vector[COLUMNS];
        for (size_t i = 0; i < n; i++)
            vector[i] = diagonal ? (double)(i == k)
                                 : sqrt(2.0 / (double)(n + 1)) *
                                       sin(SMI_PI * (double)((i + 1) * (k + 1)) / (double)(n + 1));
        for (size_t i = 0; i < n * n; i++)
            matrix[i] += eigenvalue(k) * vector[i % n] * vector[i / n];
    }
    return matrix;
}

static void check_vectors(bool diagonal, size_t count)
{
    const size_t n = COLUMNS;
    double *matrix = symmetric_matrix(diagonal);
    double *destroyed = symmetric_matrix(diagonal);
    double *vectors = smi_alloc(n * count, sizeof *vectors);
    double values[COLUMNS];
    smi_symmetric symmetric;
    assert_ok(smi_symmetric_values(n, destroyed, &symmetric, values, &test_error));
    assert_ok(smi_symmetric_vectors(&symmetric, count, vectors, &test_error));
    for (size_t k = 0; k < count; k++) {
        assert_near(values[k], eigenvalue(k), 1e-12);
        for (size_t i = 0; i < n; i++) {
            double image = 0.0;
            double overlap = 0.0;
            for (size_t j = 0; j < n; j++) {
                image += matrix[i + j * n] * vectors[j + k * n];
                overlap += vectors[j + i % count * n] * vectors[j + k * n];
            }
            assert_near(image, eigenvalue(k) * vectors[i + k * n], 1e-11);
            assert_near(overlap, (double)(i % count == k), 1e-11);
        }
    }
    smi_symmetric_clear(&symmetric);
    free(matrix);
    free(destroyed);
    free(vectors);
}

TEST(few_or_many_eigenvectors_are_orthonormal_even_in_a_cluster)
{
    for (int diagonal = 0; diagonal < 2; diagonal++) {
        check_vectors(diagonal, 30);
        check_vectors(diagonal, 100);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dividing_by_a_triangle_is_undone_by_multiplying_whatever_the_threads),
        cmocka_unit_test(the_gram_matrix_holds_the_products_of_the_columns),
        cmocka_unit_test(few_or_many_eigenvectors_are_orthonormal_even_in_a_cluster),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
