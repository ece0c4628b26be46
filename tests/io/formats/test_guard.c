/* The readers that fork, in a host program with threads and its own use for SIGCHLD. */
#include "tests/support.h"

#include "io/formats/binary.h"

#include <signal.h>
#include <time.h>

#define ROWS 100000 /* more than a socket holds */
#define READS 24

/* Unlike the C library's, ASan's allocator stays locked in a child if another thread held it. */
#ifdef __SANITIZE_ADDRESS__
#define THREADS 1
#else
#define THREADS 4
#endif

typedef enum {
    SUCCEED,
    REFUSE,
    CRASH
} fate;

static sm_status count_rows(const void *context, smi_table *table, sm_error *error)
{
    const int number = *(const int *)context;
    nanosleep(&(struct timespec){0, 1000000L * (number % 5)}, NULL);
    if (number % 3 == CRASH)
        raise(SIGKILL);
    if (number % 3 == REFUSE)
        return SMI_FAIL(error, SM_EIO, "refused");
    SMI_TRY(smi_table_new(table, ROWS, 1, error));
    for (size_t i = 0; i < ROWS; i++)
        smi_record_values(table->record, 0)[i] = (double)i + number;
    return SM_OK;
}

static bool ends_as_it_should(int number)
{
    const sm_read_options options = sm_read_defaults();
    smi_table table = {.file_name = "rows", .options = &options};
    const sm_status status = smi_read_guarded(count_rows, &number, 0, &table, NULL);
    const sm_status expected[] = {[SUCCEED] = SM_OK, [REFUSE] = SM_EIO, [CRASH] = SM_EDATA};
    bool right = status == expected[number % 3];
    for (size_t i = 0; right && status == SM_OK && i < ROWS; i++)
        right = smi_record_values(table.record, 0)[i] == (double)i + number;
    sm_record_free(table.record);
    return right;
}

static void notice(int number)
{
    (void)number;
}

TEST(threads_get_their_own_outcomes_whatever_is_done_with_sigchld)
{
    void (*const handlers[])(int) = {SIG_IGN, notice, SIG_DFL};
    for (size_t h = 0; h < SMI_COUNT(handlers); h++) {
        /* Without SA_RESTART, the handler interrupts reads. */
        const struct sigaction action = {.sa_handler = handlers[h]};
        assert_int_equal(sigaction(SIGCHLD, &action, NULL), 0);
        int right = 0;
#pragma omp parallel for num_threads(THREADS) reduction(+ : right)
        for (int number = 0; number < READS; number++)
            right += ends_as_it_should(number);
        assert_int_equal(right, READS);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_get_their_own_outcomes_whatever_is_done_with_sigchld),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
