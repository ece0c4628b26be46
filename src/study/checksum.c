/* Telling later whether an input is still the one that was analysed. CRC-32 as in gzip and PNG. */
#include "study/fingerprint.h"

#include "core/base.h"
#include "core/record.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#define BLOCK 2048

bool smi_can_read_again(const char *path)
{
    struct stat about;
    return strcmp(path, "-") != 0 && stat(path, &about) == 0 && S_ISREG(about.st_mode);
}

static void add(smi_checksum *sum, const unsigned char *bytes, size_t size)
{
    sum->crc32 = crc32(sum->crc32, bytes, (uInt)size);
    sum->bytes += size;
}

sm_status smi_checksum_file(const char *path, smi_checksum *out, sm_error *error)
{
    *out = (smi_checksum){0};
    FILE *file = fopen(path, "rb");
    unsigned char block[8 * BLOCK];
    while (file && !feof(file) && !ferror(file))
        add(out, block, fread(block, 1, sizeof block, file));
    const sm_status status = file && !ferror(file) ? SM_OK
                                                   : SMI_FAIL(error, SM_EIO, "cannot read %s: %s",
                                                              path, strerror(errno));
    if (file)
        fclose(file);
    return status;
}

smi_checksum smi_checksum_samples(const sm_record *record)
{
    smi_checksum sum = {0};
    for (size_t c = 0; c < record->channel_count; c++)
        for (size_t first = 0; first < record->samples; first += BLOCK) {
            double values[BLOCK];
            unsigned char bytes[8 * BLOCK];
            const size_t count = smi_min(BLOCK, record->samples - first);
            sm_record_read(record, c, first, count, values);
            for (size_t i = 0; i < 8 * count; i++) {
                uint64_t bits = 0;
                memcpy(&bits, &values[i / 8], sizeof bits);
                bytes[i] = (unsigned char)(bits >> (8 * (i % 8)));
            }
            add(&sum, bytes, 8 * count);
        }
    return sum;
}
