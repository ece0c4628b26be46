/* Passes over a record's samples, a block at a time. */
#include "core/base.h"
#include "core/record.h"

#include <math.h>

#define BLOCK 1024

static size_t read_block(const sm_record *record, size_t channel, size_t first, double out[BLOCK])
{
    const size_t count = smi_min(BLOCK, record->samples - first);
    sm_record_read(record, channel, first, count, out);
    return count;
}

/* The mean of a block less `origin`, and its squares about that. Widens the extremes to hold it. */
SMI_VECTORISED static double summarise(const double *block, size_t count, double origin,
                                       double *squares, sm_statistics *extremes)
{
    double least = extremes->min;
    double most = extremes->max;
    double sum = 0.0;
#pragma omp simd reduction(min : least) reduction(max : most) reduction(+ : sum)
    for (size_t i = 0; i < count; i++) {
        least = block[i] < least ? block[i] : least;
        most = block[i] > most ? block[i] : most;
        sum += block[i] - origin;
    }
    const double mean = sum / (double)count;
    double own = 0.0;
#pragma omp simd reduction(+ : own)
    for (size_t i = 0; i < count; i++)
        own += (block[i] - origin - mean) * (block[i] - origin - mean);
    *squares += own;
    extremes->min = least;
    extremes->max = most;
    return mean;
}

sm_statistics sm_record_statistics(const sm_record *record, size_t channel)
{
    /* Blocks are merged as Chan, Golub and LeVeque (1979) do, so an offset costs no digits. */
    double block[BLOCK];
    double origin = 0.0;
    double mean = 0.0;
    double squares = 0.0;
    sm_record_read(record, channel, 0, 1, &origin);
    sm_statistics result = {.min = origin, .max = origin};
    for (size_t first = 0; first < record->samples; first += BLOCK) {
        const size_t count = read_block(record, channel, first, block);
        const double block_mean = summarise(block, count, origin, &squares, &result);
        const double share = (double)count / (double)(first + count);
        squares += (block_mean - mean) * (block_mean - mean) * (double)first * share;
        mean += (block_mean - mean) * share;
    }
    result.mean = origin + mean;
    result.std = sqrt(squares / (double)record->samples);
    return result;
}

sm_statistics smi_stretch_statistics(const sm_record *record, size_t channel, size_t first,
                                     size_t count)
{
    smi_channel own = record->channels[channel];
    sm_record view = {.samples = record->samples, .channel_count = 1, .channels = &own};
    smi_record_crop(&view, first, count);
    return sm_record_statistics(&view, 0);
}

bool smi_channel_varies(const sm_record *record, size_t channel)
{
    double block[BLOCK];
    double value = 0.0;
    sm_record_read(record, channel, 0, 1, &value);
    for (size_t first = 0; first < record->samples; first += BLOCK) {
        const size_t count = read_block(record, channel, first, block);
        for (size_t i = 0; i < count; i++)
            if (block[i] != value)
                return true;
    }
    return false;
}

sm_status smi_record_check_varies(const sm_record *record, sm_error *error)
{
    for (size_t c = 0; c < record->channel_count; c++)
        if (!smi_channel_varies(record, c))
            return SMI_FAIL(error, SM_EDATA, "channel \"%s\" is constant (always %g); %s",
                            record->channels[c].name, sm_record_statistics(record, c).min,
                            record->channel_count > 1 ? "leave it out with --channels"
                                                      : "there is no vibration to analyse");
    return SM_OK;
}
