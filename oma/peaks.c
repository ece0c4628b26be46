/*
 * A maximum is a peak if it stands above the background on both sides by more than the scatter of
 * the spectrum allows, by an F test. A side reaches to the next higher ground, so a ripple on the
 * top or the flank of a peak is compared with that peak, and fails. The test is repeated on ever
 * smoother copies, in which broad, low peaks stand out.
 */
#include "oma/peaks.h"

#include "core/base.h"
#include "numeric/fit.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

/* Real loads are not white, so however many the averages a peak must also be 6 dB high. */
#define LEAST_RATIO 4.0
#define SIDE_REACH 0.5 /* of the peak's frequency: the background is local */
#define LOBES_PER_CELL 1.5
#define FEWEST_LINES 32
#define QUARTILE 0.25
/* The share of a sample's information that its lower quartile keeps, for 1 and many averages. */
#define QUARTILE_EFFICIENCY_ONE 0.25
#define QUARTILE_EFFICIENCY_MANY 0.54

sm_status smi_peaks_add(smi_peaks *peaks, smi_peak peak, sm_error *error)
{
    smi_peak *items = smi_grow(peaks->items, &peaks->capacity, peaks->count + 1, sizeof *items);
    SMI_NEED(items, error);
    peaks->items = items;
    items[peaks->count++] = peak;
    return SM_OK;
}

static int rising_frequency(const void *a, const void *b)
{
    return smi_compare(((const smi_peak *)a)->frequency_hz, ((const smi_peak *)b)->frequency_hz);
}

static int falling_height(const void *a, const void *b)
{
    return smi_compare(((const smi_peak *)b)->height, ((const smi_peak *)a)->height);
}

void smi_peaks_by_frequency(smi_peaks *peaks)
{
    smi_sort(peaks->items, peaks->count, sizeof *peaks->items, rising_frequency);
}

void smi_peaks_by_height(smi_peaks *peaks)
{
    smi_sort(peaks->items, peaks->count, sizeof *peaks->items, falling_height);
}

size_t smi_density_line(smi_density density, double frequency_hz)
{
    return smi_index(frequency_hz / density.step_hz + 0.5, density.lines - 1);
}

/* The lines on one side of a maximum, out to the first that is higher. */
typedef struct {
    const double *values; /* the one of lowest frequency */
    size_t count;
    double lowest;
    double area; /* in lines × height, out to a tenth of the height */
} side;

static side side_of(smi_density density, size_t line, bool above)
{
    const double height = density.values[line];
    const size_t room = above ? density.lines - 1 - line : line - 1;
    const size_t reach = smi_min(room, (size_t)(SIDE_REACH * (double)line));
    side result = {.lowest = height};
    while (result.count < reach) {
        const size_t distance = result.count + 1;
        const double value = density.values[above ? line + distance : line - distance];
        if (value > height)
            break;
        result.lowest = value < result.lowest ? value : result.lowest;
        result.area += result.lowest > 0.1 * height ? value : 0.0;
        result.count++;
    }
    result.values = density.values + (above ? line + 1 : line - result.count);
    return result;
}

static smi_peak peak_at(smi_density density, size_t line)
{
    /* A parabola through the logarithms: windows make the top of a narrow peak nearly Gaussian. */
    const double *y = density.values + line;
    double shift = 0.0;
    if (line + 1 < density.lines && y[-1] > 0.0 && y[1] > 0.0 && y[0] > y[-1] && y[0] >= y[1])
        shift = 0.5 * log(y[1] / y[-1]) / (log(y[0] / y[-1]) + log(y[0] / y[1]));
    /* Down to a tenth of its height, a resonance of half-width γ has the area 2 γ atan(3). */
    const double area =
        y[0] + side_of(density, line, false).area + side_of(density, line, true).area;
    return (smi_peak){.frequency_hz = ((double)line + shift) * density.step_hz,
                      .height = y[0],
                      .half_power_hz = area / y[0] / (2.0 * atan(3.0)) * density.step_hz};
}

smi_peak smi_highest_peak(smi_density density, sm_band band)
{
    size_t best = smi_max(smi_density_line(density, band.low_hz), 1);
    const size_t last = smi_density_line(density, band.high_hz);
    for (size_t k = best; k <= last; k++)
        best = density.values[k] > density.values[best] ? k : best;
    return peak_at(density, best);
}

double smi_noise_level(double *values, size_t count, double averages)
{
    smi_gsl_ready();
    return smi_quantile(values, count, QUARTILE) /
           gsl_cdf_gamma_Pinv(QUARTILE, averages, 1.0 / averages);
}

/* Copies a side, averaged over a period of the window's side lobes so that their nulls vanish. */
static void copy_ground(smi_density density, side ground, double *out)
{
    const size_t width = smi_max((size_t)(density.lines_per_cell / LOBES_PER_CELL + 0.5), 1);
    const size_t offset = (size_t)(ground.values - density.values);
    for (size_t i = 0; i < ground.count; i++) {
        const size_t first = offset + i - smi_min((width - 1) / 2, offset + i - 1);
        const size_t count = smi_min(width, density.lines - first);
        out[i] = 0.0;
        for (size_t k = first; k < first + count; k++)
            out[i] += density.values[k] / (double)count;
    }
}

/* The height of a maximum over the ground on one side, or 0 if chance could explain it. */
static double contrast_with(smi_density density, size_t line, side ground, double *scratch)
{
    /* More averages than this would change nothing beside LEAST_RATIO, and upset GSL. */
    const double averages = fmin(density.averages, 1000.0);
    const double height = density.values[line];
    copy_ground(density, ground, scratch);
    const double level = smi_noise_level(scratch, ground.count, averages);
    const double ratio = height / fmax(level, 1e-30 * height);
    if (!(ratio >= LEAST_RATIO))
        return 0.0;
    const double efficiency =
        QUARTILE_EFFICIENCY_MANY + (QUARTILE_EFFICIENCY_ONE - QUARTILE_EFFICIENCY_MANY) / averages;
    const double cells = efficiency * (double)ground.count / density.lines_per_cell;
    /* Each octave gets an equal share of the false alarms, so a high sample rate costs little. */
    const double chance =
        density.false_alarms * density.lines_per_cell / (double)line / log((double)density.lines);
    const double freedom = 2.0 * averages;
    return gsl_cdf_fdist_Q(ratio, freedom, freedom * fmin(fmax(cells, 1.0), 100.0)) < chance ? ratio
                                                                                             : 0.0;
}

/* 0 unless the line is a clear peak. */
static double contrast_at(smi_density density, size_t line, double *scratch)
{
    const double *y = density.values + line;
    if (!(y[0] > y[-1] && y[0] >= y[1]))
        return 0.0;
    const side below = side_of(density, line, false);
    const side above = side_of(density, line, true);
    if (y[0] < LEAST_RATIO * fmax(below.lowest, above.lowest))
        return 0.0;
    /* The shorter side is the likelier to fail, and the cheaper to test. */
    const bool below_first = below.count < above.count;
    const double first = contrast_with(density, line, below_first ? below : above, scratch);
    return first > 0.0
               ? fmin(first, contrast_with(density, line, below_first ? above : below, scratch))
               : 0.0;
}

/* Adds a peak unless it covers one of the first `known`. A higher sight of one replaces it. */
static sm_status merge(smi_peaks *peaks, size_t known, smi_peak peak, sm_error *error)
{
    smi_peak *covered = NULL;
    for (size_t i = 0; i < known; i++)
        if (fabs(peaks->items[i].frequency_hz - peak.frequency_hz) < 2.0 * peak.half_power_hz) {
            if (covered)
                return SM_OK;
            covered = &peaks->items[i];
        }
    if (!covered)
        return smi_peaks_add(peaks, peak, error);
    if (peak.height > covered->height &&
        fabs(covered->frequency_hz - peak.frequency_hz) < 2.0 * covered->half_power_hz)
        *covered = peak;
    return SM_OK;
}

static sm_status scan(smi_density density, sm_band band, double *scratch, smi_peaks *peaks,
                      sm_error *error)
{
    const size_t known = peaks->count;
    const size_t last = smi_min(smi_density_line(density, band.high_hz), density.lines - 2);
    for (size_t k = smi_max(smi_density_line(density, band.low_hz), 2); k <= last; k++) {
        const double contrast = contrast_at(density, k, scratch);
        if (contrast == 0.0)
            continue;
        smi_peak peak = peak_at(density, k);
        peak.contrast = contrast;
        peak.clear = true;
        if (peak.frequency_hz >= band.low_hz && peak.frequency_hz <= band.high_hz)
            SMI_TRY(merge(peaks, known, peak, error));
    }
    return SM_OK;
}

/* Smooths by (1 2 1) / 4 and keeps every other line. `out` may be the density's own values. */
static smi_density halve(smi_density fine, double *out)
{
    const size_t lines = fine.lines / 2;
    for (size_t k = 1; k < lines; k++)
        out[k] =
            0.25 * (fine.values[2 * k - 1] + 2.0 * fine.values[2 * k] + fine.values[2 * k + 1]);
    const double cells_per_line = 2.0 / fine.lines_per_cell;
    return (smi_density){out,
                         lines,
                         2.0 * fine.step_hz,
                         fine.averages * fmax(cells_per_line, 1.0),
                         fmax(1.0 / cells_per_line, 1.0),
                         fine.false_alarms};
}

sm_status smi_find_peaks(smi_density density, sm_band band, smi_peaks *peaks, sm_error *error)
{
    double *scratch = smi_alloc(density.lines, 2 * sizeof *scratch);
    SMI_NEED(scratch, error);
    double *smooth = scratch + density.lines;
    sm_status status = scan(density, band, scratch, peaks, error);
    while (status == SM_OK && density.lines >= FEWEST_LINES) {
        density = halve(density, smooth);
        status = scan(density, band, scratch, peaks, error);
    }
    free(scratch);
    smi_peaks_by_frequency(peaks);
    return status;
}
