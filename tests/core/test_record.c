/* Making and reading records. */
#include "tests/support.h"

#include "core/rows.h"

#include <float.h>
#include <omp.h>

TEST(statistics_lose_no_digits_to_an_offset)
{
    enum {
        COUNT = 5000
    };
    static double values[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        values[i] = 1e9 + (double)i;
    sm_record *record = NULL;
    assert_ok(sm_record_from_array(values, COUNT, 1, 1.0, &record, &test_error));
    assert_ok(sm_record_calibrate(record, 0, -2.0, 3.0, &test_error));
    const sm_statistics found = sm_record_statistics(record, 0);
    assert_relative(found.mean, 3.0 - 2.0 * (1e9 + 0.5 * (COUNT - 1)), 1e-15);
    assert_relative(found.std, 2.0 * sqrt(((double)COUNT * COUNT - 1.0) / 12.0), 1e-13);
    assert_near(found.max, 3.0 - 2e9, 0.0);
    sm_record_free(record);
}

TEST(an_array_with_infinity_is_refused_by_its_place)
{
    const double values[] = {1.0, 2.0, 3.0, HUGE_VAL, NAN, 6.0};
    sm_record *record = NULL;
    assert_refused(sm_record_from_array(values, 3, 2, 1.0, &record, &test_error), SM_EDATA,
                   "channel 2, sample 2");
    assert_null(record);
    assert_int_equal(sm_record_from_array(values, 3, 2, 1.0, &record, NULL), SM_EDATA);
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

TEST(cropping_and_selecting_keep_the_samples_their_names_and_their_times)
{
    static const double values[] = {0, 1, 2, 10, 11, 12, 20, 21, 22, 30, 31, 32, 40, 41, 42};
    sm_record *record = NULL;
    assert_ok(sm_record_from_array(values, 5, 3, 4.0, &record, &test_error));
    assert_ok(sm_record_crop(record, 1, 4, &test_error));
    assert_ok(sm_record_select(record, (const size_t[]){2, 0}, 2, &test_error));
    assert_ok(sm_record_crop(record, 1, 2, &test_error));

    assert_refused(sm_record_crop(record, 1, 2, &test_error), SM_EINVAL, "of the record's 2");
    assert_refused(sm_record_crop(record, SIZE_MAX, 2, &test_error), SM_EINVAL, "the record's");
    assert_refused(sm_record_crop(record, 0, 1, &test_error), SM_EINVAL, "two or more");
    assert_refused(sm_record_select(record, (const size_t[]){1, 1}, 2, &test_error), SM_EINVAL,
                   "twice");
    assert_refused(sm_record_select(record, (const size_t[]){0, 2}, 2, &test_error), SM_EINVAL,
                   "past");
    assert_refused(sm_record_select(record, (const size_t[]){0}, 0, &test_error), SM_EINVAL,
                   "needs a channel");

    const sm_record_info info = sm_record_describe(record);
    assert_true(info.samples == 2 && info.channels == 2 && info.start_s == 0.5);
    assert_string_equal(sm_record_channel(record, 0).name, "ch3");
    double found[4];
    sm_record_read(record, 0, 0, 2, found);
    sm_record_read(record, 1, 0, 2, found + 2);
    assert_true(found[0] == 22 && found[1] == 32 && found[2] == 20 && found[3] == 30);
    sm_record_free(record);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(statistics_lose_no_digits_to_an_offset),
        cmocka_unit_test(an_array_with_infinity_is_refused_by_its_place),
        cmocka_unit_test(rows_hold_what_each_channel_gives_alone),
        cmocka_unit_test(the_earliest_bad_sample_of_the_chosen_channels_is_found),
        cmocka_unit_test(cropping_and_selecting_keep_the_samples_their_names_and_their_times),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
