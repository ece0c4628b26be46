/*
 * The search for samples that are not usable. Nearly every record has none, so blocks are first
 * screened as they lie in storage, and only a suspect one is read channel by channel.
 */
#include "core/base.h"
#include "core/record.h"

#include <math.h>
#include <string.h>

#define BLOCK 1024
#define BLOCKS_PER_TASK 32
#define SCREENED 1024 /* values at a time */

/* Whether all of `count` doubles are usable. Their bits rise with their size, and on to NaN. */
SMI_VECTORISED static bool are_usable(const unsigned char *bytes, size_t count)
{
    const double largest = SMI_LARGEST_SAMPLE;
    uint64_t limit = 0;
    uint64_t signs = 0;
    memcpy(&limit, &largest, sizeof limit);
#pragma omp simd reduction(| : signs)
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, bytes + i * sizeof bits, sizeof bits);
        signs |= limit - (bits & INT64_MAX);
    }
    return signs <= INT64_MAX;
}

static bool passes_screen(smi_samples samples, size_t first, size_t count)
{
    if (samples.type == SMI_FLOAT64 && samples.stride == sizeof(double) && !samples.swapped)
        return are_usable(samples.first + first * sizeof(double), count);
    for (size_t done = 0; done < count; done += SCREENED) {
        double values[SCREENED];
        const size_t some = smi_min(SCREENED, count - done);
        smi_samples_read(samples, first + done, some, values);
        if (!are_usable((const unsigned char *)values, some))
            return false;
    }
    return true;
}

/* Interleaved floats, as one channel that has `width` values for each instant. */
typedef struct {
    smi_samples samples;
    size_t width; /* 0 if the channels are not so, or are few among many */
    size_t spare; /* the values of the last instant that lie past the last channel */
} flat_view;

static flat_view flatten(const sm_record *record)
{
    const smi_samples model = record->channels[0].samples;
    const size_t size = model.type == SMI_FLOAT64 ? sizeof(double) : sizeof(float);
    const unsigned char *low = model.first;
    const unsigned char *high = model.first;
    bool flat = (model.type == SMI_FLOAT64 || model.type == SMI_FLOAT32) &&
                model.stride % size == 0 && model.stride / size <= 4 * record->channel_count;
    for (size_t c = 1; flat && c < record->channel_count; c++) {
        const smi_samples own = record->channels[c].samples;
        flat = own.type == model.type && own.stride == model.stride &&
               own.swapped == model.swapped &&
               (uintptr_t)own.first % size == (uintptr_t)model.first % size;
        low = (uintptr_t)own.first < (uintptr_t)low ? own.first : low;
        high = (uintptr_t)own.first > (uintptr_t)high ? own.first : high;
    }
    const size_t span = (uintptr_t)high - (uintptr_t)low + size;
    if (!flat || span > model.stride)
        return (flat_view){.width = 0};
    return (flat_view){
        {low, size, model.type, model.swapped}, model.stride / size, (model.stride - span) / size};
}

/* The place of a channel's first bad sample in a block, or `count`. */
static size_t first_bad(const sm_record *record, size_t channel, size_t first, size_t count)
{
    double block[BLOCK];
    sm_record_read(record, channel, first, count, block);
    size_t i = are_usable((const unsigned char *)block, count) ? count : 0;
    while (i < count && fabs(block[i]) <= SMI_LARGEST_SAMPLE)
        i++;
    return i;
}

/* The earliest as sample × channels + channel, or SIZE_MAX. */
static size_t search_block(const sm_record *record, flat_view flat, size_t first)
{
    const size_t count = smi_min(BLOCK, record->samples - first);
    const bool all_pass = flat.width > 0 && passes_screen(flat.samples, first * flat.width,
                                                          count * flat.width - flat.spare);
    size_t earliest = SIZE_MAX;
    for (size_t c = 0; c < record->channel_count; c++) {
        const smi_channel *own = &record->channels[c];
        if (own->slope == 1.0 && own->offset == 0.0 &&
            (all_pass || passes_screen(own->samples, first, count)))
            continue;
        const size_t bad = first_bad(record, c, first, count);
        if (bad < count)
            earliest = smi_min(earliest, (first + bad) * record->channel_count + c);
    }
    return earliest;
}

static int team_for(size_t blocks)
{
    return (int)smi_min((size_t)smi_threads(0), 1 + blocks / BLOCKS_PER_TASK);
}

/* On as many threads as OpenMP is set to, as text is read. */
bool smi_record_find_bad_sample(const sm_record *record, size_t *channel, size_t *sample)
{
    if (record->channel_count == 0)
        return false;
    const flat_view flat = flatten(record);
    const size_t blocks = smi_parts(record->samples, BLOCK);
    size_t earliest = SIZE_MAX;
#pragma omp parallel for schedule(guided, BLOCKS_PER_TASK) reduction(min                           \
                                                                     : earliest)                   \
    num_threads(team_for(blocks))
    for (size_t block = 0; block < blocks; block++)
        if (earliest / record->channel_count >= block * BLOCK)
            earliest = smi_min(earliest, search_block(record, flat, block * BLOCK));
    if (earliest == SIZE_MAX)
        return false;
    *channel = earliest % record->channel_count;
    *sample = earliest / record->channel_count;
    return true;
}
