/*
 * Frequency domain decomposition (FDD): the singular values of the spectral density matrix G.
 *
 *   G(f) = U(f) S(f) U(f)ᴴ,   S = diag(s₁ ≥ s₂ ≥ ...)
 *
 * Near a lightly damped mode of shape φ, G ≈ s₁ φ φᴴ has rank one. So s₁(f) peaks at the mode's
 * natural frequency, and the first column of U there is its shape.
 *
 * R. Brincker, L. Zhang and P. Andersen (2001), Modal identification of output-only systems using
 * frequency domain decomposition. Smart Materials and Structures 10(3), 441-445.
 */
#include "oma/fdd.h"

#include "core/parallel.h"
#include "core/record.h"
#include "oma/ambient.h"
#include "oma/modes.h"

#include <stdlib.h>

#define SHAPE_BYTES ((size_t)16 << 20) /* for all threads together */

static void discard(smi_decomposition *fdd);

static sm_status find_peaks(smi_decomposition *fdd, size_t segment, sm_error *error)
{
    discard(fdd);
    fdd->options.segment = segment;
    fdd->modes = smi_modes_new(fdd->record->channel_count);
    SMI_NEED(fdd->modes, error);
    sm_welch_options welch = sm_welch_defaults();
    welch.segment = segment;
    welch.overlap = fdd->options.overlap;
    welch.window = fdd->options.window;
    welch.symmetric = fdd->options.symmetric;
    welch.cross = true;
    welch.threads = fdd->search.threads;
    /* Padding keeps EFDD's correlation function from wrapping round. */
    welch.fft_length = fdd->search.as_published ? segment : 2 * segment;

    if (!smi_fdd_from_cache(fdd)) {
        /* 1. G(f), by Welch's method. */
        SMI_TRY(sm_welch(fdd->record, &welch, &fdd->spectra, error));
        /* 2. S(f), at every line. */
        SMI_TRY(smi_singular_values(fdd->spectra, welch.threads, &fdd->modes->singular, error));
        smi_fdd_to_cache(fdd);
    }
    /* 3. The peaks of s₁(f). */
    const smi_density first = smi_first_singular_value(fdd);
    return smi_choose_peaks(&first, 1, &fdd->search, smi_ambient_limits(fdd->record), &fdd->peaks,
                            &fdd->modes->warnings, error);
}

/* 4. The first column of U, for G summed over the half-power band: one line is less steady. */
static sm_status find_shape(const void *context, size_t index, sm_error *error)
{
    const smi_decomposition *fdd = context;
    const smi_density density = smi_first_singular_value(fdd);
    const smi_peak peak = fdd->peaks.items[index];
    sm_mode *mode = &fdd->modes->items[index];
    const double reach_hz = fdd->search.as_published ? 0.0 : peak.half_power_hz;
    if (fdd->search.as_published)
        mode->frequency_hz = density.step_hz * (double)smi_density_line(density, peak.frequency_hz);
    if (!peak.clear)
        smi_mode_flag_no_peak(mode);

    smi_svd *svd = smi_svd_new(fdd->spectra->channels);
    SMI_NEED(svd, error);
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
    const size_t given = out->options.segment;
    const sm_status status = find_peaks(out, given ? given : smi_fdd_first_segment(out), error);
    const size_t longer =
        given || out->search.as_published ? 0 : smi_fdd_longer_segment(out, status);
    SMI_TRY(longer ? find_peaks(out, longer, error) : status);
    SMI_TRY(smi_modes_from_peaks(out->modes, &out->peaks, error));
    const size_t threads =
        smi_threads_within(out->search.threads, SHAPE_BYTES, smi_svd_bytes(record->channel_count));
    SMI_TRY(smi_parallel(out->modes->count, threads, find_shape, out, error));
    return smi_note_faults(record, out->search.threads, out->modes, error);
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

sm_status smi_decomposition_finish(sm_status status, smi_decomposition *decomposition,
                                   sm_modes **out, sm_error *error)
{
    sm_modes *modes = decomposition->modes;
    smi_warn_of_mixed_units(decomposition->record, status,
                            status == SM_OK ? &modes->warnings : NULL, error);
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
