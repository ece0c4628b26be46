/* The layout is that of MathWorks' "MAT-File Format". */
#include "io/formats/mat_check.h"

#include "core/base.h"
#include "io/formats/binary.h"

#include <stdint.h>
#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

#define HEADER_SIZE 128
#define TAG_SIZE 8
#define V4_HEADER_SIZE 20
#define MOST_PACKING 1032 /* of deflate */

enum {
    TYPE_MATRIX = 14,
    TYPE_COMPRESSED = 15,
    CLASS_CELL = 1,
    CLASS_STRUCT = 2,
    CLASS_DOUBLE = 6,
    CLASS_UINT64 = 15
};

typedef struct {
    uint32_t type;
    smi_text data;
} element;

static uint32_t word_at(const char *at, bool big_endian)
{
    uint32_t word = 0;
    for (size_t i = 0; i < 4; i++)
        word = word << 8 | (unsigned char)at[big_endian ? i : 3 - i];
    return word;
}

/* Takes the next element off `rest`. False if it does not fit. */
static bool take(smi_text *rest, bool big_endian, element *out)
{
    if (smi_text_size(*rest) < TAG_SIZE)
        return false;
    const uint32_t first = word_at(rest->begin, big_endian);
    const bool small = first >> 16 != 0; /* its size and data share the tag */
    const size_t size = small ? first >> 16 : word_at(rest->begin + 4, big_endian);
    if (size > (small ? 4 : smi_text_size(*rest) - TAG_SIZE))
        return false;
    const char *data = rest->begin + (small ? 4 : TAG_SIZE);
    *out = (element){first & 0xffff, {data, data + size}};
    const size_t padded = small ? 0 : first == TYPE_COMPRESSED ? size : (size + 7) / 8 * 8;
    rest->begin += smi_min(TAG_SIZE + padded, smi_text_size(*rest));
    return true;
}

/* The product of the dimensions, held just above what any element can contain. */
static uint64_t count_items(smi_text dimensions, bool big_endian)
{
    uint64_t count = 1;
    for (; smi_text_size(dimensions) >= 4; dimensions.begin += 4) {
        count *= word_at(dimensions.begin, big_endian);
        count = count > UINT32_MAX ? UINT32_MAX : count;
    }
    return count;
}

static bool holds_numbers(element values, uint64_t count)
{
    static const size_t sizes[] = {0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    return values.type < SMI_COUNT(sizes) && (count == 0 || sizes[values.type] > 0) &&
           smi_text_size(values.data) == count * sizes[values.type];
}

/* Checks a matrix's own elements, and leaves `rest` at the `*members` matrices inside it. */
static bool open_matrix(smi_text *rest, bool big_endian, uint64_t *members)
{
    element flags;
    element dimensions;
    element own;
    *members = 0;
    if (rest->begin == rest->end)
        return true;
    if (!take(rest, big_endian, &flags) || smi_text_size(flags.data) != 8)
        return false;
    const uint32_t class = word_at(flags.data.begin, big_endian) & 0xff;
    const bool numeric = class >= CLASS_DOUBLE && class <= CLASS_UINT64;
    if (!numeric && class != CLASS_CELL && class != CLASS_STRUCT)
        return true;
    if (!take(rest, big_endian, &dimensions) || !take(rest, big_endian, &own))
        return false;
    const uint64_t count = count_items(dimensions.data, big_endian);
    if (numeric)
        return take(rest, big_endian, &own) ? holds_numbers(own, count) : count == 0;
    *members = count;
    if (class == CLASS_CELL)
        return true;
    element names;
    if (!take(rest, big_endian, &own) || smi_text_size(own.data) != 4 ||
        !take(rest, big_endian, &names))
        return false;
    const uint32_t name_size = word_at(own.data.begin, big_endian);
    *members = name_size > 0 ? count * (smi_text_size(names.data) / name_size) : 0;
    return true;
}

static sm_status damaged(sm_error *error)
{
    return SMI_FAIL(error, SM_EDATA, "is damaged: a variable's sizes do not match its data");
}

static sm_status check_matrix(element matrix, bool big_endian, sm_error *error)
{
    struct {
        smi_text rest;
        uint64_t members;
    } open[SMI_MAT_DEEPEST];
    size_t depth = 0;
    for (;;) {
        if (depth == SMI_MAT_DEEPEST)
            return SMI_FAIL(error, SM_EDATA, "nests structs or cells past the limit of %d levels",
                            SMI_MAT_DEEPEST);
        open[depth].rest = matrix.data;
        if (matrix.type != TYPE_MATRIX ||
            !open_matrix(&open[depth].rest, big_endian, &open[depth].members))
            return damaged(error);
        while (open[depth].members == 0)
            if (depth-- == 0)
                return SM_OK;
        open[depth].members--;
        if (!take(&open[depth++].rest, big_endian, &matrix))
            return damaged(error);
    }
}

/* The matrix's tag, unpacked first, says how much follows. */
static sm_status unpack(z_stream *stream, bool big_endian, char **bytes, element *matrix,
                        sm_error *error)
{
    const size_t most = (size_t)stream->avail_in * MOST_PACKING;
    char tag[TAG_SIZE] = {0};
    stream->next_out = (Bytef *)tag;
    stream->avail_out = sizeof tag;
    inflate(stream, Z_NO_FLUSH);
    stream->next_out = NULL;
    const uint32_t size = word_at(tag + 4, big_endian);
    if (stream->avail_out != 0 || size > most || size > UINT32_MAX - TAG_SIZE)
        return damaged(error);
    *bytes = smi_alloc((size_t)size + TAG_SIZE, 1);
    if (!*bytes)
        return SMI_FAIL(error, SM_ENOMEM, "has a variable of %zu bytes: out of memory",
                        (size_t)size);
    stream->next_out = (Bytef *)*bytes;
    stream->avail_out = size + TAG_SIZE; /* some writers pad */
    if (inflate(stream, Z_FINISH) != Z_STREAM_END)
        return SMI_FAIL(error, SM_EDATA, "is damaged: a compressed variable fails its checksum");
    *matrix = (element){word_at(tag, big_endian),
                        {*bytes, *bytes + smi_min(size, stream->total_out - TAG_SIZE)}};
    return SM_OK;
}

static sm_status check_compressed(smi_text packed, bool big_endian, sm_error *error)
{
    z_stream stream = {.next_in = (const Bytef *)packed.begin,
                       .avail_in = (uInt)smi_text_size(packed)};
    if (inflateInit(&stream) != Z_OK)
        return SMI_FAIL(error, SM_ENOMEM, "cannot be unpacked: out of memory");
    char *bytes = NULL;
    element matrix;
    sm_status status = unpack(&stream, big_endian, &bytes, &matrix, error);
    if (status == SM_OK)
        status = check_matrix(matrix, big_endian, error);
    inflateEnd(&stream);
    free(bytes);
    return status;
}

/* Version 4 has no signature, only five words before each name. Gives the variable's size, or 0. */
static double v4_size(smi_text bytes)
{
    static const double sizes[] = {8, 4, 4, 2, 2, 1};
    if (smi_text_size(bytes) < V4_HEADER_SIZE)
        return 0.0;
    const bool big_endian = word_at(bytes.begin, true) / 1000 == 1;
    const uint32_t type = word_at(bytes.begin, big_endian) - (big_endian ? 1000 : 0);
    const uint32_t imaginary = word_at(bytes.begin + 12, big_endian);
    const uint32_t name_size = word_at(bytes.begin + 16, big_endian);
    if (type / 10 >= SMI_COUNT(sizes) || type % 10 > 2 || imaginary > 1 || name_size < 2 ||
        name_size > 256 || !smi_bytes_at(bytes, V4_HEADER_SIZE + name_size - 1, "", 1) ||
        !smi_is_letter(bytes.begin[V4_HEADER_SIZE]))
        return 0.0;
    return V4_HEADER_SIZE + name_size +
           sizes[type / 10] * (1 + imaginary) * word_at(bytes.begin + 4, big_endian) *
               word_at(bytes.begin + 8, big_endian);
}

static bool has_header(smi_text bytes)
{
    return smi_bytes_at(bytes, 124, "\0\1IM", 4) || smi_bytes_at(bytes, 124, "\0\2IM", 4) ||
           smi_bytes_at(bytes, 124, "\1\0MI", 4) ||
           smi_bytes_at(bytes, 0, "MATLAB 5.0 MAT-file", 19) ||
           smi_bytes_at(bytes, 0, "MATLAB 7.3 MAT-file", 19);
}

bool smi_is_mat(smi_text bytes)
{
    return has_header(bytes) || v4_size(bytes) > 0.0;
}

static sm_status cut_off(size_t variables, sm_error *error)
{
    return SMI_FAIL(error, SM_EDATA, "is cut off in its variable number %zu", variables + 1);
}

static sm_status check_v4(smi_text rest, size_t *variables, sm_error *error)
{
    for (; rest.begin < rest.end; ++*variables) {
        const double size = v4_size(rest);
        if (size == 0.0 || size > (double)smi_text_size(rest))
            return cut_off(*variables, error);
        rest.begin += (size_t)size;
    }
    return SM_OK;
}

sm_status smi_mat_check(smi_text bytes, size_t *variables, sm_error *error)
{
    *variables = 0;
    if (!has_header(bytes))
        return check_v4(bytes, variables, error);
    if (smi_text_size(bytes) < HEADER_SIZE)
        return SMI_FAIL(error, SM_EDATA, "is cut off in its header");
    const bool big_endian = smi_bytes_at(bytes, 126, "MI", 2);
    if (bytes.begin[big_endian ? 124 : 125] == 2)
        return SM_OK;
    for (bytes.begin += HEADER_SIZE; bytes.begin < bytes.end; ++*variables) {
        element variable;
        if (!take(&bytes, big_endian, &variable))
            return cut_off(*variables, error);
        SMI_TRY(variable.type == TYPE_COMPRESSED
                    ? check_compressed(variable.data, big_endian, error)
                    : check_matrix(variable, big_endian, error));
    }
    return SM_OK;
}
