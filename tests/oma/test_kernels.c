/* The vectorised steps of the spectra, each against LAPACK or a plain loop. */
#include "tests/support.h"

#include "core/hermitian.h"
#include "core/rows.h"
#include "core/svd.h"
#include "oma/products.h"

#include <float.h>
#include <omp.h>

/* Evenly spread from -1 to 1. */
static double draw(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11), -52) - 1.0;
}

static double complex draw_complex(uint64_t *seed)
{
    const double re = draw(seed);
    return CMPLX(re, draw(seed));
}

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
            x[a] = draw_complex(seed) * (kind == 3   ? pow(1e-3, (double)a)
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
                        round(draw(&seed)) * (k % 2 || b - a < 2) + (a == b ? 6.0 : 0.0);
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

#define LINES ((size_t)19)
#define SEGMENTS ((size_t)5)
#define MOST_CHANNELS 6

static void compare_products(size_t channels)
{
    uint64_t seed = channels;
    double complex x[MOST_CHANNELS][SEGMENTS][LINES];
    const smi_transforms transforms = {
        smi_alloc_aligned(channels * SEGMENTS, smi_transform_bytes(LINES)), channels, SEGMENTS};
    for (size_t c = 0; c < channels; c++)
        for (size_t s = 0; s < SEGMENTS; s++) {
            for (size_t k = 0; k < LINES; k++)
                x[c][s][k] = draw_complex(&seed);
            smi_transforms_put(transforms, c, s, x[c][s], LINES);
        }
    sm_spectra *spectra = smi_spectra_new(LINES, channels, true);
    memset(spectra->cross, 0, smi_pair(0, channels) * smi_transform_bytes(LINES));
    smi_add_products(transforms, 0, LINES, spectra);
    smi_add_products(transforms, 0, LINES, spectra);
    smi_tile plain[MOST_CHANNELS * MOST_CHANNELS] = {0};
    smi_add_pairs_plainly(transforms, transforms.tiles, plain);

    for (size_t b = 0; b < channels; b++)
        for (size_t a = 0; a <= b; a++)
            for (size_t k = 0; k < LINES; k++) {
                double complex sum = 0.0;
                for (size_t s = 0; s < SEGMENTS; s++)
                    sum += conj(x[a][s][k]) * x[b][s][k];
                assert_near(cabs(smi_spectra_element(spectra, b, a, k) - 2.0 * sum), 0.0, 1e-13);
                const smi_tile *own = &plain[smi_pair(a, b)];
                if (a < b && k < SMI_TILE)
                    assert_near(cabs(CMPLX(own->re[k], own->im[k]) - sum), 0.0, 1e-13);
            }
    sm_spectra_free(spectra);
    free(transforms.tiles);
}

TEST(products_with_and_without_avx2_are_those_of_a_plain_loop)
{
    for (size_t channels = 1; channels <= MOST_CHANNELS; channels++)
        compare_products(channels);
}

#define SAMPLES ((size_t)100003)
#define WIDTH ((size_t)4)

/* Columns 3, 0 and 2 of a matrix with interleaved or separate columns, whose values count up. */
static sm_record *make_record(smi_sample_type type, bool interleaved)
{
    static const size_t columns[] = {3, 0, 2};
    const size_t size = type == SMI_FLOAT64 ? sizeof(double) : sizeof(float);
    sm_record *record = NULL;
    assert_ok(smi_record_shell(SMI_COUNT(columns), &record, &test_error));
    record->samples = SAMPLES;
    record->storage.bytes = smi_alloc(SAMPLES * WIDTH, size);
    for (size_t i = 0; i < SAMPLES * WIDTH; i++)
        if (type == SMI_FLOAT64)
            ((double *)record->storage.bytes)[i] = (double)i;
        else
            ((float *)record->storage.bytes)[i] = (float)i;
    for (size_t c = 0; c < SMI_COUNT(columns); c++)
        record->channels[c].samples =
            (smi_samples){(unsigned char *)record->storage.bytes +
                              columns[c] * size * (interleaved ? 1 : SAMPLES),
                          size * (interleaved ? WIDTH : 1), type, false};
    return record;
}

static void spoil(sm_record *record, bool interleaved, size_t column, size_t sample, double value)
{
    const size_t i = interleaved ? sample * WIDTH + column : column * SAMPLES + sample;
    if (record->channels[0].samples.type == SMI_FLOAT64)
        ((double *)record->storage.bytes)[i] = value;
    else
        ((float *)record->storage.bytes)[i] = (float)value;
}

TEST(rows_hold_what_each_channel_gives_alone)
{
    const size_t count = 1001;
    double *rows = smi_alloc(4 * count, sizeof *rows);
    for (unsigned kind = 0; kind < 8; kind++) {
        sm_record *record = make_record(kind & 1 ? SMI_FLOAT32 : SMI_FLOAT64, kind & 2);
        record->channels[1].slope = kind & 4 ? -2.0 : 1.0;
        smi_record_read_rows(record, SAMPLES - count, count, rows, count);
        for (size_t c = 0; c < record->channel_count; c++) {
            sm_record_read(record, c, SAMPLES - count, count, rows + 3 * count);
            assert_memory_equal(rows + c * count, rows + 3 * count, count * sizeof *rows);
        }
        sm_record_free(record);
    }
    free(rows);
}

static void assert_bad_sample(const sm_record *record, size_t channel, size_t sample)
{
    for (int threads = 1; threads <= 3; threads += 2) {
        omp_set_num_threads(threads);
        size_t found[2] = {SIZE_MAX, SIZE_MAX};
        assert_int_equal(smi_record_find_bad_sample(record, found, found + 1), sample != SIZE_MAX);
        assert_int_equal(found[0], channel);
        assert_int_equal(found[1], sample);
    }
}

TEST(the_earliest_bad_sample_of_the_chosen_channels_is_found)
{
    for (unsigned kind = 0; kind < 4; kind++) {
        const bool interleaved = kind & 2;
        sm_record *record = make_record(kind & 1 ? SMI_FLOAT32 : SMI_FLOAT64, interleaved);
        spoil(record, interleaved, 1, 7, NAN); /* not chosen */
        spoil(record, interleaved, 2, 9, kind & 1 ? -FLT_MAX : -SMI_LARGEST_SAMPLE);
        assert_bad_sample(record, SIZE_MAX, SIZE_MAX);
        spoil(record, interleaved, 3, SAMPLES - 1, -NAN);
        assert_bad_sample(record, 0, SAMPLES - 1);
        spoil(record, interleaved, 2, 50000, -HUGE_VAL);
        spoil(record, interleaved, 0, 50001, NAN);
        assert_bad_sample(record, 2, 50000);
        spoil(record, interleaved, 0, 2048,
              kind & 1 ? HUGE_VAL : nextafter(SMI_LARGEST_SAMPLE, HUGE_VAL));
        assert_bad_sample(record, 1, 2048);
        record->channels[0].offset = 1e61;
        assert_bad_sample(record, 0, 0);
        sm_record_free(record);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_values_of_many_matrices_at_once_are_lapacks),
        cmocka_unit_test(exact_cancellations_do_no_harm),
        cmocka_unit_test(a_matrix_that_is_not_finite_is_reported),
        cmocka_unit_test(products_with_and_without_avx2_are_those_of_a_plain_loop),
        cmocka_unit_test(rows_hold_what_each_channel_gives_alone),
        cmocka_unit_test(the_earliest_bad_sample_of_the_chosen_channels_is_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
