/* Maximum likelihood: from the fits in each band to modes, with their intervals and doubts. */
#include <staymodal/mle.h>

#include "core/parallel.h"
#include "core/record.h"
#include "damping/mle/bands.h"
#include "damping/mle/resonances.h"
#include "numeric/fit.h"
#include "numeric/power.h"
#include "oma/ambient.h"
#include "oma/modes.h"

#include <math.h>
#include <stdlib.h>

#define WIDEST_FOUND 0.1 /* damping: a wider hump that nobody asked for is the load's colour */
#define NOTABLE_UNSTEADINESS 1.5
#define TONE_BESIDE_MODE 3.0 /* decay times; it must also have under a tenth of the mode's */
#define FEWEST_WIDTHS 2.0    /* half-power half-widths, in half of a band that shows the damping */
#define HIDDEN_SHARE 0.05    /* of the variance of its band's strongest mode */
#define MOST_ROUNDS 4

typedef struct {
    sm_modes *modes;
    smi_peaks hidden; /* strong resonances at which the survey saw no peak */
} band_result;

typedef struct {
    const sm_record *record;
    sm_search search;
    sm_mle_options options;
    smi_mle_bands bands;
    band_result *found; /* for each band */
} mle_run;

sm_mle_options sm_mle_defaults(void)
{
    return (sm_mle_options){.twins = true, .drift = true};
}

static double frequency_of(const mle_run *run, const smi_mle_band *band, double line)
{
    return ((double)band->first_line + line) / run->bands.duration_s;
}

static double damping_of(const smi_mle_band *band, smi_pole pole, double decay_times)
{
    const double cycles = (double)band->first_line + pole.centre;
    return isinf(decay_times) ? 1.0 : decay_times / hypot(SMI_TWO_PI * cycles, decay_times);
}

/* Whether an automatic search wants a pole. A named one is wanted anyhow. */
static bool is_wanted(const mle_run *run, const smi_mle_band *band, smi_pole pole)
{
    const double frequency_hz = frequency_of(run, band, pole.centre);
    const sm_band range = run->search.range;
    return !smi_search_is_automatic(&run->search) ||
           (frequency_hz >= range.low_hz &&
            (range.high_hz == 0.0 || frequency_hz <= range.high_hz) &&
            damping_of(band, pole, pole.decay_times) <= WIDEST_FOUND);
}

/* `scale` turns the source's power into that of the mode's channel. */
static sm_status keep_spectrum(const mle_run *run, const smi_mle_band *band,
                               smi_resonance resonance, double scale, sm_mode *mode,
                               sm_error *error)
{
    const smi_source *source = resonance.source;
    const smi_pole pole = smi_resonance_pole(resonance);
    smi_line_bins measured;
    smi_line_bins fitted;
    smi_whittle_bin(&source->model, (smi_periodogram){source->power, source->lines}, &measured);
    smi_whittle_bin(&source->model, (smi_periodogram){source->expected, source->lines}, &fitted);
    sm_spectrum_fit *out = &mode->spectrum;
    *out = (sm_spectrum_fit){
        .count = measured.count,
        .frequency_hz = smi_alloc(measured.count, sizeof(double)),
        .measured = smi_alloc(measured.count, sizeof(double)),
        .fitted = smi_alloc(measured.count, sizeof(double)),
        .noise =
            scale * fmax(smi_whittle_background(&source->model, source->lines, pole.centre), 0.0),
        .rms = sqrt(scale * pole.variance / run->bands.duration_s),
        .drift = smi_drift_range(&source->drift) / ((double)band->first_line + pole.centre)};
    SMI_NEED(out->frequency_hz && out->measured && out->fitted, error);
    for (size_t i = 0; i < out->count; i++) {
        out->frequency_hz[i] = frequency_of(run, band, measured.items[i].line);
        out->measured[i] = scale * measured.items[i].power;
        out->fitted[i] = scale * fitted.items[i].power;
    }
    return SM_OK;
}

static void flag_no_fit(sm_mode *mode)
{
    SMI_FLAG(mode, SM_FLAG_LOST_IN_NOISE,
             "the peak cannot be told from the rest of its band, so there is no damping to give: "
             "the band is too narrow, "
             "a neighbour too near, or this is no resonance");
}

/* A mode's skirts hide those of a tone beside it, which can then seem to die within the record. */
static bool is_tone(const smi_sources *sources, smi_pole pole)
{
    double most = 0.0;
    for (size_t i = 0; i < sources->resonance_count; i++)
        most = fmax(most, smi_resonance_pole(sources->resonances[i]).decay_times);
    return pole.decay_times < fmax(SMI_FEWEST_DECAY_TIMES, fmin(TONE_BESIDE_MODE, 0.1 * most));
}

static void set_damping(const mle_run *run, const smi_mle_band *band, smi_resonance resonance,
                        bool tone, sm_mode *mode)
{
    const smi_source *source = resonance.source;
    const smi_pole pole = smi_resonance_pole(resonance);
    const double duration_s = run->bands.duration_s;
    if (FEWEST_WIDTHS * smi_pole_width(pole) > 0.5 * (double)source->lines) {
        flag_no_fit(mode);
        return;
    }
    double ends[2];
    smi_whittle_profile(&source->model, resonance.pole,
                        (smi_periodogram){source->power, source->lines},
                        0.5 * SMI_Z95 * SMI_Z95 * source->unsteadiness, ends);
    if (tone) {
        SMI_FLAG(mode, SM_FLAG_NO_DECAY,
                 "the peak is no wider than the record makes it, so there is no damping to give: "
                 "this is a steady tone, or a mode damped under %.2g %% in far too short a record",
                 100.0 * damping_of(band, pole, ends[1]));
        return;
    }
    /* The fit is the load over the variance, whose median is 1 / 3σT below its mean. */
    const double unbiased = pole.decay_times / (1.0 + 1.0 / (3.0 * pole.decay_times));
    mode->damping_ratio = damping_of(band, pole, unbiased);
    mode->damping_interval[0] = damping_of(band, pole, fmin(ends[0], unbiased));
    mode->damping_interval[1] = damping_of(band, pole, fmax(ends[1], unbiased));
    smi_mode_flag_if_short(mode, unbiased / duration_s, duration_s);
}

static void explain(const mle_run *run, const smi_sources *sources, size_t index, sm_mode *mode)
{
    const smi_source *source = sources->resonances[index].source;
    const smi_pole pole = smi_resonance_pole(sources->resonances[index]);
    double gap_hz = HUGE_VAL;
    for (size_t i = 0; i < sources->resonance_count; i++) {
        const smi_pole other = smi_resonance_pole(sources->resonances[i]);
        if (i != index && !is_tone(sources, other))
            gap_hz = fmin(gap_hz, fabs(other.centre - pole.centre) / run->bands.duration_s);
    }
    if (gap_hz < SMI_TWIN_REACH * mode->frequency_hz && !isnan(mode->damping_ratio))
        SMI_FLAG(
            mode, SM_FLAG_TWIN,
            "a twin mode lies within %g %%; each has its own fit here, but a method that takes "
            "them for one gives too much damping",
            100.0 * SMI_TWIN_REACH);
    if (source->drift.count > 0)
        SMI_FLAG(mode, SM_FLAG_DRIFT,
                 "the frequency drifts by %.2g %% during the record; that was taken out before the "
                 "fit, and the frequency given is the mean",
                 100.0 * mode->spectrum.drift);
    if (source->misshapen)
        SMI_FLAG(
            mode, SM_FLAG_CLOSE_PEAK,
            "the peak has not the shape of one resonance, so the damping is rough: it may hold "
            "modes too close to tell apart, or change with the amplitude");
    if (source->unsteadiness > NOTABLE_UNSTEADINESS && !isnan(mode->damping_ratio))
        SMI_FLAG(mode, SM_FLAG_UNSTEADY,
                 "the load's level changes, so the record is worth %.0f %% of its length; the "
                 "interval allows for that",
                 100.0 / source->unsteadiness);
}

static sm_status report_band(const mle_run *run, const smi_mle_band *band,
                             const smi_sources *sources, double complex *shapes, sm_modes *modes,
                             sm_error *error)
{
    const size_t channels = band->channels.count;
    SMI_TRY(smi_sources_shapes(sources, band->channels, shapes, error));
    for (size_t i = 0; i < sources->resonance_count; i++) {
        const smi_resonance resonance = sources->resonances[i];
        const smi_pole pole = smi_resonance_pole(resonance);
        const double damped_hz = frequency_of(run, band, pole.centre);
        if (!is_wanted(run, band, pole) || !smi_is_within_reach(&run->bands.chosen, damped_hz))
            continue;
        sm_mode *mode =
            smi_modes_add(modes, hypot(damped_hz, smi_pole_width(pole) / run->bands.duration_s));
        SMI_NEED(mode, error);
        mode->half_width_hz = 0.5 * (double)band->channels.lines / run->bands.duration_s;
        const double complex *shape = shapes + i * channels;
        SMI_TRY(smi_mode_set_shape(mode, shape, channels, error));
        SMI_TRY(keep_spectrum(run, band, resonance, smi_power(shape[mode->channel]), mode, error));
        set_damping(run, band, resonance, is_tone(sources, pole), mode);
        explain(run, sources, i, mode);
    }
    return SM_OK;
}

/*
 * In a crowd a peak has no low ground beside it, so the survey misses it. The fit does not, but is
 * trusted only under a steady load: a few bursts leave ripples of their own in the spectrum.
 */
static sm_status note_hidden(const mle_run *run, const smi_mle_band *band,
                             const smi_sources *sources, smi_peaks *hidden, sm_error *error)
{
    double strongest = 0.0;
    for (size_t i = 0; i < sources->resonance_count; i++)
        strongest = fmax(strongest, smi_resonance_pole(sources->resonances[i]).variance);
    for (size_t i = 0; i < sources->resonance_count; i++) {
        const smi_pole pole = smi_resonance_pole(sources->resonances[i]);
        smi_peak peak = band->peaks[0];
        peak.frequency_hz = frequency_of(run, band, pole.centre);
        peak.half_power_hz = fmax(smi_pole_width(pole), 1.0) / run->bands.duration_s;
        if (pole.variance > HIDDEN_SHARE * strongest &&
            sources->resonances[i].source->unsteadiness <= NOTABLE_UNSTEADINESS &&
            is_wanted(run, band, pole) &&
            !smi_is_within_reach(&run->bands.clear, peak.frequency_hz))
            SMI_TRY(smi_peaks_add(hidden, peak, error));
    }
    return SM_OK;
}

static sm_status fit_band(const void *context, size_t index, sm_error *error)
{
    const mle_run *run = context;
    const smi_mle_band *band = &run->bands.items[index];
    const double first = (double)band->first_line;
    const smi_sources_request request = {
        {band->core.low_hz * run->bands.duration_s - first,
         band->core.high_hz * run->bands.duration_s - first},
        {run->options.twins ? SMI_MOST_POLES : smi_min(band->peak_count, SMI_MOST_POLES),
         run->options.drift}};
    smi_sources sources;
    sm_status status = smi_find_sources(band->channels, request, &sources, error);
    double complex *shapes =
        smi_alloc(sources.resonance_count, band->channels.count * sizeof *shapes);
    band_result *own = &run->found[index];
    own->modes = smi_modes_new(band->channels.count);
    if (status == SM_OK)
        status = shapes && own->modes ? report_band(run, band, &sources, shapes, own->modes, error)
                                      : SMI_NO_MEMORY(error);
    if (status == SM_OK && smi_search_is_automatic(&run->search))
        status = note_hidden(run, band, &sources, &own->hidden, error);
    free(shapes);
    smi_sources_clear(&sources);
    return status;
}

static void clear_found(mle_run *run)
{
    for (size_t b = 0; run->found && b < run->bands.count; b++) {
        sm_modes_free(run->found[b].modes);
        free(run->found[b].hidden.items);
    }
    free(run->found);
    run->found = NULL;
}

/* Fits all bands, and again with the peaks that the fits bring to light. */
static sm_status fit_bands(mle_run *run, smi_peaks *hidden, sm_error *error)
{
    for (int round = 1;; round++) {
        run->found = smi_alloc(run->bands.count, sizeof *run->found);
        SMI_NEED(run->found, error);
        SMI_TRY(smi_parallel(run->bands.count, run->search.threads, fit_band, run, error));
        hidden->count = 0;
        for (const band_result *own = run->found; own < run->found + run->bands.count; own++)
            for (size_t i = 0; i < own->hidden.count; i++)
                if (!smi_is_within_reach(hidden, own->hidden.items[i].frequency_hz))
                    SMI_TRY(smi_peaks_add(hidden, own->hidden.items[i], error));
        if (hidden->count == 0 || round == MOST_ROUNDS)
            return SM_OK;
        clear_found(run);
        SMI_TRY(smi_mle_add_peaks(run->record, &run->search, hidden, &run->bands, error));
    }
}

/* A peak that was named gets a row, even if no mode was fitted there. */
static sm_status add_missing(const mle_run *run, sm_modes *modes, sm_error *error)
{
    const smi_peaks *chosen = &run->bands.chosen;
    const size_t fitted = modes->count;
    for (const smi_peak *peak = chosen->items; peak < chosen->items + chosen->count; peak++) {
        bool answered = false;
        for (size_t i = 0; i < fitted; i++)
            answered = answered || fabs(modes->items[i].frequency_hz - peak->frequency_hz) <=
                                       smi_twin_reach_hz(*peak);
        if (answered)
            continue;
        sm_mode *mode = smi_modes_add(modes, peak->frequency_hz);
        SMI_NEED(mode, error);
        (peak->clear ? flag_no_fit : smi_mode_flag_no_peak)(mode);
    }
    if (modes->count < chosen->count)
        smi_warn(&modes->warnings, "%zu peaks were named, but they are fitted best as %zu",
                 chosen->count, modes->count);
    return SM_OK;
}

static void keep_strongest(sm_modes *modes, size_t most)
{
    while (most > 0 && modes->count > most) {
        size_t weakest = 0;
        for (size_t i = 1; i < modes->count; i++)
            if (modes->items[i].spectrum.rms < modes->items[weakest].spectrum.rms)
                weakest = i;
        smi_modes_remove(modes, weakest);
    }
}

static sm_status analyse(mle_run *run, sm_modes *modes, sm_error *error)
{
    if (run->search.as_published)
        return SMI_FAIL(error, SM_EINVAL, "the thesis has no likelihood method to follow");
    SMI_TRY(smi_check_ambient(&run->search, run->record, error));
    SMI_TRY(smi_mle_find_bands(run->record, &run->search, &run->bands, &modes->warnings, error));
    smi_peaks hidden = {0};
    const sm_status status = fit_bands(run, &hidden, error);
    free(hidden.items);
    SMI_TRY(status);
    for (size_t b = 0; b < run->bands.count; b++)
        SMI_TRY(smi_modes_take(modes, run->found[b].modes, error));
    smi_mle_warn_of_crowds(&run->bands, modes);
    SMI_TRY(smi_note_faults(run->record, run->search.threads, modes, error));
    if (!smi_search_is_automatic(&run->search))
        return add_missing(run, modes, error);
    keep_strongest(modes, run->search.max_modes);
    if (modes->count == 0)
        return SMI_FAIL(error, SM_EDATA,
                        "no peak stands clear of the noise as a resonance; look at psd --plot");
    return SM_OK;
}

sm_status sm_mle(const sm_record *record, const sm_search *search, const sm_mle_options *options,
                 sm_modes **out, sm_error *error)
{
    mle_run run = {.record = record,
                   .search = search ? *search : sm_search_defaults(),
                   .options = options ? *options : sm_mle_defaults()};
    sm_modes *modes = smi_modes_new(record->channel_count);
    const sm_status status = modes ? analyse(&run, modes, error) : SMI_NO_MEMORY(error);
    clear_found(&run);
    smi_mle_bands_clear(&run.bands);
    return smi_modes_deliver(status, modes, out);
}
