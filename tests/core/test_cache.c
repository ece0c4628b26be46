/* A record's cache changes no result. */
#include "tests/support.h"

#include "core/cache.h"

TEST(every_ambient_method_gives_the_same_bits_with_a_cache_that_others_have_filled)
{
    sm_record *record = ambient_record(600.0);
    smi_cache cache;
    const sm_record *shared = smi_cache_open(record, &cache);
    for (int round = 0; round < 2; round++)
        for (size_t i = 0; sm_method_at(i); i++) {
            sm_modes *alone = NULL;
            sm_modes *together = NULL;
            if (!sm_method_at(i)->ambient)
                continue;
            assert_ok(sm_method_at(i)->estimate(record, NULL, &alone, &test_error));
            assert_ok(sm_method_at(i)->estimate(shared, NULL, &together, &test_error));
            assert_int_equal(together->count, alone->count);
            for (size_t m = 0; m < alone->count; m++)
                assert_near(together->items[m].damping_ratio, alone->items[m].damping_ratio, 0.0);
            sm_modes_free(alone);
            sm_modes_free(together);
        }
    assert_true(cache.count > 0);
    smi_cache_close(&cache);
    sm_record_free(record);
}

TEST(a_copy_of_a_record_does_not_see_its_cache)
{
    const sm_record record = {.samples = 100};
    smi_cache cache;
    const sm_record *shared = smi_cache_open(&record, &cache);
    smi_cache_put_copy(shared, "samples", &record.samples, sizeof record.samples);
    const sm_record copy = *shared;
    assert_non_null(smi_cache_find(shared, "samples"));
    assert_null(smi_cache_find(&copy, "samples"));
    assert_null(smi_cache_find(&record, "samples"));
    smi_cache_close(&cache);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            every_ambient_method_gives_the_same_bits_with_a_cache_that_others_have_filled),
        cmocka_unit_test(a_copy_of_a_record_does_not_see_its_cache),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
