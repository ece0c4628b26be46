/* Tables of cables and frequencies, and of damping against amplitude. */
#include "tests/fuzz/input.h"

#include "report/measured.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    const sm_cable common = sm_cable_defaults();
    sm_error error;
    smi_measured measured;
    smi_read_measured(path, &common, &measured, &error);
    smi_measured_clear(&measured);

    sm_damping_law *law = NULL;
    sm_read_damping_law(path, &law, &error);
    sm_damping_law_free(law);
    return 0;
}
