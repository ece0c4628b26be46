#include "core/samples.h"

#include "core/base.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

smi_samples smi_samples_of(const double *first, size_t step)
{
    return (smi_samples){(const unsigned char *)first, step * sizeof *first, SMI_FLOAT64, false};
}

bool smi_is_little_endian(void)
{
    const uint16_t one = 1;
    return *(const unsigned char *)&one == 1;
}

static inline void load(void *value, const unsigned char *bytes, size_t size, bool swapped)
{
    if (!swapped) {
        memcpy(value, bytes, size);
        return;
    }
    for (size_t i = 0; i < size; i++)
        ((unsigned char *)value)[i] = bytes[size - 1 - i];
}

/* `count` bytes, from the `first` least significant on, of a number of `size` bytes. */
static uint64_t part(const unsigned char *bytes, size_t size, bool swapped, size_t first,
                     size_t count)
{
    const bool little = smi_is_little_endian() != swapped;
    uint64_t value = 0;
    for (size_t i = first + count; i-- > first;)
        value = value << 8 | bytes[little ? i : size - 1 - i];
    return value;
}

static double from_float16(const unsigned char *bytes, bool swapped)
{
    const uint64_t bits = part(bytes, 2, swapped, 0, 2);
    const int exponent = (int)(bits >> 10 & 0x1f);
    const double fraction = (double)(bits & 0x3ff);
    const double size = exponent == 0x1f ? (fraction > 0.0 ? (double)NAN : HUGE_VAL)
                        : exponent == 0  ? ldexp(fraction, -24)
                                         : ldexp(1024.0 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

/* Both long formats have a sign and 15 bits of exponent above a significand. */
static double from_long(uint64_t head, uint64_t significand)
{
    const int exponent = (int)(head & 0x7fff);
    const double size = exponent == 0x7fff ? (significand << 1 ? (double)NAN : HUGE_VAL)
                                           : ldexp((double)significand, exponent - 16383 - 63);
    return head >> 15 ? -size : size;
}

static double from_float80(const unsigned char *bytes, size_t size, bool swapped)
{
    return from_long(part(bytes, size, swapped, 8, 2), part(bytes, size, swapped, 0, 8));
}

/* Its leading 1 is not stored. What has none is far too small for a double, and comes out as 0. */
static double from_float128(const unsigned char *bytes, bool swapped)
{
    return from_long(part(bytes, 16, swapped, 14, 2),
                     (uint64_t)1 << 63 | part(bytes, 16, swapped, 6, 8) >> 1);
}

#define DECODE_AS(tag, expression)                                                                 \
    case tag:                                                                                      \
        for (size_t i = 0; i < count; i++)                                                         \
            out[i] = expression;                                                                   \
        break

#define READ_AS(tag, type)                                                                         \
    case tag:                                                                                      \
        _Pragma("omp simd") for (size_t i = 0; i < count; i++)                                     \
        {                                                                                          \
            type value;                                                                            \
            load(&value, bytes + i * samples.stride, sizeof value, samples.swapped);               \
            out[i] = (double)value;                                                                \
        }                                                                                          \
        break

static SMI_INLINE void convert(smi_samples samples, size_t count, double *out)
{
    const unsigned char *bytes = samples.first;
    switch (samples.type) {
        /* NOLINTNEXTLINE(bugprone-branch-clone): the check does not see into OpenMP loops */
        READ_AS(SMI_FLOAT64, double);
        READ_AS(SMI_FLOAT32, float);
        READ_AS(SMI_INT8, int8_t);
        READ_AS(SMI_INT16, int16_t);
        READ_AS(SMI_INT32, int32_t);
        READ_AS(SMI_INT64, int64_t);
        READ_AS(SMI_UINT8, uint8_t);
        READ_AS(SMI_UINT16, uint16_t);
        READ_AS(SMI_UINT32, uint32_t);
        READ_AS(SMI_UINT64, uint64_t);
        DECODE_AS(SMI_FLOAT16, from_float16(bytes + i * samples.stride, samples.swapped));
        DECODE_AS(SMI_FLOAT80_IN_96, from_float80(bytes + i * samples.stride, 12, samples.swapped));
        DECODE_AS(SMI_FLOAT80_IN_128,
                  from_float80(bytes + i * samples.stride, 16, samples.swapped));
        DECODE_AS(SMI_FLOAT128, from_float128(bytes + i * samples.stride, samples.swapped));
    }
}

/* Each call is compiled with what it states as constant. */
SMI_VECTORISED static void convert_native(smi_samples samples, size_t count, double *out)
{
    const unsigned char *first = samples.first;
    if (samples.type == SMI_FLOAT64 && samples.stride == sizeof(double))
        memcpy(out, first, count * sizeof(double));
    else if (samples.type == SMI_FLOAT32 && samples.stride == sizeof(float))
        convert((smi_samples){first, sizeof(float), SMI_FLOAT32, false}, count, out);
    else
        convert((smi_samples){first, samples.stride, samples.type, false}, count, out);
}

void smi_samples_read(smi_samples samples, size_t first, size_t count, double *out)
{
    samples.first += first * samples.stride;
    if (samples.swapped)
        convert(samples, count, out);
    else
        convert_native(samples, count, out);
}
