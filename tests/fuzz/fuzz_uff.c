/* Universal Files, in ASCII and binary. */
#include "tests/fuzz/copy.h"

#include "io/formats/binary.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const variables[] = {NULL, NULL, "1", "2-3,sway"};
    if (!smi_uff_format.recognises((smi_text){(const char *)data, (const char *)data + size}))
        return 0;
    sm_read_options options = sm_read_defaults();
    options.variable = variables[size % 4];
    fuzz_read_copy(&smi_uff_format, data, size, &options);
    fuzz_read_record(fuzz_file(data, size), &options);
    return 0;
}
