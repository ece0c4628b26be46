/* Pairing two lists, cheapest first. */
#include "tests/support.h"

#include "numeric/pairing.h"

typedef struct {
    double costs[3][4];
    char taken[16];
} table;

static double cost(const void *context, size_t left, size_t right)
{
    return ((const table *)context)->costs[left][right];
}

static void take(void *context, size_t left, size_t right)
{
    char *end = strchr(((table *)context)->taken, '\0');
    end[0] = (char)('a' + left);
    end[1] = (char)('0' + right);
}

TEST(the_cheapest_pair_goes_first_ties_go_by_index_and_no_item_twice)
{
    table own = {{{2.0, 1.0, 5.0, NAN}, {3.0, 1.0, 0.5, HUGE_VAL}, {HUGE_VAL, 1.0, 0.7, NAN}}, ""};
    assert_ok(smi_pair_off((smi_pairing){3, 4, cost, take}, &own, &test_error));
    assert_string_equal(own.taken, "b2a1");
    assert_ok(smi_pair_off((smi_pairing){3, 0, cost, take}, &own, &test_error));
    assert_string_equal(own.taken, "b2a1");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cheapest_pair_goes_first_ties_go_by_index_and_no_item_twice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
