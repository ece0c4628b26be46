/* Unpacking gzip (RFC 1952), by zlib. */
#include "io/input.h"

#include "core/base.h"

#define ZLIB_CONST
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define STEP ((size_t)1 << 18)
#define GZIP_WINDOW (MAX_WBITS + 16)

/* Measurements pack to a third or a tenth. A large file that packs far better is refused early. */
#define MOST_GROWTH 200
#define ALWAYS_ALLOWED ((size_t)64 << 20)

bool smi_is_gzip(const smi_storage *storage)
{
    return storage->size >= 2 && memcmp(storage->bytes, "\x1f\x8b", 2) == 0;
}

static bool is_padding(const unsigned char *at, const unsigned char *end)
{
    while (at < end && *at == 0)
        at++;
    return at == end;
}

static sm_status check_size(size_t size, size_t packed_size, size_t most, sm_error *error)
{
    if (size > most)
        return SMI_FAIL(error, SM_EDATA, "unpacks to more than the limit of %zu MiB", most >> 20);
    if (size > ALWAYS_ALLOWED && size / MOST_GROWTH > packed_size)
        return SMI_FAIL(error, SM_EDATA,
                        "unpacks to more than the limit of %d times its size; if it is a record, "
                        "unpack it with gzip -d",
                        MOST_GROWTH);
    return SM_OK;
}

static sm_status unpack(z_stream *stream, const smi_storage *packed, size_t most, smi_storage *out,
                        sm_error *error)
{
    const unsigned char *const end = (const unsigned char *)packed->bytes + packed->size;
    size_t capacity = 0;
    stream->next_in = packed->bytes;
    for (;;) {
        unsigned char *bytes = smi_grow(out->bytes, &capacity, out->size + STEP, 1);
        if (!bytes)
            return SMI_FAIL(error, SM_ENOMEM, "cannot be unpacked: out of memory");
        out->bytes = bytes;
        stream->next_out = bytes + out->size;
        stream->avail_out = (uInt)STEP;
        stream->avail_in = (uInt)smi_min((size_t)(end - stream->next_in), STEP);
        const int outcome = inflate(stream, Z_NO_FLUSH);
        out->size += STEP - stream->avail_out;
        SMI_TRY(check_size(out->size, packed->size, most, error));
        if (outcome == Z_STREAM_END && is_padding(stream->next_in, end))
            return SM_OK;
        if (outcome == Z_STREAM_END)
            inflateReset(stream);
        else if (outcome == Z_MEM_ERROR)
            return SMI_FAIL(error, SM_ENOMEM, "cannot be unpacked: out of memory");
        else if (outcome != Z_OK)
            return SMI_FAIL(error, SM_EDATA,
                            "is a gzip file that is %s; copy it again, or pipe in what gzip -dc "
                            "can save of it",
                            outcome == Z_BUF_ERROR ? "cut off" : "damaged");
    }
}

sm_status smi_gunzip(smi_storage *storage, size_t most, const char *name, sm_error *error)
{
    z_stream stream = {0};
    if (inflateInit2(&stream, GZIP_WINDOW) != Z_OK)
        return SMI_NO_MEMORY(error);
    smi_storage plain = {0};
    const sm_status status = unpack(&stream, storage, most, &plain, error);
    inflateEnd(&stream);
    if (status == SM_OK) {
        smi_storage_release(storage);
        *storage = plain;
    } else {
        free(plain.bytes);
        smi_prefix_error(error, "%s ", name);
    }
    return status;
}
