/*
 * A pull or a blow shows as a rise in the record's level that is far faster than the level's usual
 * wandering, and faster than any fall just before it. The second test tells it from a beat, which
 * rises as fast as it fell.
 */
#include "damping/decay/onsets.h"

#include "core/base.h"
#include "core/cache.h"
#include "damping/survey.h"
#include "numeric/fit.h"
#include "signal/window.h"

#include <float.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define CYCLES_PER_HOP 2.0 /* of the lowest mode; a block is two hops, which smooths its cycles */
#define SHORTEST_HOP 16
#define FEWEST_BLOCKS 8
#define LONGEST_RISE 32    /* blocks */
#define RISE_OVER_USUAL 10 /* times the median change: 6.7 standard deviations */
#define RISE_OVER_FALL 2.0
#define LEAST_GAIN 1.3
#define STRONG_PEAK 1e-3 /* of the highest: a peak that can shape the level */
#define STILL_DRIVEN 0.9 /* of the top level: the force may still act */
#define JUST_RELEASED 0.99
#define FROM_REST                                                                                  \
    0.1 /* of the top level: where a slow pull starts, and the most that it falters                \
         */
#define BEFORE_BLOW 0.25 /* of the top level, two blocks earlier: too sudden for a pull */
#define QUIET_SHARE 0.2  /* the level that this share of the record stays under is its quiet */
#define OVER_QUIET 1.5
#define WEAKEST_DECAY 0.1 /* of the strongest: less is a footstep or a passing car */
#define SHORTEST_DECAY 4  /* blocks */

/* The record's root mean square in overlapping blocks. Block b is centred on sample (b + 1) hop. */
typedef struct {
    const sm_record *record;
    size_t hop;
    size_t count;
    double *level;
    double *scratch;
    bool *rising;
} levels;

static sm_status lowest_strong_frequency(const sm_record *record, size_t threads, double *out_hz,
                                         sm_error *error)
{
    sm_spectra *spectra = NULL;
    SMI_TRY(smi_survey_spectra(record, smi_segment_for(record, SMI_SURVEY_PARTS), threads, &spectra,
                               error));
    for (size_t c = 1; c < spectra->channels; c++)
        for (size_t k = 0; k < spectra->lines; k++)
            spectra->density[k] += spectra->density[c * spectra->lines + k];

    const smi_density sum = smi_spectra_density(spectra, spectra->density);
    smi_peaks peaks = {0};
    const sm_status status = smi_find_peaks(sum, (sm_band){0.0, HUGE_VAL}, &peaks, error);
    smi_peaks_by_height(&peaks);
    *out_hz =
        peaks.count > 0 ? HUGE_VAL : smi_highest_peak(sum, (sm_band){0, HUGE_VAL}).frequency_hz;
    for (size_t i = 0; i < peaks.count; i++)
        if (peaks.items[i].height >= STRONG_PEAK * peaks.items[0].height)
            *out_hz = fmin(*out_hz, peaks.items[i].frequency_hz);
    free(peaks.items);
    sm_spectra_free(spectra);
    return status;
}

/* The window sums to half the length. */
SMI_VECTORISED static double squares_about_mean(const double *block, const double *window,
                                                size_t length)
{
    double sum = 0.0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < length; i++)
        sum += window[i] * block[i];
    const double mean = 2.0 * sum / (double)length;
    double squares = 0.0;
#pragma omp simd reduction(+ : squares)
    for (size_t i = 0; i < length; i++)
        squares += window[i] * (block[i] - mean) * (block[i] - mean);
    return squares;
}

static sm_status measure_levels(const levels *out, sm_error *error)
{
    const sm_record *record = out->record;
    const size_t length = 2 * out->hop;
    double *block = smi_alloc(length, 2 * sizeof *block);
    SMI_NEED(block, error);
    double *window = block + length;
    smi_window_fill(SM_WINDOW_HANN, false, length, window);
    for (size_t b = 0; b < out->count; b++) {
        double squares = 0.0;
        for (size_t c = 0; c < record->channel_count; c++) {
            sm_record_read(record, c, b * out->hop, length, block);
            squares += squares_about_mean(block, window, length);
        }
        out->level[b] = sqrt(squares / (double)out->hop);
    }
    free(block);
    return SM_OK;
}

/* How the level usually changes over some number of blocks. */
typedef struct {
    double change;
    double log_scatter; /* of the logarithm's change about its median: small during decays */
    double level;
} habits;

static habits habits_over(const levels *history, size_t span)
{
    const double *level = history->level;
    double *work = history->scratch;
    const size_t count = history->count - span;
    habits usual = {0};
    for (size_t b = 0; b < count; b++)
        work[b] = fabs(level[b + span] - level[b]);
    usual.change = smi_quantile(work, count, 0.5);
    for (size_t b = 0; b < count; b++)
        work[b] = log((level[b + span] + DBL_MIN) / (level[b] + DBL_MIN));
    const double middle = smi_quantile(work, count, 0.5);
    for (size_t b = 0; b < count; b++)
        work[b] = fabs(work[b] - middle);
    usual.log_scatter = smi_quantile(work, count, 0.5);
    memcpy(work, level, count * sizeof *work);
    usual.level = smi_quantile(work, count, 0.5);
    return usual;
}

static bool is_onset(const levels *history, size_t from, size_t span, habits usual)
{
    const double *level = history->level;
    const double rise = level[from + span] - level[from];
    if (level[from + span] <= LEAST_GAIN * level[from])
        return false;
    /* In a record that is all decays the level always changes fast, but by a steady factor. */
    const bool jump = span <= 2 && level[from + span] > usual.level &&
                      log(level[from + span] / level[from]) > RISE_OVER_USUAL * usual.log_scatter;
    if (!jump && rise <= RISE_OVER_USUAL * usual.change)
        return false;
    for (size_t b = from; b <= from + span; b++)
        if (history->rising[b])
            return false;
    for (size_t b = from > 2 * span ? from - 2 * span : 0; b < from; b++)
        if (rise < RISE_OVER_FALL * (level[b] - level[b + span]))
            return false;
    return true;
}

/* Marks a rise from its foot to its top. */
static void mark_rise(const levels *history, size_t from, size_t span)
{
    const double *level = history->level;
    size_t top = from + gsl_stats_max_index(level + from, 1, span + 1);
    while (top + 1 < history->count && level[top + 1] > level[top])
        top++;
    size_t foot = top;
    while (foot > from && level[foot] > level[from] + 0.1 * (level[top] - level[from]))
        foot--;
    for (size_t b = foot; b <= top; b++)
        history->rising[b] = true;
}

/* A pull too slow to be an onset still shows as a climb from rest to the top, with no setback. */
static void mark_slow_pull(const levels *history)
{
    const double *level = history->level;
    const size_t top = gsl_stats_max_index(level, 1, history->count);
    double highest = 0.0;
    for (size_t b = 0; b <= top; b++) {
        if (history->rising[b] || level[b] < highest - FROM_REST * level[top])
            return;
        highest = fmax(highest, level[b]);
    }
    if (level[0] < FROM_REST * level[top])
        mark_rise(history, 0, top);
}

static void mark_rises(const levels *history)
{
    for (size_t span = 1; span <= LONGEST_RISE && 4 * span <= history->count; span *= 2) {
        const habits usual = habits_over(history, span);
        for (size_t b = 0; b + span < history->count; b++)
            if (is_onset(history, b, span, usual))
                mark_rise(history, b, span);
    }
    mark_slow_pull(history);
}

/* The first sample, from two blocks before `top` on, that jumps to the level of that block. */
static size_t moment_of_blow(const levels *history, size_t top)
{
    const sm_record *record = history->record;
    const size_t first = (top - 1) * history->hop;
    size_t sample = first;
    for (; sample < (top + 2) * history->hop; sample++) {
        double squares = 0.0;
        for (size_t c = 0; c < record->channel_count; c++) {
            double before = 0.0;
            double now = 0.0;
            sm_record_read(record, c, first, 1, &before);
            sm_record_read(record, c, sample, 1, &now);
            squares += (now - before) * (now - before);
        }
        if (sqrt(squares) > history->level[top])
            break;
    }
    return sample;
}

/* The decay among the blocks from `first` to before `stop`, or a stretch of no samples. */
static smi_stretch decay_within(const levels *history, size_t first, size_t stop, double quiet,
                                double weakest)
{
    const double *level = history->level;
    const double top = gsl_stats_max(level + first, 1, stop - first);
    size_t start = stop - 1;
    while (level[start] < STILL_DRIVEN * top)
        start--;
    /* A slow decay that the record cuts short never falls that far. */
    if (start + 2 + SHORTEST_DECAY > stop)
        while (level[start] < JUST_RELEASED * top)
            start--;
    size_t faded = start;
    while (faded < stop && level[faded] > OVER_QUIET * quiet)
        faded++;
    /* In its own band a mode outlasts the level of the whole, so twice as long is taken. */
    const size_t end = faded > start ? smi_min(stop, 2 * faded - start + SHORTEST_DECAY) : stop;
    if (end < start + 2 + SHORTEST_DECAY || level[start + 2] < weakest)
        return (smi_stretch){0, 0};
    /* After a blow the mode is free at once; after a pull, once the level has begun to fall. */
    const bool blow = first >= 2 && level[first] == top && level[first - 2] < BEFORE_BLOW * top;
    const size_t sample = blow ? moment_of_blow(history, first) : (start + 2) * history->hop;
    return (smi_stretch){sample, end * history->hop - sample};
}

static void collect_decays(const levels *history, smi_stretches *out)
{
    memcpy(history->scratch, history->level, history->count * sizeof(double));
    const double quiet = smi_quantile(history->scratch, history->count, QUIET_SHARE);
    double strongest = 0.0;
    /* Decays are compared two blocks on, where a mere glitch has left nothing. */
    for (size_t b = 0; b + 2 < history->count; b++)
        strongest = history->rising[b] ? fmax(strongest, history->level[b + 2]) : strongest;

    for (size_t first = 0; strongest > 0.0 && first < history->count;) {
        size_t stop = first;
        while (stop < history->count && !history->rising[stop])
            stop++;
        /* The record may open inside a decay, but only a strong one can be told from wandering. */
        const double weakest = first == 0 ? 0.5 * strongest : WEAKEST_DECAY * strongest;
        if (stop > first) {
            const smi_stretch decay =
                decay_within(history, first > 0 ? first - 1 : 0, stop, quiet, weakest);
            if (decay.count > 0)
                out->items[out->count++] = decay;
        }
        first = stop + 1;
    }
}

static sm_status find_decays(const sm_record *record, const sm_search *search, smi_stretches *out,
                             sm_error *error)
{
    *out = (smi_stretches){0};
    if (record->samples < (size_t)SHORTEST_HOP * FEWEST_BLOCKS)
        return SM_OK;
    double lowest_hz = 0.0;
    SMI_TRY(lowest_strong_frequency(record, search->threads, &lowest_hz, error));
    levels history = {.record = record};
    history.hop =
        smi_max(SHORTEST_HOP,
                smi_index(CYCLES_PER_HOP * record->sample_rate_hz / lowest_hz, record->samples));
    history.count = record->samples / history.hop - 1;
    if (history.count < FEWEST_BLOCKS)
        return SM_OK;

    history.level = smi_alloc(history.count, sizeof(double));
    history.scratch = smi_alloc(history.count, sizeof(double));
    history.rising = smi_alloc(history.count, sizeof(bool));
    out->items = smi_alloc(history.count, sizeof *out->items);
    const sm_status status = history.level && history.scratch && history.rising && out->items
                                 ? measure_levels(&history, error)
                                 : SMI_NO_MEMORY(error);
    if (status == SM_OK) {
        mark_rises(&history);
        collect_decays(&history, out);
    }
    free(history.level);
    free(history.scratch);
    free(history.rising);
    return status;
}

sm_status smi_find_decays(const sm_record *record, const sm_search *search, smi_stretches *out,
                          sm_error *error)
{
    const size_t *count = smi_cache_find(record, "count of decays");
    const smi_stretch *items = smi_cache_find(record, "decays");
    if (count && items) {
        *out = (smi_stretches){smi_alloc(*count, sizeof *items), *count};
        SMI_NEED(out->items, error);
        memcpy(out->items, items, *count * sizeof *items);
        return SM_OK;
    }
    SMI_TRY(find_decays(record, search, out, error));
    if (out->items) {
        smi_cache_put_copy(record, "count of decays", &out->count, sizeof out->count);
        smi_cache_put_copy(record, "decays", out->items, out->count * sizeof *out->items);
    }
    return SM_OK;
}
