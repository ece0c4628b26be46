/* Records in text, plain or compressed. */
#include "tests/fuzz/input.h"

#include "tests/io/digest.h"

#include <stdlib.h>

/* Lines that end in CR alone are never read quickly, and must give the same. */
static void compare_with_plain(const uint8_t *data, size_t size, const sm_read_options *options)
{
    uint8_t plain[4096];
    if (size == 0 || size > sizeof plain || options->encoding || data[0] == 0x1f || data[0] >= 0xf0)
        return;
    for (size_t i = 0; i < size; i++) {
        if (data[i] == '\r' || data[i] == '\0')
            return;
        plain[i] = data[i] == '\n' ? '\r' : data[i];
    }
    bool read = false;
    const uint64_t digest = digest_reading(fuzz_file(data, size), options, &read);
    if (digest != digest_reading(fuzz_file(plain, size), options, &read))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sm_read_options options = sm_read_defaults();
    /* The size picks the options, so that a seed is a plain file. */
    options.sample_rate_hz = size % 5 == 1 ? 10.0 : 0.0;
    options.gaps = (sm_gaps)(size % 4);
    options.start_clock = size % 7 == 1 ? "07:04:58" : NULL;
    options.end_clock = size % 11 == 1 ? "2021-06-14T05:04:59Z" : NULL;
    options.start_s = size % 13 == 1 ? 0.5 : options.start_s;
    options.channels = size % 17 == 1 ? "2,a" : NULL;
    options.time_column = size % 19 == 1 ? "2" : size % 19 == 2 ? "none" : NULL;
    options.date_order = (sm_date_order)(size % 23 < 4 ? size % 23 : 0);
    options.decimal = size % 29 == 1 ? ',' : '\0';
    options.encoding = size % 31 == 1 ? "UTF-16" : NULL;
    options.skip_lines = size % 37 == 1;
    fuzz_read_record(fuzz_file(data, size), &options);
    compare_with_plain(data, size, &options);
    return 0;
}
