/* A block is taken from every channel before the next, so interleaved samples are fetched once. */
#include "oma/scan.h"

#include "core/base.h"
#include "core/cache.h"
#include "core/parallel.h"
#include "core/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK 1024
#define ROW (BLOCK + 8) /* with the sample before, and on to the next line of the cache */
#define PIECES (SMI_SCAN_PARTS + 1) /* the last holds the samples over */

/* Of the samples less the channel's first, so that an offset costs no digits. */
typedef struct {
    double count;
    double mean;
    double squares; /* about the mean */
    double min;     /* these two are of the samples themselves */
    double max;
    double step_squares;
    double least_step;
    double largest_step;
    double zero_steps;
} tally;

static const tally nothing = {.min = HUGE_VAL, .max = -HUGE_VAL, .least_step = HUGE_VAL};

/* The variances are merged as Chan, Golub and LeVeque (1979) do. */
static void merge(tally *sum, tally more)
{
    if (more.count == 0.0)
        return;
    const double share = more.count / (sum->count + more.count);
    const double shift = more.mean - sum->mean;
    sum->squares += more.squares + shift * shift * sum->count * share;
    sum->mean += shift * share;
    sum->count += more.count;
    sum->min = fmin(sum->min, more.min);
    sum->max = fmax(sum->max, more.max);
    sum->step_squares += more.step_squares;
    sum->least_step = fmin(sum->least_step, more.least_step);
    sum->largest_step = fmax(sum->largest_step, more.largest_step);
    sum->zero_steps += more.zero_steps;
}

/* x[-1] is the sample before. */
SMI_VECTORISED static tally tally_block(const double *x, size_t count, double origin)
{
    double sum = 0.0;
    double min = HUGE_VAL;
    double max = -HUGE_VAL;
    double step_squares = 0.0;
    double least = HUGE_VAL;
    double largest = 0.0;
    double zeros = 0.0;
#pragma omp simd reduction(+ : sum, step_squares, zeros) reduction(min : min, least)               \
    reduction(max : max, largest)
    for (size_t i = 0; i < count; i++) {
        const double step = fabs(x[i] - *(x + i - 1));
        const double moved = step == 0.0 ? HUGE_VAL : step;
        sum += x[i] - origin;
        min = x[i] < min ? x[i] : min;
        max = x[i] > max ? x[i] : max;
        step_squares += step * step;
        least = moved < least ? moved : least;
        largest = step > largest ? step : largest;
        zeros += step == 0.0 ? 1.0 : 0.0;
    }
    const double mean = sum / (double)count;
    double squares = 0.0;
#pragma omp simd reduction(+ : squares)
    for (size_t i = 0; i < count; i++)
        squares += (x[i] - origin - mean) * (x[i] - origin - mean);
    return (tally){(double)count, mean, squares, min, max, step_squares, least, largest, zeros};
}

typedef struct {
    const sm_record *record;
    tally *tallies; /* [piece][channel] */
} scan_run;

static double origin_of(const sm_record *record, size_t channel)
{
    double origin = 0.0;
    sm_record_read(record, channel, 0, 1, &origin);
    return origin;
}

static sm_status scan_piece(const void *context, size_t piece, sm_error *error)
{
    const scan_run *run = context;
    const sm_record *record = run->record;
    const size_t length = record->samples / SMI_SCAN_PARTS;
    const size_t stop = piece < SMI_SCAN_PARTS ? (piece + 1) * length : record->samples;
    tally *tallies = run->tallies + piece * record->channel_count;
    for (size_t c = 0; c < record->channel_count; c++)
        tallies[c] = nothing;
    double *rows = smi_alloc(record->channel_count, ROW * sizeof *rows);
    SMI_NEED(rows, error);
    for (size_t first = piece * length; first < stop; first += BLOCK) {
        const size_t count = smi_min(BLOCK, stop - first);
        /* The first sample stands before itself, which adds a step of 0. */
        smi_record_read_rows(record, first - smi_min(first, 1), 1, rows, ROW);
        smi_record_read_rows(record, first, count, rows + 1, ROW);
        for (size_t c = 0; c < record->channel_count; c++)
            merge(&tallies[c], tally_block(rows + c * ROW + 1, count, origin_of(record, c)));
    }
    free(rows);
    return SM_OK;
}

static smi_channel_scan sum_up(const scan_run *run, size_t channel)
{
    smi_channel_scan out = {0};
    tally whole = nothing;
    for (size_t piece = 0; piece < PIECES; piece++) {
        const tally own = run->tallies[piece * run->record->channel_count + channel];
        merge(&whole, own);
        if (piece < SMI_SCAN_PARTS && own.count > 0.0)
            out.part_variance[piece] = own.squares / own.count;
    }
    out.values = (sm_statistics){.mean = origin_of(run->record, channel) + whole.mean,
                                 .std = sqrt(whole.squares / whole.count),
                                 .min = whole.min,
                                 .max = whole.max};
    out.steps = (smi_steps){sqrt(whole.step_squares / whole.count), whole.least_step,
                            whole.largest_step, (size_t)whole.zero_steps - 1};
    return out;
}

sm_status smi_scan_record(const sm_record *record, size_t threads, smi_channel_scan **out,
                          sm_error *error)
{
    const size_t channels = record->channel_count;
    smi_channel_scan *scans = smi_alloc(channels, sizeof *scans);
    const smi_channel_scan *known = smi_cache_find(record, __func__);
    if (scans && known) {
        *out = memcpy(scans, known, channels * sizeof *scans);
        return SM_OK;
    }
    const scan_run run = {record, smi_alloc(channels, PIECES * sizeof(tally))};
    const sm_status status = scans && run.tallies
                                 ? smi_parallel(PIECES, threads, scan_piece, &run, error)
                                 : SMI_NO_MEMORY(error);
    for (size_t c = 0; status == SM_OK && c < channels; c++)
        scans[c] = sum_up(&run, c);
    free(run.tallies);
    if (status != SM_OK) {
        free(scans);
        return status;
    }
    smi_cache_put_copy(record, __func__, scans, channels * sizeof *scans);
    *out = scans;
    return SM_OK;
}
