/*
 * Segments are taken a batch at a time, in up to three steps that the threads share out:
 *  1. The batch's stretch of the record is unpacked, a row for each channel. A file that keeps its
 *     channels side by side is so read once, not once for each channel and segment.
 *  2. Each segment is transformed. Without cross-spectra its power is added up at once.
 *  3. With them, the transforms are multiplied, a few lines at a time.
 * The sizes alone decide what is added to what and in which order, never the threads.
 */
#include "oma/periodograms.h"

#include "core/base.h"
#include "core/parallel.h"
#include "core/rows.h"
#include "signal/fft.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

/* A batch should stay in the last cache. But each one also costs a pass over the cross-spectra. */
#define BATCH_BYTES ((size_t)8 << 20)
#define LARGEST_BATCH_BYTES ((size_t)32 << 20)
#define WANTED_CROSS_BATCH 8
#define LARGEST_CROSS_BATCH 32
#define FFT_BYTES ((size_t)20 << 20) /* for all threads together */
#define WANTED_TASKS 32              /* in step 2 of a batch */
#define SAMPLES_PER_TASK 4096
#define LINES_PER_TASK 256
#define TILES_AHEAD 2
#define TILE 8 /* lines: the widest vector, and whole cache lines */

/* TILE lines of one transform. */
typedef struct {
    double re[TILE];
    double im[TILE];
} tile;

typedef struct {
    smi_fft *fft;
    tile *tiles; /* [channel][segment in the batch] */
} workspace;

typedef struct {
    const sm_record *record;
    const sm_welch_options *options;
    const double *window;
    size_t hop;
    sm_spectra *spectra;

    size_t batch;
    size_t groups;      /* of a batch's segments; a task takes one group of one channel */
    size_t row_size;    /* of `rows` */
    size_t padded;      /* the lines, in whole tiles */
    double *rows;       /* [channel][sample] */
    double *powers;     /* [group][channel][line], without cross-spectra */
    double *transforms; /* [channel][segment in the batch][line][re, im], with them */
    size_t threads;
    workspace *workspaces;
} summation;

static size_t parts_of(size_t count, size_t size)
{
    return (count + size - 1) / size;
}

/* Whole tiles, and an odd number of them, so that rows do not compete for one place in the cache.
 */
static size_t pad(size_t count)
{
    return (parts_of(count, TILE) | 1) * TILE;
}

static size_t samples_in(const summation *run, size_t segments)
{
    return (segments - 1) * run->hop + run->options->segment;
}

static void choose_batch(summation *run)
{
    const sm_spectra *spectra = run->spectra;
    const size_t channel_bytes = spectra->channels * sizeof(double);
    if (spectra->cross) {
        const size_t bytes = channel_bytes * 2 * run->padded;
        run->batch = smi_max(smi_min(BATCH_BYTES / bytes, LARGEST_CROSS_BATCH),
                             smi_min(LARGEST_BATCH_BYTES / bytes, WANTED_CROSS_BATCH));
    } else {
        run->batch = smi_max(BATCH_BYTES / channel_bytes / run->hop, 2);
    }
    run->batch = smi_max(smi_min(run->batch, spectra->averages), 1);
    run->groups = smi_min(parts_of(WANTED_TASKS, spectra->channels), run->batch);
    if (spectra->cross)
        run->groups = run->batch;
    else /* each group has sums of its own */
        run->groups = smi_min(run->groups, 1 + BATCH_BYTES / channel_bytes / run->padded);
    if (run->batch < spectra->averages)
        run->batch -= run->batch % run->groups;
}

static bool prepare(summation *run)
{
    const size_t channels = run->spectra->channels;
    const size_t length = run->options->fft_length;
    run->padded = pad(run->spectra->lines);
    choose_batch(run);
    run->row_size = pad(samples_in(run, run->batch));
    run->rows = smi_alloc_aligned(channels, run->row_size * sizeof(double));
    if (run->spectra->cross)
        run->transforms =
            smi_alloc_aligned(channels * run->batch, 2 * run->padded * sizeof(double));
    else
        run->powers = smi_alloc(run->groups * channels, run->padded * sizeof(double));

    const size_t tiles = run->spectra->cross ? channels * run->batch : 1;
    run->threads = smi_min(smi_threads_within(run->options->threads, FFT_BYTES,
                                              smi_fft_bytes(length) + tiles * sizeof(tile)),
                           channels * run->groups);
    run->workspaces = smi_alloc(run->threads, sizeof *run->workspaces);
    if (!run->rows || !(run->transforms || run->powers) || !run->workspaces)
        return false;
    for (workspace *own = run->workspaces; own < run->workspaces + run->threads; own++) {
        *own = (workspace){smi_fft_new(length), smi_alloc_aligned(tiles, sizeof(tile))};
        if (!own->fft || !own->tiles)
            return false;
    }
    return true;
}

SMI_VECTORISED static void detrend_and_window(const summation *run, const double *x, double *out)
{
    const size_t count = run->options->segment;
    const double *window = run->window;
    const double mean = run->options->detrend == SM_DETREND_NONE ? 0.0 : smi_mean(x, count);
    if (run->options->detrend != SM_DETREND_LINEAR) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            out[i] = (x[i] - mean) * window[i];
        return;
    }
    /* An FFT's length fits an int, which unlike a size_t converts in vectors. */
    const double n = (double)count;
    const double middle = 0.5 * (n - 1.0);
    double moment = 0.0;
#pragma omp simd reduction(+ : moment)
    for (int i = 0; i < (int)count; i++)
        moment += (i - middle) * (x[i] - mean);
    const double slope = 12.0 * moment / (n * (n * n - 1.0));
#pragma omp simd
    for (int i = 0; i < (int)count; i++)
        out[i] = (x[i] - mean - slope * (i - middle)) * window[i];
}

SMI_VECTORISED static void add_power(const double *transform, size_t lines, double *sums)
{
#pragma omp simd
    for (size_t k = 0; k < lines; k++)
        sums[k] +=
            transform[2 * k] * transform[2 * k] + transform[2 * k + 1] * transform[2 * k + 1];
}

static double *transform_at(const summation *run, size_t channel, size_t segment)
{
    return run->transforms + (channel * run->batch + segment) * 2 * run->padded;
}

static double *powers_at(const summation *run, size_t channel, size_t group)
{
    return run->powers + (group * run->spectra->channels + channel) * run->padded;
}

static void transform_group(const summation *run, size_t channel, size_t group, size_t segments,
                            smi_fft *fft)
{
    const size_t stop = (group + 1) * segments / run->groups;
    for (size_t s = group * segments / run->groups; s < stop; s++) {
        detrend_and_window(run, run->rows + channel * run->row_size + s * run->hop, fft->time);
        if (run->transforms) {
            double *out = transform_at(run, channel, s);
            smi_fft_forward_into(fft, (double complex *)out);
            memset(out + 2 * fft->lines, 0, 2 * (run->padded - fft->lines) * sizeof *out);
        } else {
            smi_fft_forward_into(fft, fft->spectrum);
            add_power((const double *)fft->spectrum, fft->lines, powers_at(run, channel, group));
        }
    }
}

/* The tiles come from more places at once than the processor can follow by itself. */
static SMI_INLINE void fetch_ahead(const double *lines)
{
    SMI_PREFETCH(lines + 2 * TILE * TILES_AHEAD);
    SMI_PREFETCH(lines + 2 * TILE * TILES_AHEAD + TILE);
}

static SMI_INLINE void load_tiles(const summation *run, size_t segments, size_t line, tile *tiles)
{
    for (size_t c = 0; c < run->spectra->channels; c++)
        for (size_t s = 0; s < segments; s++, tiles++) {
            const double *values = transform_at(run, c, s) + 2 * line;
            fetch_ahead(values);
#pragma omp simd
            for (size_t k = 0; k < TILE; k++) {
                tiles->re[k] = values[2 * k];
                tiles->im[k] = values[2 * k + 1];
            }
        }
}

/* Σ conj(x) y over the segments. */
static SMI_INLINE tile sum_products(const tile *x, const tile *y, size_t segments)
{
    tile sum = {{0}, {0}};
    for (size_t s = 0; s < segments; s++)
#pragma omp simd
        for (size_t k = 0; k < TILE; k++) {
            sum.re[k] += x[s].re[k] * y[s].re[k] + x[s].im[k] * y[s].im[k];
            sum.im[k] += x[s].re[k] * y[s].im[k] - x[s].im[k] * y[s].re[k];
        }
    return sum;
}

static SMI_INLINE void add_tiles(const sm_spectra *spectra, const tile *tiles, size_t segments,
                                 size_t line, size_t count)
{
    double *cross = spectra->cross + 2 * line; /* the pairs follow in the order of these loops */
    for (size_t b = 0; b < spectra->channels; b++) {
        const tile *y = tiles + b * segments;
        for (size_t a = 0; a < b; a++, cross += 2 * spectra->lines) {
            fetch_ahead(cross);
            const tile sum = sum_products(tiles + a * segments, y, segments);
#pragma omp simd
            for (size_t k = 0; k < count; k++) {
                cross[2 * k] += sum.re[k];
                cross[2 * k + 1] += sum.im[k];
            }
        }
        double *density = spectra->density + b * spectra->lines + line;
        SMI_PREFETCH(density + TILE * TILES_AHEAD);
        const tile sum = sum_products(y, y, segments);
#pragma omp simd
        for (size_t k = 0; k < count; k++)
            density[k] += sum.re[k];
    }
}

SMI_VECTORISED static void add_products(const summation *run, size_t segments, size_t first,
                                        tile *tiles)
{
    const size_t stop = smi_min(first + LINES_PER_TASK, run->spectra->lines);
    for (size_t line = first; line < stop; line += TILE) {
        load_tiles(run, segments, line, tiles);
        if (line + TILE <= stop)
            add_tiles(run->spectra, tiles, segments, line, TILE);
        else
            add_tiles(run->spectra, tiles, segments, line, stop - line);
    }
}

/* Every thread runs this. */
static void sum_batches(const summation *run, const workspace *own)
{
    const sm_spectra *spectra = run->spectra;
    memset(own->fft->time, 0, own->fft->length * sizeof(double));
    for (size_t done = 0; done < spectra->averages; done += run->batch) {
        const size_t segments = smi_min(run->batch, spectra->averages - done);
        const size_t samples = samples_in(run, segments);
#pragma omp for schedule(guided)
        for (size_t first = 0; first < samples; first += SAMPLES_PER_TASK)
            smi_record_read_rows(run->record, done * run->hop + first,
                                 smi_min(SAMPLES_PER_TASK, samples - first), run->rows + first,
                                 run->row_size);
#pragma omp for schedule(guided)
        for (size_t task = 0; task < spectra->channels * run->groups; task++)
            transform_group(run, task / run->groups, task % run->groups, segments, own->fft);
        if (!run->transforms)
            continue;
#pragma omp for schedule(guided) nowait /* the next batch's first step ends with a wait */
        for (size_t first = 0; first < spectra->lines; first += LINES_PER_TASK)
            add_products(run, segments, first, own->tiles);
    }
}

static void add_groups(const summation *run)
{
    const sm_spectra *spectra = run->spectra;
    for (size_t c = 0; c < spectra->channels; c++)
        for (size_t group = 0; group < run->groups; group++) {
            const double *powers = powers_at(run, c, group);
#pragma omp simd
            for (size_t k = 0; k < spectra->lines; k++)
                spectra->density[c * spectra->lines + k] += powers[k];
        }
}

sm_status smi_sum_periodograms(const sm_record *record, const sm_welch_options *options,
                               const double *window, size_t hop, sm_spectra *spectra,
                               sm_error *error)
{
    summation run = {
        .record = record, .options = options, .window = window, .hop = hop, .spectra = spectra};
    const bool ready = prepare(&run);
    if (ready) {
#pragma omp parallel num_threads((int)run.threads)
        sum_batches(&run, &run.workspaces[omp_get_thread_num()]);
        if (run.powers)
            add_groups(&run);
    }
    for (size_t t = 0; run.workspaces && t < run.threads; t++) {
        smi_fft_free(run.workspaces[t].fft);
        free(run.workspaces[t].tiles);
    }
    free(run.workspaces);
    free(run.rows);
    free(run.powers);
    free(run.transforms);
    return ready ? SM_OK : SMI_NO_MEMORY(error);
}
