/*
 * The quick reading of rows against the plain one, on synthetic files. Lines that end in CR alone
 * are never read quickly, so the same text with such ends shows what the plain reader makes of it.
 */
#include "tests/support.h"

#include "tests/io/digest.h"

#include <gsl/gsl_rng.h>
#include <omp.h>
#include <stdio.h>
#include <unistd.h>

#define PICK(rng, array) (array)[gsl_rng_uniform_int(rng, SMI_COUNT(array))]

typedef enum {
    SECONDS,
    UNIX_NANOSECONDS,
    EITHER_ORDER,
    ISO_WITH_ZONE,
    TIME_OF_DAY,
    DATE_APART,
    HALF_OF_DAY,
    NO_HOUR,
    QUOTED_TIME,
    STAMP_KINDS
} stamp_kind;

typedef struct {
    unsigned long seed;
    size_t rows;
    stamp_kind stamp;
    double odd_share;  /* of the cells and the lines */
    bool harmless;     /* nothing odd is a reason to refuse the file */
    size_t least_size; /* bytes: enough for threads, or for a second round of blocks */
    size_t stride;     /* of the rows, in 64ths of a second */
} file_plan;

typedef struct {
    file_plan plan;
    gsl_rng *rng;
    FILE *stream;
    char delimiter;
    char decimal;
} file_writer;

/* At 64 Hz, midnight comes after three fifths of the rows. */
static void write_stamp(const file_writer *own, size_t row)
{
    const long since_s = 86400 - (long)(own->plan.rows * 3 / 5 / 64) + (long)(row / 64);
    const long day = 3 + since_s / 86400;
    const long hour = since_s / 3600 % 24;
    const long micros = (long)(row % 64) * 15625;
    char rest[32];
    snprintf(rest, sizeof rest, "%02ld:%02ld%c%06ld", since_s / 60 % 60, since_s % 60, own->decimal,
             micros);
    const stamp_kind kind = own->plan.stamp;
    if (kind == SECONDS)
        fprintf(own->stream, "%zu%c%06ld", row / 64, own->decimal, micros);
    else if (kind == UNIX_NANOSECONDS)
        fprintf(own->stream, "%ld%06ld000", 1623628800 + since_s, micros);
    else if (kind == EITHER_ORDER)
        fprintf(own->stream, "06/%02ld/21 %ld:%s", day, hour, rest);
    else if (kind == ISO_WITH_ZONE)
        fprintf(own->stream, "2021-06-%02ldT%02ld:%s+02:00", day, hour, rest);
    else if (kind == TIME_OF_DAY)
        fprintf(own->stream, "%02ld:%s", hour, rest);
    else if (kind == DATE_APART)
        fprintf(own->stream, "%02ld.06.2021%c%02ld:%s", day, own->delimiter, hour, rest);
    else if (kind == HALF_OF_DAY)
        fprintf(own->stream, "%ld:%s %s", (hour + 11) % 12 + 1, rest, hour < 12 ? "AM" : "PM");
    else if (kind == NO_HOUR)
        fputs(rest, own->stream);
    else
        fprintf(own->stream, "\"2021-06-%02ld %02ld:%s\"", day, hour, rest);
}

static bool is_odd(const file_writer *own)
{
    return gsl_rng_uniform(own->rng) < own->plan.odd_share;
}

static void write_cell(const file_writer *own, unsigned long style)
{
    static const char *const harmless[] = {"NaN",  "\"\"", "null", "\"0.5\"", "+1.",  ".5",   "-0",
                                           "1D-2", " 0.5", "0.5 ", "−0.25",   "0e99", "-9999"};
    static const char *const harmful[] = {"",    "1e",    "1e400", "0.1x",  "\"1",       "1\"",
                                          "--1", "1.2.3", "1 405", "1e+-2", "\"1\"2",    "#N/A",
                                          "\t1", "1\t",   "1:2",   "-",     "1.2345-100"};
    static const char *const formats[] = {"%.6f", "%.6e",   "%.17g", "%.18E", "%12.5f",
                                          "%g",   "%+.25f", "%.0f",  "%.7f"};
    char text[64];
    if (is_odd(own))
        snprintf(text, sizeof text, "%s",
                 own->plan.harmless || gsl_rng_get(own->rng) % 2 ? PICK(own->rng, harmless)
                                                                 : PICK(own->rng, harmful));
    else
        snprintf(text, sizeof text, formats[style % SMI_COUNT(formats)],
                 30.0 * gsl_rng_uniform(own->rng) - 15.0);
    for (char *at = strchr(text, '.'); at; at = strchr(at + 1, '.'))
        *at = own->decimal;
    fprintf(own->stream, "%c%s", own->delimiter, text);
}

/* For free(). Its lines end in LF, or now and then in CR. */
static char *make_text(file_plan plan)
{
    char *text = NULL;
    size_t size = 0;
    static const char *const lines[] = {"# remark", " ", ";;,,", "  % 1,2", "// \"open"};
    static const char *const tails[] = {"", "remark", "\"two\rlines\"", "\"a,b\"", "7"};
    file_writer own = {plan, gsl_rng_alloc(gsl_rng_taus2), open_memstream(&text, &size),
                       ",;\t |"[plan.seed % 5], plan.seed % 5 != 0 && plan.seed % 2 ? ',' : '.'};
    assert_non_null(own.stream);
    gsl_rng_set(own.rng, plan.seed);
    const unsigned long channels = plan.least_size ? 4 : 1 + gsl_rng_uniform_int(own.rng, 4);
    const unsigned long style = gsl_rng_get(own.rng);
    for (size_t row = 0; row < plan.rows; row++) {
        if (is_odd(&own))
            fprintf(own.stream, "%s%s", PICK(own.rng, lines), is_odd(&own) ? "\r" : "\n");
        write_stamp(&own, row * plan.stride);
        for (unsigned long c = 0; c < channels; c++)
            write_cell(&own, style + c);
        if (is_odd(&own))
            fprintf(own.stream, "%c%s", own.delimiter,
                    tails[gsl_rng_uniform_int(own.rng, SMI_COUNT(tails) - plan.harmless)]);
        fputs(is_odd(&own) ? "\r" : "\n", own.stream);
    }
    /* The warning of this line shows whether the lines were counted alike. */
    fputs(plan.seed % 3 ? "" : "cut", own.stream);
    assert_int_equal(fclose(own.stream), 0);
    assert_true(size >= plan.least_size);
    gsl_rng_free(own.rng);
    return text;
}

static void write_file(const char *path, const char *text, const char *line_end)
{
    FILE *stream = fopen(path, "w");
    assert_non_null(stream);
    for (const char *end = strchr(text, '\n'); end; text = end + 1, end = strchr(text, '\n')) {
        fwrite(text, 1, (size_t)(end - text), stream);
        fputs(line_end, stream);
    }
    fputs(text, stream);
    assert_int_equal(fclose(stream), 0);
}

/* Gives whether the file was read, and not refused. */
static bool check_alike(file_plan plan)
{
    static const char *const ends[] = {"\n", "\r\n", "\n", "\r\r\n"};
    char path[] = "/tmp/staymodal-quick-XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    const sm_read_options options = sm_read_defaults();
    bool read = false;
    char *text = make_text(plan);
    write_file(path, text, "\r");
    const uint64_t plain = digest_reading(path, &options, &read);
    write_file(path, text, ends[plan.seed % SMI_COUNT(ends)]);
    free(text);
    omp_set_num_threads(1);
    const uint64_t alone = digest_reading(path, &options, &read);
    omp_set_num_threads(3);
    const uint64_t shared = digest_reading(path, &options, &read);
    remove(path);
    if (alone != plain || shared != plain)
        fail_msg("seed %lu differs on %s", plan.seed, alone != plain ? "one thread" : "three");
    return read;
}

TEST(awkward_files_give_the_same_samples_warnings_and_messages)
{
    size_t read = 0;
    const size_t files = 540;
    for (unsigned long seed = 1; seed <= files; seed++)
        read += check_alike((file_plan){seed, 150, (stamp_kind)(seed / 20 % STAMP_KINDS),
                                        seed % 7 ? 0.01 : 0.1, seed % 11 < 4, 0, 1});
    assert_in_range(read, files / 5, files - files / 5);
}

TEST(threads_carry_every_kind_of_clock_over_midnight)
{
    for (unsigned long kind = 0; kind < STAMP_KINDS; kind++) {
        assert_true(
            check_alike((file_plan){5 * kind + 1, 26000, (stamp_kind)kind, 0.0, true, 1100000, 1}));
        assert_true(check_alike(
            (file_plan){5 * kind + 5, 26000, (stamp_kind)kind, 2e-4, true, 1100000, 1}));
    }
}

/* A thread that starts many hours on cannot know how often such a clock has come round. */
TEST(threads_count_the_turns_of_a_clock_without_a_date)
{
    assert_true(check_alike((file_plan){5, 26000, TIME_OF_DAY, 0.0, true, 1100000, 512}));
    assert_true(check_alike((file_plan){5, 26000, NO_HOUR, 0.0, true, 1100000, 32}));
}

TEST(a_file_of_several_rounds_of_blocks_is_read_alike)
{
    assert_true(check_alike((file_plan){12, 260000, EITHER_ORDER, 0.0, true, 18000000, 1}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(awkward_files_give_the_same_samples_warnings_and_messages),
        cmocka_unit_test(threads_carry_every_kind_of_clock_over_midnight),
        cmocka_unit_test(threads_count_the_turns_of_a_clock_without_a_date),
        cmocka_unit_test(a_file_of_several_rounds_of_blocks_is_read_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
