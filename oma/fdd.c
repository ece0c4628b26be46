/*
 * Frequency domain decomposition. Near a lightly damped mode the cross-spectral matrix has rank
 * one: its first singular value peaks there, and its first singular vector is the shape.
 */
#include "oma/fdd.h"

#include "core/cache.h"
#include "core/parallel.h"
#include "oma/ambient.h"
#include "oma/faults.h"
#include "oma/modes.h"
#include "oma/search.h"
#include "oma/shape.h"
#include "oma/singular.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FEWEST_PARTS 4
/*
 * Peaks nearer than this to each other, in units of 1 / segment, or twice this to 0 Hz, call for
 * the longer segment: the filter that parts them would take up most of the shorter one's lags.
 */
#define CROWDED 12.0
#define SHAPE_BYTES ((size_t)16 << 20) /* for all threads together */

sm_fdd_options sm_fdd_defaults(void)
{
    return (sm_fdd_options){.overlap = 0.75, .window = SM_WINDOW_HANN};
}

sm_fdd_options sm_fdd_published_defaults(void)
{
    return (sm_fdd_options){.overlap = 0.5, .window = SM_WINDOW_HAMMING, .symmetric = true};
}

static size_t published_segment(const sm_record *record)
{
    /* Unpadded, it may be twice as long as the longest default in the same memory. */
    const size_t longest = 2 * smi_segment_for(record, 1);
    size_t segment = 8;
    while (segment * SMI_USUAL_PARTS < record->samples && 2 * segment <= longest)
        segment *= 2;
    return segment;
}

static smi_density first_singular_value(const smi_decomposition *fdd)
{
    return smi_spectra_density(fdd->spectra, fdd->modes->singular.values);
}

static void discard(smi_decomposition *fdd)
{
    if (!fdd->lent)
        sm_spectra_free(fdd->spectra);
    sm_modes_free(fdd->modes);
    free(fdd->peaks.items);
    *fdd =
        (smi_decomposition){.record = fdd->record, .search = fdd->search, .options = fdd->options};
}

typedef struct {
    sm_spectra *spectra;
    sm_singular_values singular;
} decomposed;

static void release(void *value)
{
    decomposed *own = value;
    sm_spectra_free(own->spectra);
    free(own->singular.values);
    free(own);
}

/* The spectra and their singular values, which are made once for a record with a cache. */
static sm_status decompose_spectra(const sm_record *record, const sm_welch_options *welch,
                                   smi_decomposition *fdd, sm_error *error)
{
    char name[SMI_CACHE_NAME_SIZE];
    snprintf(name, sizeof name, "fdd %zu %zu %a %d %d", welch->segment, welch->fft_length,
             welch->overlap, (int)welch->window, welch->symmetric);
    sm_singular_values *singular = &fdd->modes->singular;
    decomposed *kept = smi_cache_find(record, name);
    if (!kept) {
        SMI_TRY(sm_welch(record, welch, &fdd->spectra, error));
        SMI_TRY(smi_singular_values(fdd->spectra, welch->threads, singular, error));
        kept = smi_alloc(1, sizeof *kept);
        if (!kept || !smi_cache_put(record, name, kept, release)) {
            free(kept);
            return SM_OK;
        }
        *kept = (decomposed){fdd->spectra, *singular};
    }
    fdd->spectra = kept->spectra;
    fdd->lent = true;
    *singular = kept->singular;
    const size_t size = singular->count * singular->lines * sizeof *singular->values;
    singular->values = smi_alloc(size, 1);
    if (!singular->values)
        return SMI_NO_MEMORY(error);
    memcpy(singular->values, kept->singular.values, size);
    return SM_OK;
}

static sm_status find_peaks(const sm_record *record, size_t segment, smi_decomposition *fdd,
                            sm_error *error)
{
    discard(fdd);
    fdd->options.segment = segment;
    fdd->modes = smi_modes_new(record->channel_count);
    if (!fdd->modes)
        return SMI_NO_MEMORY(error);

    sm_welch_options welch = sm_welch_defaults();
    welch.segment = segment;
    welch.overlap = fdd->options.overlap;
    welch.window = fdd->options.window;
    welch.symmetric = fdd->options.symmetric;
    welch.cross = true;
    welch.threads = fdd->search.threads;
    /* Padding keeps the correlation function from wrapping round. */
    welch.fft_length = fdd->search.as_published ? segment : 2 * segment;
    SMI_TRY(decompose_spectra(record, &welch, fdd, error));

    const smi_density density = first_singular_value(fdd);
    return smi_choose_peaks(&density, 1, &fdd->search, smi_ambient_limits(record), &fdd->peaks,
                            &fdd->modes->warnings, error);
}

/* Whether a longer segment would help: a chosen peak is unclear, low, or close to another. */
static sm_status is_crowded(const smi_decomposition *fdd, double sample_rate_hz, bool *crowded,
                            sm_error *error)
{
    const double reach_hz = CROWDED * sample_rate_hz / (double)fdd->options.segment;
    sm_status status = SM_OK;
    *crowded = false;
    for (size_t i = 0; status == SM_OK && !*crowded && i < fdd->peaks.count; i++) {
        const smi_peak peak = fdd->peaks.items[i];
        const sm_band around = {peak.frequency_hz - reach_hz, peak.frequency_hz + reach_hz};
        smi_peaks near = {0};
        status = smi_find_peaks(first_singular_value(fdd), around, &near, error);
        *crowded = near.count > 1 || !peak.clear || peak.frequency_hz < 2.0 * reach_hz;
        free(near.items);
    }
    return status;
}

static sm_status find_peaks_at_best_segment(const sm_record *record, smi_decomposition *fdd,
                                            sm_error *error)
{
    if (fdd->options.segment > 0)
        return find_peaks(record, fdd->options.segment, fdd, error);
    if (fdd->search.as_published)
        return find_peaks(record, published_segment(record), fdd, error);

    bool crowded = true;
    sm_status status = find_peaks(record, smi_segment_for(record, SMI_USUAL_PARTS), fdd, error);
    if (status == SM_OK)
        status = is_crowded(fdd, record->sample_rate_hz, &crowded, error);
    const size_t longer = smi_segment_for(record, FEWEST_PARTS);
    if (crowded && fdd->spectra && longer > fdd->options.segment)
        status = find_peaks(record, longer, fdd, error);
    return status;
}

/* The first singular vector over the half-power band, which is steadier than at a single line. */
static sm_status find_shape(const void *context, size_t index, sm_error *error)
{
    const smi_decomposition *fdd = context;
    const smi_density density = first_singular_value(fdd);
    const smi_peak peak = fdd->peaks.items[index];
    sm_mode *mode = &fdd->modes->items[index];
    const double reach_hz = fdd->search.as_published ? 0.0 : peak.half_power_hz;
    if (fdd->search.as_published)
        mode->frequency_hz = density.step_hz * (double)smi_density_line(density, peak.frequency_hz);
    if (!peak.clear)
        smi_mode_flag_no_peak(mode);

    smi_svd *svd = smi_svd_new(fdd->spectra->channels);
    if (!svd)
        return SMI_NO_MEMORY(error);
    sm_status status = smi_decompose_band(
        fdd->spectra, smi_density_line(density, peak.frequency_hz - reach_hz),
        smi_density_line(density, peak.frequency_hz + reach_hz), true, svd, error);
    if (status == SM_OK)
        status = smi_mode_set_shape(mode, svd->matrix, svd->size, error);
    smi_svd_free(svd);
    return status;
}

sm_status smi_decompose(const sm_record *record, const sm_search *search,
                        const sm_fdd_options *options, smi_decomposition *out, sm_error *error)
{
    *out = (smi_decomposition){.record = record, .search = search ? *search : sm_search_defaults()};
    out->options = options                    ? *options
                   : out->search.as_published ? sm_fdd_published_defaults()
                                              : sm_fdd_defaults();
    SMI_TRY(smi_check_ambient(&out->search, record, error));
    SMI_TRY(find_peaks_at_best_segment(record, out, error));
    SMI_TRY(smi_modes_from_peaks(out->modes, &out->peaks, error));
    const size_t threads =
        smi_threads_within(out->search.threads, SHAPE_BYTES, smi_svd_bytes(record->channel_count));
    SMI_TRY(smi_parallel(out->modes->count, threads, find_shape, out, error));
    return smi_note_faults(record, out->search.threads, out->modes, error);
}

sm_status smi_decomposition_finish(sm_status status, smi_decomposition *decomposition,
                                   sm_modes **out, sm_error *error)
{
    sm_modes *modes = decomposition->modes;
    smi_warn_of_mixed_units(decomposition->record, status, modes ? &modes->warnings : NULL, error);
    if (status == SM_OK && smi_search_is_automatic(&decomposition->search))
        for (size_t i = decomposition->modes->count; i-- > 0;)
            if (decomposition->modes->items[i].flags & SM_FLAG_NO_PEAK &&
                decomposition->modes->count > 1)
                smi_modes_remove(decomposition->modes, i);
    status = smi_modes_deliver(status, decomposition->modes, out);
    decomposition->modes = NULL;
    discard(decomposition);
    return status;
}

sm_status sm_fdd(const sm_record *record, const sm_search *search, const sm_fdd_options *options,
                 sm_modes **out, sm_error *error)
{
    smi_decomposition fdd;
    return smi_decomposition_finish(smi_decompose(record, search, options, &fdd, error), &fdd, out,
                                    error);
}
