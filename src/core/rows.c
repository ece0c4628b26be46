#include "core/rows.h"

#include "core/base.h"

#include <string.h>

/* Of interleaved channels, so many instants stay in the first cache while each is picked out. */
#define TILE 64
#define DOUBLES_TILE 16
#define AHEAD 64 /* instants: how far fetching from memory runs before the work */
#define LINE (SMI_ALIGNMENT / sizeof(double))
#define SUMS 32 /* side by side, so that no addition waits for the one before */

void sm_record_read(const sm_record *record, size_t channel, size_t first, size_t count,
                    double *out)
{
    const smi_channel *own = &record->channels[channel];
    const double slope = own->slope;
    const double offset = own->offset;
    smi_samples_read(own->samples, first, count, out);
    if (slope != 1.0 || offset != 0.0)
        for (size_t i = 0; i < count; i++)
            out[i] = slope * out[i] + offset;
}

/* Whether the samples of one instant lie together, as in a C array of samples × channels. */
static bool is_interleaved(const sm_record *record)
{
    const smi_samples *first = &record->channels[0].samples;
    const uintptr_t a = (uintptr_t)first->first;
    const uintptr_t b = (uintptr_t)record->channels[record->channel_count - 1].samples.first;
    return a != b && (a < b ? b - a : a - b) < first->stride;
}

static bool is_plain_doubles(const sm_record *record)
{
    bool plain = true;
    for (const smi_channel *own = record->channels; own < record->channels + record->channel_count;
         own++)
        plain = plain && own->samples.type == SMI_FLOAT64 && !own->samples.swapped &&
                own->slope == 1.0 && own->offset == 0.0;
    return plain;
}

/* Channel by channel, it fetches its share of a tile to come, and the place where that will go. */
static SMI_INLINE void pick_out(const sm_record *record, bool doubles, size_t first, size_t count,
                                double *out, size_t row_size)
{
    const smi_samples leader = record->channels[0].samples;
    const size_t tile = doubles ? DOUBLES_TILE : TILE;
    const size_t share = smi_min(leader.stride / record->channel_count, SMI_ALIGNMENT) * tile;
    for (size_t done = 0; done < count; done += tile) {
        const bool more = done + AHEAD + tile < count;
        const unsigned char *ahead =
            leader.first + (first + done + (more ? AHEAD : 0)) * leader.stride;
        for (size_t c = 0; c < record->channel_count; c++) {
            const smi_samples own = record->channels[c].samples;
            double *row = out + c * row_size + done;
            for (size_t i = 0; more && i < share; i += SMI_ALIGNMENT)
                SMI_PREFETCH(ahead + c * share + i);
            for (size_t i = 0; more && i < tile; i += LINE)
                SMI_PREFETCH(row + AHEAD + i);
            if (!doubles || done + tile > count) {
                sm_record_read(record, c, first + done, smi_min(tile, count - done), row);
                continue;
            }
            const unsigned char *bytes = own.first + (first + done) * own.stride;
#pragma omp simd
            for (size_t i = 0; i < DOUBLES_TILE; i++)
                memcpy(row + i, bytes + i * own.stride, sizeof(double));
        }
    }
}

SMI_VECTORISED static void pick_out_doubles(const sm_record *record, size_t first, size_t count,
                                            double *out, size_t row_size)
{
    pick_out(record, true, first, count, out, row_size);
}

void smi_record_read_rows(const sm_record *record, size_t first, size_t count, double *out,
                          size_t row_size)
{
    if (!is_interleaved(record))
        for (size_t c = 0; c < record->channel_count; c++)
            sm_record_read(record, c, first, count, out + c * row_size);
    else if (is_plain_doubles(record))
        pick_out_doubles(record, first, count, out, row_size);
    else
        pick_out(record, false, first, count, out, row_size);
}

SMI_VECTORISED static double sum_of(const double *values, size_t count)
{
    double sums[SUMS] = {0};
    size_t i = 0;
    for (; i + SUMS <= count; i += SUMS)
#pragma GCC unroll 32
        for (size_t k = 0; k < SUMS; k++)
            sums[k] += values[i + k];
    double sum = 0.0;
    for (; i < count; i++)
        sum += values[i];
    for (size_t k = 0; k < SUMS; k++)
        sum += sums[k];
    return sum;
}

double smi_mean(const double *values, size_t count)
{
    return sum_of(values, count) / (double)count;
}
