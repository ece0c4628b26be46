/* Free decays: choosing the stretches, the modes and their bands, and reporting the fits. */
#include <staymodal/decay.h>

#include "core/cache.h"
#include "core/parallel.h"
#include "damping/decay/fit.h"
#include "damping/pool.h"
#include "oma/modes.h"
#include "oma/search.h"
#include "oma/welch/spectra.h"

#include <math.h>
#include <stdlib.h>

#define FALSE_ALARMS 0.1   /* one periodogram is weak evidence, and the fits weed out noise */
#define FEWEST_CYCLES 10.0 /* the widest band takes three cycles to settle at each end */
#define WEAKEST_PEAK 1e-5  /* in power: 0.3 % of the largest amplitude */
/* The band wanted, in half-power half-widths: it settles in a quarter of a decay time. */
#define BAND_IN_WIDTHS 40.0
#define LONGEST_SETTLING 0.25 /* of a decay, at each end */
/* A mode that dies early shows only in the spectrum of a decay's start. */
#define MOST_VIEWS 4
#define VIEW_RATIO 4
#define SHORTEST_VIEW 128 /* samples */
#define EARLY_END 0.8     /* a fit that ends before this share of its window is remarked on */

typedef struct {
    const sm_record *record;
    sm_search search;
    sm_decay_options options;
    smi_stretches decays;
    bool found;                      /* the decays were found, not given */
    sm_spectra *spectra[MOST_VIEWS]; /* of the whole decays, then of ever shorter starts of them */
    size_t views;
    smi_peaks peaks;
    sm_modes *modes;
} decay_run;

sm_decay_options sm_decay_defaults(void)
{
    return (sm_decay_options){.fit = SM_FIT_ENVELOPE, .find = true};
}

static sm_status choose_decays(decay_run *run, sm_error *error)
{
    const sm_record *record = run->record;
    if (run->options.find)
        SMI_TRY(smi_find_decays(record, &run->search, &run->decays, error));
    run->found = run->decays.count > 0;
    if (run->found)
        return SM_OK;
    free(run->decays.items);
    run->decays = (smi_stretches){smi_alloc(1, sizeof(smi_stretch)), 1};
    SMI_NEED(run->decays.items, error);
    run->decays.items[0].count = record->samples;
    return SM_OK;
}

static double longest_decay_s(const decay_run *run)
{
    return (double)run->spectra[0]->segment / run->record->sample_rate_hz;
}

static double narrowest_band_hz(const decay_run *run)
{
    return smi_bell_half_width_hz(LONGEST_SETTLING * longest_decay_s(run));
}

static smi_density density_of(const sm_spectra *spectra, size_t channel)
{
    smi_density density = smi_spectra_density(spectra, spectra->density + channel * spectra->lines);
    density.false_alarms = FALSE_ALARMS;
    return density;
}

static sm_status choose_modes(decay_run *run, sm_error *error)
{
    size_t length = 0;
    for (size_t d = 0; d < run->decays.count; d++)
        length = smi_max(length, run->decays.items[d].count);
    smi_density sums[MOST_VIEWS];
    do {
        SMI_TRY(
            smi_decay_spectra(run->record, run->decays, length, &run->spectra[run->views], error));
        sums[run->views] = density_of(run->spectra[run->views], run->record->channel_count);
        length /= VIEW_RATIO;
    } while (++run->views < MOST_VIEWS && length >= SHORTEST_VIEW);

    /* A blow rings scores of high modes that move nothing, so peaks are ranked by the square of
     * their displacement amplitude. */
    const sm_quantity quantity = run->record->channels[0].quantity;
    const smi_search_limits limits = {.duration_s = longest_decay_s(run),
                                      .fewest_cycles = FEWEST_CYCLES,
                                      .weakest = WEAKEST_PEAK,
                                      .width_power = 2,
                                      .frequency_power =
                                          quantity == SM_OTHER_QUANTITY ? 0 : -2 * (int)quantity,
                                      .closest_hz = narrowest_band_hz(run)};
    SMI_TRY(smi_choose_peaks(sums, run->views, &run->search, limits, &run->peaks,
                             &run->modes->warnings, error));
    return SM_OK;
}

/* In the finest view that shows the peak at its height; a coarser one mixes in neighbours. */
static size_t strongest_channel(const decay_run *run, smi_peak peak)
{
    size_t strongest = 0;
    double highest = 0.0;
    for (size_t v = 0; v < run->views && highest < 0.1 * peak.height; v++)
        for (size_t c = 0; c < run->record->channel_count; c++) {
            const smi_density density = density_of(run->spectra[v], c);
            const double height = density.values[smi_density_line(density, peak.frequency_hz)];
            strongest = height > highest ? c : strongest;
            highest = fmax(highest, height);
        }
    return strongest;
}

/*
 * A frequency that follows the amplitude glides, and leaves several peaks. Each such mode becomes
 * one peak as wide as its glide, so that its band holds it throughout.
 */
static sm_status gather_glides(decay_run *run, sm_error *error)
{
    smi_stretch longest = run->decays.items[0];
    for (size_t d = 1; d < run->decays.count; d++)
        longest = run->decays.items[d].count > longest.count ? run->decays.items[d] : longest;
    smi_peaks *peaks = &run->peaks;
    for (size_t i = 0; i < peaks->count; i++) {
        smi_peak own = peaks->items[i];
        sm_band glide = {NAN, NAN};
        if (own.clear)
            SMI_TRY(smi_find_glide(run->record, longest, strongest_channel(run, own),
                                   own.frequency_hz, &glide, error));
        const double middle_hz = 0.5 * (glide.low_hz + glide.high_hz);
        const double width_hz = glide.high_hz - glide.low_hz;
        if (!(fabs(own.frequency_hz - middle_hz) < width_hz))
            continue;
        own.frequency_hz = middle_hz;
        own.half_power_hz = fmax(own.half_power_hz, 0.75 * width_hz);
        size_t kept = 0;
        const size_t at = i;
        for (size_t j = 0; j < peaks->count; j++)
            if (j == at || fabs(peaks->items[j].frequency_hz - middle_hz) >= 1.5 * width_hz) {
                i = j == at ? kept : i;
                peaks->items[kept++] = j == at ? own : peaks->items[j];
            }
        peaks->count = kept;
    }
    return SM_OK;
}

/* Whether a peak that is not clear is at least a maximum, and not the flank of something else. */
static bool is_summit(const decay_run *run, smi_peak peak)
{
    const smi_density sum = density_of(run->spectra[0], run->record->channel_count);
    const double cell_hz = sum.lines_per_cell * sum.step_hz;
    const sm_band around = {peak.frequency_hz - cell_hz, peak.frequency_hz + cell_hz};
    return smi_highest_peak(sum, around).height <= peak.height;
}

static void explain(const decay_run *run, size_t decay, sm_mode *mode)
{
    static const struct {
        sm_flag flag;
        const char *text;
    } reasons[] = {
        {SM_FLAG_BEATING, "the envelope is beating, so the damping is rough; a twin mode or wind "
                          "and traffic can do this"},
        {SM_FLAG_NOT_EXPONENTIAL, "the envelope is not exponential, so the damping is an average; "
                                  "it depends on amplitude, or there is a slow beat"},
        {SM_FLAG_GROWING, "the envelope is growing, so the damping ratio is negative; this is not "
                          "a free decay"},
        {SM_FLAG_NO_DECAY,
         "the envelope holds its level or wanders, and does not decay measurably"},
        {SM_FLAG_LOST_IN_NOISE, "the decay is lost in noise"},
        {SM_FLAG_SHORT_RECORD, "too few cycles are left between the filter's end effects; it needs "
                               "a longer stretch or a wider band"},
    };
    const sm_ringdown *ringdown = &mode->ringdowns[decay];
    const smi_stretch stretch = run->decays.items[decay];
    const double start_s = smi_record_time_s(run->record, stretch.first);
    const double end_s = smi_record_time_s(run->record, stretch.first + stretch.count);
    for (size_t i = 0; i < SMI_COUNT(reasons); i++)
        if (ringdown->flags & reasons[i].flag)
            SMI_FLAG(mode, reasons[i].flag, "%.5g to %.5g s: %s", start_s, end_s, reasons[i].text);

    const double last_s = end_s - smi_bell_settling_s(mode->half_width_hz);
    if (!run->found && ringdown->end_s < start_s + EARLY_END * (last_s - start_s))
        SMI_FLAG(mode, SM_FLAG_CUT_SHORT,
                 "the decay has died out or is lost in noise after %.5g s, so the fit ends there",
                 ringdown->end_s);
}

static sm_status find_damping(const void *context, size_t index, sm_error *error)
{
    const decay_run *run = context;
    const smi_peak peak = run->peaks.items[index];
    sm_mode *mode = &run->modes->items[index];
    mode->channel = strongest_channel(run, peak);
    if (!peak.clear && !is_summit(run, peak)) {
        smi_mode_flag_no_peak(mode);
        return SM_OK;
    }
    const smi_band_request request = {BAND_IN_WIDTHS * peak.half_power_hz, narrowest_band_hz(run),
                                      run->record->sample_rate_hz, peak.half_power_hz, &run->peaks};
    SMI_TRY(smi_choose_band(density_of(run->spectra[0], mode->channel), &run->search, request, mode,
                            error));
    SMI_TRY(smi_mode_add_ringdowns(mode, run->decays.count, error));
    for (size_t d = 0; d < run->decays.count; d++) {
        SMI_TRY((run->search.as_published ? smi_fit_decay_as_published : smi_fit_decay)(
            run->record, run->decays.items[d], mode, run->options.fit, &mode->ringdowns[d], error));
        explain(run, d, mode);
    }
    smi_pool_ringdowns(mode, run->search.as_published);
    if (mode->damping_interval[0] * mode->damping_interval[1] < 0.0 && mode->flags == 0)
        SMI_FLAG(mode, SM_FLAG_SHORT_RECORD,
                 "the interval reaches zero: too little of the decay is clear for a firm value");
    /* A short decay has a broad peak that fails the test, yet a fit at its place vouches for it. */
    if (!peak.clear && (isnan(mode->damping_ratio) ||
                        fabs(mode->frequency_hz - peak.frequency_hz) > 2.0 * peak.half_power_hz)) {
        mode->frequency_hz = peak.frequency_hz;
        mode->damping_ratio = mode->damping_interval[0] = mode->damping_interval[1] = NAN;
        smi_mode_flag_no_peak(mode);
    }
    return SM_OK;
}

/* Peaks that nobody asked for are not worth reporting without a damping. */
static sm_status drop_failures(const decay_run *run, sm_error *error)
{
    sm_modes *modes = run->modes;
    size_t with_damping = 0;
    size_t steady = 0;
    size_t too_short = 0;
    for (size_t i = 0; i < modes->count; i++) {
        with_damping += isnan(modes->items[i].damping_ratio) ? 0 : 1;
        steady += (modes->items[i].flags & SM_FLAG_NO_DECAY) != 0;
        too_short += (modes->items[i].flags & SM_FLAG_SHORT_RECORD) != 0;
    }
    if (with_damping == 0 && steady > 0)
        return SMI_FAIL(error, SM_EDATA,
                        "no free decay was found from %.5g to %.5g s; choose one with --start and "
                        "--end, or use fdd or rdt for ambient vibration",
                        run->record->start_s, smi_record_time_s(run->record, run->record->samples));
    if (with_damping == 0 && too_short == modes->count)
        return SMI_FAIL(error, SM_EDATA,
                        "too few cycles are left between the filter's end effects; use a longer "
                        "stretch or a larger --half-width");
    if (with_damping == 0 && smi_search_is_automatic(&run->search))
        return SMI_FAIL(
            error, SM_EDATA,
            "any decay is lost in noise; choose a louder stretch with --start and --end");
    if (smi_search_is_automatic(&run->search))
        for (size_t i = modes->count; i-- > 0;)
            if (isnan(modes->items[i].damping_ratio)) {
                smi_warn(&modes->warnings,
                         "the peak at %.5g Hz shows no decay to fit and is left out",
                         modes->items[i].frequency_hz);
                smi_modes_remove(modes, i);
            }
    return SM_OK;
}

static sm_status analyse(decay_run *run, sm_error *error)
{
    if (run->options.fit > SM_FIT_SINUSOID)
        return SMI_FAIL(error, SM_EINVAL, "unknown kind of fit");
    SMI_TRY(smi_check_search(&run->search, run->record, error));
    SMI_TRY(smi_record_check_varies(run->record, error));
    smi_warn_of_assumed_units(run->record, &run->modes->warnings);
    SMI_TRY(choose_decays(run, error));
    SMI_TRY(choose_modes(run, error));
    SMI_TRY(gather_glides(run, error));
    SMI_TRY(smi_modes_from_peaks(run->modes, &run->peaks, error));
    SMI_TRY(smi_parallel(run->modes->count, run->search.threads, find_damping, run, error));
    if (run->search.as_published)
        smi_warn(&run->modes->warnings,
                 "as published: the sharp filter's ringing at both ends is fitted too");
    return drop_failures(run, error);
}

sm_status sm_decay(const sm_record *record, const sm_search *search,
                   const sm_decay_options *options, sm_modes **out, sm_error *error)
{
    smi_cache cache;
    decay_run run = {.record = smi_cache_open(record, &cache),
                     .search = search ? *search : sm_search_defaults(),
                     .options = options ? *options : sm_decay_defaults(),
                     .modes = smi_modes_new(record->channel_count)};
    const sm_status status = run.modes ? analyse(&run, error) : SMI_NO_MEMORY(error);
    if (run.modes)
        smi_warn_of_mixed_units(record, status, &run.modes->warnings, error);
    smi_cache_close(&cache);
    free(run.decays.items);
    free(run.peaks.items);
    for (size_t v = 0; v < run.views; v++)
        sm_spectra_free(run.spectra[v]);
    return smi_modes_deliver(status, run.modes, out);
}
