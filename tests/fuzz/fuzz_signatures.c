/* Telling binary formats apart, naming those that are not read, and checking a MAT file's sizes. */
#include "tests/fuzz/copy.h"

#include "io/formats/binary.h"
#include "io/formats/mat_check.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const smi_text bytes = {(const char *)data, (const char *)data + size};
    const sm_read_options options = sm_read_defaults();
    smi_npy_format.recognises(bytes);
    smi_uff_format.recognises(bytes);
    smi_wav_format.recognises(bytes);
    if (smi_foreign_format.recognises(bytes))
        fuzz_read_copy(&smi_foreign_format, data, size, &options);
    size_t variables = 0;
    sm_error error = {0};
    if (smi_mat_format.recognises(bytes) && smi_mat_check(bytes, &variables, &error) != SM_OK &&
        !*error.message)
        abort();
    return 0;
}
