#include "core/rows.h"

#include "core/base.h"

/* Of interleaved channels, so much stays in the first cache while one after another is picked out.
 */
#define TILE_BYTES 12288
#define FEWEST_TILE_SAMPLES 32
#define SUMS 32 /* side by side, so that no addition waits for the one before */

/* Whether the samples of one instant lie together, as in a C array of samples × channels. */
static bool is_interleaved(const sm_record *record)
{
    const smi_samples *first = &record->channels[0].samples;
    const uintptr_t a = (uintptr_t)first->first;
    const uintptr_t b = (uintptr_t)record->channels[record->channel_count - 1].samples.first;
    return a != b && (a < b ? b - a : a - b) < first->stride;
}

void smi_record_read_rows(const sm_record *record, size_t first, size_t count, double *out,
                          size_t row_size)
{
    const smi_samples leader = record->channels[0].samples;
    const size_t channels = record->channel_count;
    const bool interleaved = is_interleaved(record);
    const size_t tile =
        interleaved ? smi_max(TILE_BYTES / leader.stride / 8 * 8, FEWEST_TILE_SAMPLES) : count;
    /* While each channel is picked out, its share of the next tile is fetched from memory. */
    const size_t share = interleaved ? smi_min(tile * leader.stride / channels, TILE_BYTES) : 0;
    for (size_t done = 0; done < count; done += tile) {
        const size_t next = first + done + tile;
        const size_t ahead = next + tile < record->samples ? share : 0;
        for (size_t c = 0; c < channels; c++) {
            for (size_t i = 0; i < ahead; i += SMI_ALIGNMENT)
                SMI_PREFETCH(leader.first + next * leader.stride + c * share + i);
            sm_record_read(record, c, first + done, smi_min(tile, count - done),
                           out + c * row_size + done);
        }
    }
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
