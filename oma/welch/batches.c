/*
 * The fast form of smi_sum_plainly() in welch.c.
 * Segments are taken a batch at a time, in up to three steps that the threads share out:
 *  1. The batch's stretch of the record is unpacked, a row for each channel. A file that keeps its
 *     channels side by side is so read once, not once for each channel and segment.
 *  2. Each segment is transformed. Without cross-spectra its power is added up at once.
 *  3. With them, the transforms are multiplied, a few lines at a time.
 * A long record without cross-spectra is rather cut into slices. A thread takes each through these
 * steps alone, which saves waiting and passing rows between cores.
 * The sizes alone decide what is added to what and in which order, never the threads.
 */
#include "oma/welch/welch.h"

#include "core/base.h"
#include "core/parallel.h"
#include "core/rows.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#define ROWS_BYTES ((size_t)4 << 20)          /* should stay in the last cache */
#define LEAST_TILES_BYTES ((size_t)512 << 10) /* or threads would meet too often */
#define TILES_BYTES ((size_t)32 << 20)
#define USUAL_CROSS_BATCH 16         /* a tile of lines then stays in the first cache */
#define FFT_BYTES ((size_t)20 << 20) /* for all threads together */
#define WANTED_TASKS 32              /* in step 2 of a batch */
#define FEWEST_SLICES 12
#define MOST_SLICES 64
#define SLICE_BYTES ((size_t)64 << 20) /* for all threads together */
#define SAMPLES_PER_TASK 4096
#define LINES_PER_TASK 64

typedef struct {
    const sm_record *record;
    const sm_welch_options *options;
    smi_taper taper;
    size_t hop;
    sm_spectra *spectra;

    bool sliced;
    size_t batch;
    size_t groups;   /* of a batch's segments; a task takes one group of one channel */
    size_t row_size; /* of `rows` */
    size_t padded;   /* of a row of `powers` */
    double *rows;    /* [channel][sample] */
    double *powers;  /* [group][channel][line], without cross-spectra */
    smi_tile *tiles; /* the batch's transforms, with them */
    size_t threads;
    smi_fft **ffts; /* one for each thread */
} summation;

/* An odd number of cache lines, so that rows do not compete for one place in the cache. */
static size_t pad(size_t count)
{
    return (smi_parts(count, SMI_TILE) | 1) * SMI_TILE;
}

static size_t samples_in(const summation *run, size_t segments)
{
    return (segments - 1) * run->hop + run->options->segment;
}

/* Each batch costs a pass over the cross-spectra, and each place in it fresh memory, once. */
static void choose_cross_batch(summation *run)
{
    const sm_spectra *spectra = run->spectra;
    const size_t bytes = spectra->channels * smi_transform_bytes(spectra->lines);
    const size_t affordable = TILES_BYTES / bytes;
    const size_t balanced = 1 + (size_t)(0.5 * sqrt((double)spectra->averages));
    run->batch = smi_max(smi_min(smi_min(affordable, balanced), USUAL_CROSS_BATCH), 1);
    run->batch = smi_max(run->batch, smi_min(LEAST_TILES_BYTES / bytes, spectra->averages));
    run->groups = smi_min(run->batch, USUAL_CROSS_BATCH);
}

static void choose_batch(summation *run)
{
    const sm_spectra *spectra = run->spectra;
    const size_t samples = ROWS_BYTES / sizeof(double) / spectra->channels;
    run->batch = smi_min(smi_max(samples / run->hop, 2), spectra->averages);
    run->sliced =
        run->options->segment <= samples && spectra->averages >= FEWEST_SLICES * run->batch;
    /* Each group has sums of its own, which are not worth fetching for a single segment. */
    run->groups = smi_min(smi_parts(WANTED_TASKS, spectra->channels), smi_parts(run->batch, 2));
    run->groups = smi_max(smi_min(run->groups, run->sliced ? 1 : 1 + samples / run->padded), 1);
    if (run->batch < spectra->averages)
        run->batch -= run->batch % run->groups;
}

static void choose_sizes(summation *run)
{
    run->padded = pad(run->spectra->lines);
    if (run->spectra->cross)
        choose_cross_batch(run);
    else
        choose_batch(run);
    run->row_size = pad(samples_in(run, run->batch));
}

/* Follow with release() whatever the outcome. */
static bool prepare(summation *run, size_t threads)
{
    const size_t channels = run->spectra->channels;
    const size_t length = run->options->fft_length;
    run->rows = smi_alloc_aligned(channels, run->row_size * sizeof(double));
    if (run->spectra->cross)
        run->tiles =
            smi_alloc_aligned(channels * run->batch, smi_transform_bytes(run->spectra->lines));
    else
        run->powers = smi_alloc(run->groups * channels, run->padded * sizeof(double));

    run->threads = smi_min(smi_threads_within(threads, FFT_BYTES, smi_fft_bytes(length)),
                           channels * run->groups);
    run->ffts = smi_alloc(run->threads, sizeof(smi_fft *));
    if (!run->rows || !(run->tiles || run->powers) || !run->ffts)
        return false;
    for (size_t t = 0; t < run->threads; t++) {
        run->ffts[t] = smi_fft_new(length);
        if (!run->ffts[t])
            return false;
    }
    return true;
}

static void release(const summation *run)
{
    for (size_t t = 0; run->ffts && t < run->threads; t++)
        smi_fft_free(run->ffts[t]);
    free(run->ffts);
    free(run->rows);
    free(run->powers);
    free(run->tiles);
}

static double *powers_at(const summation *run, size_t channel, size_t group)
{
    return run->powers + (group * run->spectra->channels + channel) * run->padded;
}

static smi_transforms transforms_of(const summation *run, size_t segments)
{
    return (smi_transforms){run->tiles, run->spectra->channels, segments};
}

static void transform_group(const summation *run, size_t channel, size_t group, size_t segments,
                            smi_fft *fft)
{
    const size_t stop = (group + 1) * segments / run->groups;
    for (size_t s = group * segments / run->groups; s < stop; s++) {
        smi_transform_segment(run->rows + channel * run->row_size + s * run->hop, run->taper, fft);
        if (run->tiles)
            smi_transforms_put(transforms_of(run, segments), channel, s, fft->spectrum, fft->lines);
        else
            smi_add_power(fft, powers_at(run, channel, group));
    }
}

static void add_products(const summation *run, size_t segments, bool fresh, size_t first)
{
    const size_t stop = smi_min(first + LINES_PER_TASK, run->spectra->lines);
    smi_tile *tiles = smi_spectra_tiles(run->spectra, first);
    if (fresh)
        memset(tiles, 0,
               (size_t)(smi_spectra_tiles(run->spectra, stop + SMI_TILE - 1) - tiles) *
                   sizeof *tiles);
    smi_add_products(transforms_of(run, segments), first, stop, run->spectra);
}

/* Every thread of a team runs this, for the segments from `start` to before `stop`. */
static void sum_batches(const summation *run, size_t start, size_t stop, smi_fft *fft)
{
    const sm_spectra *spectra = run->spectra;
    for (size_t done = start; done < stop; done += run->batch) {
        const size_t segments = smi_min(run->batch, stop - done);
        const size_t samples = samples_in(run, segments);
#pragma omp for schedule(guided)
        for (size_t first = 0; first < samples; first += SAMPLES_PER_TASK)
            smi_record_read_rows(run->record, done * run->hop + first,
                                 smi_min(SAMPLES_PER_TASK, samples - first), run->rows + first,
                                 run->row_size);
#pragma omp for schedule(guided)
        for (size_t task = 0; task < spectra->channels * run->groups; task++)
            transform_group(run, task / run->groups, task % run->groups, segments, fft);
        if (!run->tiles)
            continue;
#pragma omp for schedule(guided) nowait /* the next batch's first step ends with a wait */
        for (size_t first = 0; first < spectra->lines; first += LINES_PER_TASK)
            add_products(run, segments, done == 0, first);
    }
}

static void sum_segments(const summation *run, size_t start, size_t stop)
{
#pragma omp parallel num_threads((int)run->threads)
    sum_batches(run, start, stop, run->ffts[omp_get_thread_num()]);
}

/* Leaves the groups' sums at 0. */
static void add_groups(const summation *run)
{
    const sm_spectra *spectra = run->spectra;
    for (size_t c = 0; c < spectra->channels; c++)
        for (size_t group = 0; group < run->groups; group++) {
            double *powers = powers_at(run, c, group);
#pragma omp simd
            for (size_t k = 0; k < spectra->lines; k++)
                spectra->density[c * spectra->lines + k] += powers[k];
            memset(powers, 0, spectra->lines * sizeof *powers);
        }
}

static bool sum_together(summation run)
{
    const bool ready = prepare(&run, run.options->threads);
    if (ready)
        sum_segments(&run, 0, run.spectra->averages);
    if (ready && run.powers)
        add_groups(&run);
    release(&run);
    return ready;
}

/* Every thread runs this, on its own copy. */
static bool take_slices(summation run)
{
    const size_t averages = run.spectra->averages;
    const size_t size = smi_parts(averages, MOST_SLICES * run.batch) * run.batch;
    const bool ready = prepare(&run, 1);
#pragma omp for ordered schedule(dynamic)
    for (size_t start = 0; start < averages; start += size) {
        if (ready)
            sum_segments(&run, start, smi_min(start + size, averages));
#pragma omp ordered
        if (ready)
            add_groups(&run);
    }
    release(&run);
    return ready;
}

static int slice_threads(const summation *run)
{
    const size_t each = run->spectra->channels * (run->row_size + run->padded) * sizeof(double) +
                        smi_fft_bytes(run->options->fft_length);
    return (int)smi_threads_within(run->options->threads, SLICE_BYTES, each);
}

sm_status smi_sum_in_batches(const sm_record *record, const sm_welch_options *options,
                             smi_taper taper, size_t hop, sm_spectra *spectra, sm_error *error)
{
    summation run = {
        .record = record, .options = options, .taper = taper, .hop = hop, .spectra = spectra};
    choose_sizes(&run);
    bool done = true;
    if (run.sliced) {
#pragma omp parallel num_threads(slice_threads(&run)) reduction(&& : done)
        done = take_slices(run);
    } else {
        done = sum_together(run);
    }
    return done ? SM_OK : SMI_NO_MEMORY(error);
}
