/* Reading NumPy's .npy format, versions 1 to 3 (numpy.lib.format). The samples stay in the file. */
#include "core/base.h"
#include "io/formats/binary.h"
#include "io/input.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#define MAGIC "\x93NUMPY"
#define MAGIC_SIZE 6
#define LONGEST_HEADER (1 << 20) /* NumPy itself stops at 10000 bytes */

typedef struct {
    smi_samples samples;
    size_t item_size;
    bool fortran_order;
    size_t shape[2];
} npy_header;

static bool recognises(smi_text bytes)
{
    return smi_bytes_at(bytes, 0, MAGIC, MAGIC_SIZE);
}

/* What follows `word` in the text; empty if it is not there. */
static smi_text after(smi_text text, const char *word)
{
    for (; text.begin < text.end; text.begin++)
        if (smi_text_starts(text, word))
            return (smi_text){text.begin + strlen(word), text.end};
    return text;
}

static smi_text value_of(smi_text dictionary, const char *key)
{
    return smi_text_trim(after(after(dictionary, key), ":"));
}

static bool parse_type(smi_text value, npy_header *header)
{
    static const struct {
        const char *code;
        smi_sample_type type;
        size_t size;
    } types[] = {{"f8", SMI_FLOAT64, 8},
                 {"f4", SMI_FLOAT32, 4},
                 {"f2", SMI_FLOAT16, 2},
                 {"f12", SMI_FLOAT80_IN_96, 12},
                 {"f16", SMI_FLOAT80_IN_128, 16},
                 {"i1", SMI_INT8, 1},
                 {"i2", SMI_INT16, 2},
                 {"i4", SMI_INT32, 4},
                 {"i8", SMI_INT64, 8},
                 {"u1", SMI_UINT8, 1},
                 {"u2", SMI_UINT16, 2},
                 {"u4", SMI_UINT32, 4},
                 {"u8", SMI_UINT64, 8},
                 {"b1", SMI_UINT8, 1}};
    /* A quote, the byte order, the code and a quote. */
    for (size_t i = 0; i < SMI_COUNT(types); i++) {
        const size_t size = strlen(types[i].code);
        if (smi_bytes_at(value, 2, types[i].code, size) &&
            smi_bytes_at(value, 2 + size, value.begin, 1)) {
            header->samples.type = types[i].type;
            header->samples.swapped = value.begin[1] == (smi_is_little_endian() ? '>' : '<');
            header->item_size = types[i].size;
            return true;
        }
    }
    return false;
}

static sm_status refuse_type(smi_text value, const char *name, sm_error *error)
{
    return SMI_FAIL(error, SM_EDATA, "%s does not hold plain integers or floats%s", name,
                    smi_text_starts(value, "[")
                        ? " but named fields; save numpy.column_stack() of them"
                    : smi_bytes_at(value, 2, "c", 1)
                        ? " but complex numbers; astype(float) keeps their real part"
                        : "; save it after astype(float)");
}

/*
 * "f16" is the long double of the machine that wrote the file: 80 bits on x86, and 128 on ARM. Read
 * the wrong way, hardly any value is of a size that could be measured.
 */
static smi_sample_type long_double_type(smi_samples samples, size_t count)
{
    static const smi_sample_type types[] = {SMI_FLOAT80_IN_128, SMI_FLOAT128};
    size_t votes[2] = {0};
    size_t zeros[2] = {0};
    samples.stride = 16;
    for (size_t t = 0; t < 2; t++)
        for (size_t i = 0; i < count; i += 1 + count / 1024) {
            double value = 0.0;
            samples.type = types[t];
            smi_samples_read(samples, i, 1, &value);
            votes[t] += fabs(value) > 1.0 / SMI_LARGEST_SAMPLE && fabs(value) < SMI_LARGEST_SAMPLE;
            zeros[t] += value == 0.0;
        }
    /* The six bytes that pad 80 bits hold anything, and may make a zero look like a value. */
    return types[votes[0] > 0 ? votes[1] + zeros[1] > votes[0] + zeros[0] : votes[1] > 0];
}

/* Axes of length 1 are dropped; at most two others may remain. */
static bool parse_shape(smi_text value, npy_header *header)
{
    size_t axes = 0;
    header->shape[0] = header->shape[1] = 1;
    if (!smi_text_starts(value, "("))
        return false;
    for (const char *at = value.begin + 1; at < value.end;) {
        if (*at == ')')
            return true;
        if (!smi_is_digit(*at)) {
            if (!strchr(", L", *at++))
                return false;
            continue;
        }
        size_t length = 0;
        for (; at < value.end && smi_is_digit(*at); at++)
            length = length < SIZE_MAX / 16 ? 10 * length + (size_t)(*at - '0') : length;
        if (length != 1 && axes == 2)
            return false;
        if (length != 1)
            header->shape[axes++] = length;
    }
    return false;
}

/* Splits the file into its header's dictionary and its data. */
static bool split(smi_text bytes, smi_text *dictionary, smi_text *data)
{
    if (smi_text_size(bytes) < MAGIC_SIZE + 6)
        return false;
    const unsigned char *version = (const unsigned char *)bytes.begin + MAGIC_SIZE;
    const size_t width = version[0] == 1 ? 2 : 4;
    size_t length = 0;
    for (size_t i = width; i-- > 0;)
        length = length << 8 | version[2 + i];
    bytes.begin += MAGIC_SIZE + 2 + width;
    if (version[0] < 1 || version[0] > 3 || length > smi_min(smi_text_size(bytes), LONGEST_HEADER))
        return false;
    *dictionary = (smi_text){bytes.begin, bytes.begin + length};
    *data = (smi_text){dictionary->end, bytes.end};
    return true;
}

static sm_status read_npy(smi_storage *file, smi_table *table, sm_error *error)
{
    smi_text dictionary;
    smi_text data;
    npy_header header = {0};
    if (!split(smi_storage_text(file), &dictionary, &data))
        return SMI_FAIL(error, SM_EDATA, "%s: the .npy header is damaged or cut off",
                        table->file_name);
    if (!parse_type(value_of(dictionary, "descr"), &header))
        return refuse_type(value_of(dictionary, "descr"), table->file_name, error);
    if (!parse_shape(value_of(dictionary, "shape"), &header))
        return SMI_FAIL(error, SM_EDATA, "%s must have one or two axes: samples and channels",
                        table->file_name);
    header.fortran_order = smi_text_starts(value_of(dictionary, "fortran_order"), "True");
    const size_t *shape = header.shape;
    if (shape[0] == 0 || shape[1] == 0)
        return SMI_FAIL(error, SM_EDATA, "%s holds no samples", table->file_name);
    if (shape[0] > smi_text_size(data) / header.item_size / shape[1])
        return SMI_FAIL(
            error, SM_EDATA, "%s is cut off: its header promises %zu × %zu values but %zu follow",
            table->file_name, shape[0], shape[1], smi_text_size(data) / header.item_size);

    const size_t strides[2] = {header.item_size * (header.fortran_order ? 1 : shape[1]),
                               header.item_size * (header.fortran_order ? shape[0] : 1)};
    const size_t time_axis = shape[1] > shape[0];
    const bool synthetic = after(dictionary, SMI_SYNTHETIC_MARK).begin != dictionary.end;
    header.samples.first = (const unsigned char *)data.begin;
    if (header.item_size == 16)
        header.samples.type = long_double_type(header.samples, shape[0] * shape[1]);
    header.samples.stride = strides[time_axis];
    SMI_TRY(smi_table_from_matrix(table, file, header.samples, strides[!time_axis],
                                  shape[time_axis], shape[!time_axis], error));
    table->record->synthetic = synthetic;
    if (time_axis == 1)
        smi_warn(&table->record->warnings,
                 "the array is %zu × %zu, so its rows are taken as channels", shape[0], shape[1]);
    return SM_OK;
}

const smi_format smi_npy_format = {recognises, read_npy};
