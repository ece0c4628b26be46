#include "damping/mle/bands.h"

#include "core/base.h"
#include "core/record.h"
#include "damping/survey.h"
#include "numeric/fit.h"
#include "oma/ambient.h"
#include "oma/modes.h"
#include "signal/baseband.h"

#include <math.h>
#include <stdlib.h>

/* In half-power half-widths, as the survey sees them. */
#define TWIN_WIDTHS 3.0
#define APART_WIDTHS 6.0 /* of two peaks' together: nearer ones share a band */
#define BAND_WIDTHS 80.0 /* the skirts then fix the load ten times better than the peak its own */
#define FEWEST_WIDTHS 12.0
#define WIDEST_BAND 0.35 /* of the frequency */
#define MOST_PEAKS 6     /* in a band, unless they are all within a twin's reach */
#define FEWEST_LINES 24
#define CROWD 3 /* modes within a twin's reach of one of them */

double smi_twin_reach_hz(smi_peak peak)
{
    return fmax(SMI_TWIN_REACH * peak.frequency_hz, TWIN_WIDTHS * peak.half_power_hz);
}

bool smi_is_within_reach(const smi_peaks *peaks, double frequency_hz)
{
    for (size_t i = 0; i < peaks->count; i++)
        if (peaks->items[i].clear &&
            fabs(peaks->items[i].frequency_hz - frequency_hz) <= smi_twin_reach_hz(peaks->items[i]))
            return true;
    return false;
}

/* Sums the channels' spectra into the first, each over its own median, so that no unit counts. */
static sm_status sum_channels(sm_spectra *spectra, sm_error *error)
{
    double *sorted = smi_alloc(spectra->lines, sizeof *sorted);
    SMI_NEED(sorted, error);
    for (size_t c = 0; c < spectra->channels; c++) {
        const double *own = spectra->density + c * spectra->lines;
        double highest = 0.0;
        for (size_t k = 0; k < spectra->lines; k++) {
            sorted[k] = own[k];
            highest = own[k] > highest ? own[k] : highest;
        }
        const double level = fmax(smi_quantile(sorted, spectra->lines, 0.5), 1e-30 * highest);
        for (size_t k = 0; k < spectra->lines; k++)
            spectra->density[k] =
                (c > 0 ? spectra->density[k] : 0.0) + (level > 0.0 ? own[k] / level : 0.0);
    }
    free(sorted);
    return SM_OK;
}

static sm_status survey(const sm_record *record, const sm_search *search, smi_mle_bands *bands,
                        sm_warnings *warnings, sm_error *error)
{
    /* Without cross-spectra the segment need not shrink with the number of channels. */
    const size_t segment = smi_segment_for(
        &(sm_record){.samples = record->samples, .channel_count = 1}, SMI_SURVEY_PARTS);
    sm_spectra *spectra = NULL;
    SMI_TRY(smi_survey_spectra(record, segment, search->threads, &spectra, error));
    const smi_density sum = smi_spectra_density(spectra, spectra->density);
    sm_status status = sum_channels(spectra, error);
    if (status == SM_OK)
        status = smi_choose_peaks(&sum, 1, search, smi_ambient_limits(record), &bands->chosen,
                                  warnings, error);
    if (status == SM_OK)
        status = smi_find_peaks(sum, (sm_band){0.0, HUGE_VAL}, &bands->clear, error);
    sm_spectra_free(spectra);
    return status;
}

/* The gap after a peak, over that at which it and the next can be fitted apart. */
static double gap_after(const smi_peak *peak)
{
    return (peak[1].frequency_hz - peak[0].frequency_hz) /
           fmax(2.0 * SMI_TWIN_REACH * peak[1].frequency_hz,
                APART_WIDTHS * (peak[0].half_power_hz + peak[1].half_power_hz));
}

/* How many peaks from this one on share its band. Too long a row is cut at its widest gap. */
static size_t group_size(const smi_peak *peaks, size_t left)
{
    size_t count = 1;
    size_t widest = 1;
    for (; count < left && gap_after(peaks + count - 1) < 1.0; count++) {
        const bool twins = peaks[count].frequency_hz - peaks[0].frequency_hz <
                           SMI_TWIN_REACH * peaks[0].frequency_hz;
        if (gap_after(peaks + count - 1) > gap_after(peaks + widest - 1))
            widest = count;
        if (count >= MOST_PEAKS && !twins)
            return widest;
    }
    return count;
}

static double skirt_of(smi_peak peak)
{
    return sqrt(peak.height) * peak.half_power_hz;
}

/*
 * The fit takes a neighbour's skirt for a straight background. That holds for a third of the way to
 * one of the same strength, and as far towards another as its skirt stays as low.
 */
static double room_beside(smi_peak own, smi_peak other)
{
    const double gap_hz = fabs(other.frequency_hz - own.frequency_hz);
    const double ratio = 0.5 * skirt_of(own) / skirt_of(other);
    return fmax(gap_hz * fmin(ratio / (1.0 + ratio), 0.8),
                fmin(gap_hz / 3.0, FEWEST_WIDTHS * own.half_power_hz));
}

static double choose_half_width(const smi_peaks *clear, const smi_mle_band *band, double centre_hz)
{
    double wanted_hz = 0.0;
    double room_hz = HUGE_VAL;
    const smi_peak *stop = band->peaks + band->peak_count;
    smi_peak strongest = band->peaks[0];
    for (const smi_peak *peak = band->peaks; peak < stop; peak++) {
        /* A peak meets the noise √contrast half-widths out. */
        const double widths =
            fmin(BAND_WIDTHS, fmax(6.0 * sqrt(peak->contrast), 2.0 * FEWEST_WIDTHS));
        wanted_hz =
            fmax(wanted_hz, fabs(peak->frequency_hz - centre_hz) + widths * peak->half_power_hz);
        strongest = skirt_of(*peak) > skirt_of(strongest) ? *peak : strongest;
    }
    for (const smi_peak *other = clear->items; other < clear->items + clear->count; other++) {
        if (other >= band->peaks && other < stop)
            continue;
        smi_peak outer = strongest;
        outer.frequency_hz = (other < band->peaks ? band->peaks : stop - 1)->frequency_hz;
        room_hz = fmin(room_hz, fabs(outer.frequency_hz - centre_hz) + room_beside(outer, *other));
    }
    const double spread_hz = centre_hz - band->peaks->frequency_hz;
    return fmin(fmin(wanted_hz, room_hz), spread_hz + WIDEST_BAND * band->peaks->frequency_hz);
}

static size_t fast_length_within(size_t most)
{
    size_t length = smi_fft_fast_length(most / 2);
    while (smi_fft_fast_length(length + 1) <= most)
        length = smi_fft_fast_length(length + 1);
    return length;
}

static sm_status place_band(const smi_mle_bands *bands, const sm_search *search, smi_mle_band *band,
                            sm_error *error)
{
    const smi_peak low = band->peaks[0];
    const smi_peak high = band->peaks[band->peak_count - 1];
    const double centre_hz = 0.5 * (low.frequency_hz + high.frequency_hz);
    const double half_width_hz = search->half_width_hz > 0.0
                                     ? high.frequency_hz - centre_hz + search->half_width_hz
                                     : choose_half_width(&bands->clear, band, centre_hz);
    const size_t last = bands->samples / 2 - 1;
    const size_t wanted = smi_index(2.0 * half_width_hz * bands->duration_s + 0.5, last);
    if (last < FEWEST_LINES || (wanted < FEWEST_LINES && search->half_width_hz > 0.0))
        return SMI_FAIL(
            error, SM_EDATA,
            "the band around %.5g Hz holds %zu lines and the fit needs %d; use a longer "
            "record or a larger --half-width",
            centre_hz, wanted, FEWEST_LINES);
    const size_t lines = fast_length_within(smi_max(wanted, FEWEST_LINES));
    band->first_line =
        1 + smi_index(centre_hz * bands->duration_s - 0.5 * (double)lines, last - lines);
    band->channels.lines = lines;
    band->core = (sm_band){low.frequency_hz - smi_twin_reach_hz(low),
                           high.frequency_hz + smi_twin_reach_hz(high)};
    return SM_OK;
}

static bool holds_chosen(const smi_peaks *chosen, const smi_peak *peaks, size_t count)
{
    for (const smi_peak *peak = chosen->items; peak < chosen->items + chosen->count; peak++)
        for (size_t i = 0; peak->clear && i < count; i++)
            if (peak->frequency_hz == peaks[i].frequency_hz)
                return true;
    return false;
}

static sm_status group_peaks(const sm_record *record, const sm_search *search, smi_mle_bands *bands,
                             sm_error *error)
{
    bands->items = smi_alloc(bands->chosen.count, sizeof *bands->items);
    SMI_NEED(bands->items, error);
    for (size_t first = 0, count = 0; first < bands->clear.count; first += count) {
        const smi_peak *peaks = bands->clear.items + first;
        count = group_size(peaks, bands->clear.count - first);
        if (!holds_chosen(&bands->chosen, peaks, count))
            continue;
        smi_mle_band *band = &bands->items[bands->count++];
        *band = (smi_mle_band){.peaks = peaks, .peak_count = count};
        SMI_TRY(place_band(bands, search, band, error));
        band->channels.count = record->channel_count;
        band->channels.values =
            smi_alloc(record->channel_count, band->channels.lines * sizeof(double complex));
        SMI_NEED(band->channels.values, error);
    }
    return SM_OK;
}

/*
 * With no window, whatever is strong far from the band (a trend, gravity, a louder mode) leaks into
 * it as one constant, through the jump from the record's end to its start. The band's own modes
 * leak with opposite signs on its two sides, so the mean of its outer lines is that constant.
 */
static void take_lines(const double complex *spectrum, double scale, size_t lines,
                       double complex *out)
{
    const size_t outer = lines / 4;
    double complex leak = 0.0;
    for (size_t k = 0; k < outer; k++)
        leak += (spectrum[k] + spectrum[lines - 1 - k]) / (double)(2 * outer);
    for (size_t k = 0; k < lines; k++)
        out[k] = scale * (spectrum[k] - leak);
}

/* Takes out the line through the means of the two halves: an offset then costs no digits. */
static void remove_trend(double *values, size_t samples)
{
    const size_t half = samples / 2;
    double means[2] = {0.0, 0.0};
    for (size_t i = 0; i < half; i++) {
        means[0] += values[i];
        means[1] += values[half + i];
    }
    const double slope = (means[1] - means[0]) / ((double)half * (double)half);
    const double start = means[0] / (double)half - 0.5 * slope * (double)half;
    for (size_t i = 0; i < samples; i++)
        values[i] -= start + slope * (double)i;
}

static void take_bands(const void *context, size_t channel, const smi_fft *fft)
{
    const smi_mle_bands *bands = context;
    const double scale = sqrt(2.0 * bands->duration_s) / (double)bands->samples;
    for (const smi_mle_band *band = bands->items; band < bands->items + bands->count; band++)
        take_lines(fft->spectrum + band->first_line, scale, band->channels.lines,
                   band->channels.values + channel * band->channels.lines);
}

static sm_status fill_bands(const sm_record *record, const sm_search *search, smi_mle_bands *bands,
                            sm_error *error)
{
    SMI_TRY(group_peaks(record, search, bands, error));
    const smi_band_cut cut = {bands->samples, bands->samples, remove_trend, take_bands, bands};
    return smi_cut_bands(record, cut, search->threads, error);
}

static void empty_bands(smi_mle_bands *bands)
{
    for (; bands->count > 0; bands->count--)
        free(bands->items[bands->count - 1].channels.values);
    free(bands->items);
    bands->items = NULL;
}

sm_status smi_mle_find_bands(const sm_record *record, const sm_search *search, smi_mle_bands *out,
                             sm_warnings *warnings, sm_error *error)
{
    *out = (smi_mle_bands){0};
    SMI_TRY(survey(record, search, out, warnings, error));
    out->samples = fast_length_within(record->samples);
    out->duration_s = (double)out->samples / record->sample_rate_hz;
    return fill_bands(record, search, out, error);
}

static sm_band widened(sm_band band, double frequency_hz)
{
    return (sm_band){band.high_hz > 0.0 ? fmin(band.low_hz, frequency_hz) : frequency_hz,
                     fmax(band.high_hz, frequency_hz)};
}

sm_status smi_mle_add_peaks(const sm_record *record, const sm_search *search, const smi_peaks *more,
                            smi_mle_bands *bands, sm_error *error)
{
    empty_bands(bands);
    for (const smi_peak *peak = more->items; peak < more->items + more->count; peak++) {
        bands->added = widened(bands->added, peak->frequency_hz);
        SMI_TRY(smi_peaks_add(&bands->chosen, *peak, error));
        SMI_TRY(smi_peaks_add(&bands->clear, *peak, error));
    }
    smi_peaks_by_frequency(&bands->chosen);
    smi_peaks_by_frequency(&bands->clear);
    return fill_bands(record, search, bands, error);
}

void smi_mle_warn_of_crowds(const smi_mle_bands *bands, sm_modes *modes)
{
    sm_band crowd = bands->added;
    for (size_t i = 0; i < modes->count; i++) {
        const double own_hz = modes->items[i].frequency_hz;
        size_t near = 0;
        for (const sm_mode *other = modes->items; other < modes->items + modes->count; other++)
            near += fabs(other->frequency_hz / own_hz - 1.0) <
                    fmax(SMI_TWIN_REACH,
                         TWIN_WIDTHS * (modes->items[i].damping_ratio + other->damping_ratio));
        crowd = near >= CROWD ? widened(crowd, own_hz) : crowd;
    }
    if (crowd.high_hz > 0.0)
        smi_warn(&modes->warnings,
                 "the modes crowd from about %.3g to %.3g Hz; near there some may be missed and "
                 "the intervals may be too narrow; compare with ssi",
                 (1.0 - SMI_TWIN_REACH) * crowd.low_hz, (1.0 + SMI_TWIN_REACH) * crowd.high_hz);
}

void smi_mle_bands_clear(smi_mle_bands *bands)
{
    empty_bands(bands);
    free(bands->chosen.items);
    free(bands->clear.items);
    *bands = (smi_mle_bands){0};
}
