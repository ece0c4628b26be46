#include "cli/figures.h"

#include "core/record.h"
#include "damping/envelope_fit.h"

#include <math.h>
#include <string.h>

#define MOST_MARKS 16
#define MARK_SPACING 0.036 /* of the axis: the height of a label's type */
#define MOST_DECADES 12.0
#define FIT_POINTS 100
#define MOST_DOTS 80 /* peaks that can be told apart; more are joined by a line */

size_t cli_items_drawn(size_t count, size_t panels_each, const char *items, cli_result *result)
{
    const size_t most = CLI_MOST_PANELS / panels_each;
    if (count > most)
        smi_document_warn(&result->document, "the figure shows the first %zu of %zu %s", most,
                          count, items);
    return smi_min(count, most);
}

/* m/s^2 as print has it. */
static const char *pretty_unit(const char *unit)
{
    return strcmp(unit, "m/s^2") == 0 || strcmp(unit, "m/s2") == 0 ? "m/s²" : unit;
}

double cli_axis_label(const char *what, const char *unit, double size, char out[CLI_LABEL_SIZE])
{
    const bool metric =
        strcmp(unit, "m") == 0 || strncmp(unit, "m/s", 3) == 0 || strcmp(unit, "g") == 0;
    const int thousands = !metric || size >= 0.1 ? 0 : size >= 1e-4 ? 1 : 2;
    snprintf(out, CLI_LABEL_SIZE, "%s [%s%s]", what,
             thousands == 0   ? ""
             : thousands == 1 ? "m"
                              : "µ",
             *unit ? pretty_unit(unit) : "unit");
    return pow(1000.0, thousands);
}

void cli_density_label(const sm_record *record, sm_quantity to, const char *what,
                       char out[CLI_LABEL_SIZE])
{
    const char *unit = cli_unit(record, 0, to);
    for (size_t c = 1; c < record->channel_count; c++)
        if (strcmp(unit, cli_unit(record, c, to)) != 0)
            unit = "";
    snprintf(out, CLI_LABEL_SIZE, strpbrk(unit, "/^ ") ? "%s [(%s)²/Hz]" : "%s [%s²/Hz]", what,
             *unit ? pretty_unit(unit) : "unit");
}

void cli_mode_title(const sm_mode *mode, const char *more, char out[CLI_LABEL_SIZE])
{
    snprintf(out, CLI_LABEL_SIZE, "Mode at %#.5g Hz%s", mode->frequency_hz, more);
}

static const char *quantity_title(sm_quantity quantity)
{
    static const char *const titles[] = {"Displacement", "Velocity", "Acceleration", "Value"};
    return titles[quantity];
}

static smi_curve curve_of(const sm_series *series, int colour, double scale)
{
    return (smi_curve){.stroke = SMI_THIN_LINE,
                       .colour = colour,
                       .count = series->count,
                       .y = series->values,
                       .y_scale = scale,
                       .x_first = series->start_s,
                       .x_step = 1.0 / series->sample_rate_hz};
}

double cli_channel_panel(const sm_record *record, size_t channel, double headroom,
                         smi_figure *figure)
{
    const sm_channel_info own = sm_record_channel(record, channel);
    const sm_statistics values = sm_record_statistics(record, channel);
    char label[CLI_LABEL_SIZE];
    const double scale = cli_axis_label(quantity_title(own.quantity), own.unit,
                                        fmax(values.max, -values.min), label);
    const double margin = 0.05 * (values.max - values.min);
    const smi_panel panel = {
        .title = own.name,
        .x_label = "Time [s]",
        .y_label = label,
        .x_range = {record->start_s, record->start_s + smi_record_duration_s(record)},
        .y_range = {scale * (values.min - margin),
                    scale * (values.max + margin + headroom * (values.max - values.min))}};
    smi_figure_panel(figure, &panel);
    return scale;
}

sm_status cli_draw_record(const sm_record *record, cli_result *result, sm_error *error)
{
    if (!result->figure)
        return SM_OK;
    const size_t count = cli_items_drawn(record->channel_count, 1, "channels", result);
    for (size_t c = 0; c < count; c++) {
        const double scale = cli_channel_panel(record, c, 0.0, result->figure);
        sm_series *series = smi_record_series(record, c, 0, record->samples);
        SMI_NEED(series, error);
        const smi_curve curve = curve_of(series, SMI_BLUE, scale);
        smi_figure_curve(result->figure, &curve);
        sm_series_free(series);
    }
    return SM_OK;
}

static void draw_ringdown(const sm_ringdown *ringdown, double scale, bool keyed, smi_figure *figure)
{
    const smi_curve motion = curve_of(ringdown->curve, SMI_GREY, scale);
    smi_figure_curve(figure, &motion);
    if (isnan(ringdown->decay_rate_per_s))
        return;

    double fit[FIT_POINTS];
    const double step_s = (ringdown->end_s - ringdown->start_s) / (FIT_POINTS - 1);
    for (size_t i = 0; i < FIT_POINTS; i++)
        fit[i] = smi_ringdown_at(ringdown, ringdown->start_s + (double)i * step_s);
    const sm_envelope peaks = ringdown->envelope;
    const smi_curve curves[] = {
        {keyed ? "Peaks" : NULL, peaks.count > MOST_DOTS ? SMI_THICK_LINE : SMI_DOTS, SMI_BLUE,
         peaks.count, peaks.amplitude, scale, .x = peaks.time_s},
        {keyed ? "Fit" : NULL, SMI_LINE, SMI_RED, FIT_POINTS, fit, scale, NULL, ringdown->start_s,
         step_s},
        {NULL, SMI_LINE, SMI_RED, FIT_POINTS, fit, -scale, NULL, ringdown->start_s, step_s},
    };
    for (size_t i = 0; i < SMI_COUNT(curves); i++)
        smi_figure_curve(figure, &curves[i]);
}

static double end_of(const sm_series *series)
{
    return series->start_s + (double)series->count / series->sample_rate_hz;
}

static double largest_of(const sm_series *series)
{
    double largest = 0.0;
    for (size_t i = 0; i < series->count; i++)
        largest = fmax(largest, fabs(series->values[i]));
    return largest;
}

void cli_draw_ringdown_panel(const sm_record *record, const sm_mode *mode, bool lags,
                             const char *title, smi_figure *figure)
{
    /* All decays share a time axis, or if they would be specks on it the strongest is shown. */
    const sm_ringdown *first = mode->ringdowns;
    const sm_ringdown *last = first + mode->ringdown_count - 1;
    const sm_ringdown *strongest = first;
    double covered_s = 0.0;
    for (const sm_ringdown *one = first; one <= last; one++) {
        covered_s += end_of(one->curve) - one->curve->start_s;
        strongest = largest_of(one->curve) > largest_of(strongest->curve) ? one : strongest;
    }
    if (mode->ringdown_count > 6 || covered_s < 0.3 * (end_of(last->curve) - first->curve->start_s))
        first = last = strongest;

    char label[CLI_LABEL_SIZE] = "Scaled response [-]";
    const bool motion = sm_record_channel(record, mode->channel).quantity != SM_OTHER_QUANTITY;
    const double largest = largest_of(strongest->curve);
    const double scale =
        lags ? 1.0
             : cli_axis_label(quantity_title(motion ? SM_DISPLACEMENT : SM_OTHER_QUANTITY),
                              cli_unit(record, mode->channel, SM_DISPLACEMENT), largest, label);
    const smi_panel panel = {.title = title,
                             .x_label = lags ? "Lag [s]" : "Time [s]",
                             .y_label = label,
                             .x_range = {first->curve->start_s, end_of(last->curve)},
                             .y_range = {-1.1 * scale * largest, 1.5 * scale * largest}};
    smi_figure_panel(figure, &panel);
    bool keyed = false;
    for (const sm_ringdown *one = first; one <= last; one++) {
        draw_ringdown(one, scale, !keyed, figure);
        keyed = keyed || !isnan(one->decay_rate_per_s);
    }
}

void cli_draw_ringdowns(const sm_record *record, const sm_modes *modes, bool lags,
                        cli_result *result)
{
    if (!result->figure)
        return;
    const size_t count = cli_items_drawn(modes->count, 1, "modes", result);
    for (size_t i = 0; i < count; i++) {
        const sm_mode *mode = &modes->items[i];
        char title[CLI_LABEL_SIZE];
        char damping[CLI_LABEL_SIZE / 2] = ", no damping found";
        if (!isnan(mode->damping_ratio))
            snprintf(damping, sizeof damping, ", ζ = %#.3g %%", 100.0 * mode->damping_ratio);
        cli_mode_title(mode, mode->ringdown_count > 0 ? damping : ", nothing to fit", title);
        if (mode->ringdown_count > 0)
            cli_draw_ringdown_panel(record, mode, lags, title, result->figure);
        else
            smi_figure_panel(result->figure, &(smi_panel){.title = title});
    }
}

/* A place for a label, moved aside from at most one of those already placed; or NaN. */
static double free_place(const double *taken, size_t count, double wanted, double spacing)
{
    double place = wanted;
    for (size_t i = 0; i < count; i++)
        if (fabs(taken[i] - wanted) < spacing)
            place = taken[i] + copysign(spacing, wanted - taken[i]);
    for (size_t i = 0; i < count; i++)
        if (fabs(taken[i] - place) < 0.99 * spacing)
            return NAN;
    return place;
}

static void mark_peaks(const smi_peaks *peaks, sm_band range, smi_figure *figure)
{
    const double spacing_hz = MARK_SPACING * (range.high_hz - range.low_hz);
    double taken_hz[MOST_MARKS];
    size_t labels = 0;
    for (size_t i = 0; i < peaks->count; i++) {
        const double at_hz = peaks->items[i].frequency_hz;
        if (at_hz < range.low_hz || at_hz > range.high_hz)
            continue;
        const double place_hz = free_place(taken_hz, labels, at_hz, spacing_hz);
        char text[CLI_LABEL_SIZE] = "";
        if (labels < MOST_MARKS && place_hz > range.low_hz + 0.4 * spacing_hz) {
            taken_hz[labels++] = place_hz;
            snprintf(text, sizeof text, at_hz < 999.95 ? "%#.4g" : "%.0f", at_hz);
        }
        smi_figure_mark(figure, at_hz, peaks->items[i].height, text, *text ? place_hz : at_hz);
    }
}

/* `peaks` is ordered by height. */
static sm_band range_shown(const cli_spectrum *spectrum, const smi_peaks *peaks)
{
    const double top_hz = (double)(spectrum->lines - 1) * spectrum->step_hz;
    sm_band range = spectrum->range;
    for (size_t i = 0; spectrum->range.high_hz == 0.0 && i < smi_min(peaks->count, MOST_MARKS); i++)
        if (peaks->items[i].height > 1e-3 * peaks->items[0].height)
            range.high_hz = fmax(range.high_hz, 1.25 * peaks->items[i].frequency_hz);
    range.high_hz = range.high_hz > range.low_hz ? fmin(range.high_hz, top_hz) : top_hz;
    return range;
}

sm_band cli_draw_spectrum(const cli_spectrum *spectrum, smi_peaks *peaks, smi_figure *figure)
{
    smi_peaks_by_height(peaks);
    const sm_band range = range_shown(spectrum, peaks);

    /* The first twentieth is left out of the scale: an integrated spectrum soars there. */
    const size_t last = smi_index(range.high_hz / spectrum->step_hz, spectrum->lines - 1);
    const size_t first = smi_max(smi_index(range.low_hz / spectrum->step_hz, last), last / 20);
    double lowest = HUGE_VAL;
    double highest = peaks->count > 0 ? peaks->items[0].height : 0.0;
    for (size_t c = 0; c < spectrum->curves; c++)
        for (size_t k = first; k <= last; k++) {
            lowest = fmin(lowest, spectrum->values[c * spectrum->lines + k]);
            highest = fmax(highest, spectrum->values[c * spectrum->lines + k]);
        }
    lowest = fmax(lowest, highest * pow(10.0, -MOST_DECADES));
    /* Room above for the peaks' labels and the key. */
    const double decades = fmax(log10(highest / lowest), 1.0);
    const size_t key_rows = spectrum->curves > 1 ? (spectrum->curves + 2) / 3 : 0;
    const double room = pow(10.0, decades * (key_rows ? 0.3 + 0.25 * (double)key_rows : 0.45));

    const smi_panel panel = {.x_label = "Frequency [Hz]",
                             .y_label = spectrum->y_label,
                             .title = spectrum->curves == 1 ? spectrum->names[0] : NULL,
                             .logarithmic = true,
                             .x_range = {range.low_hz, range.high_hz},
                             .y_range = {lowest, highest * room}};
    smi_figure_panel(figure, &panel);
    for (size_t c = 0; c < spectrum->curves; c++) {
        const smi_curve curve = {.label = spectrum->curves > 1 ? spectrum->names[c] : NULL,
                                 .stroke = SMI_THIN_LINE,
                                 .colour = (int)c,
                                 .count = spectrum->lines,
                                 .y = spectrum->values + c * spectrum->lines,
                                 .x_step = spectrum->step_hz};
        smi_figure_curve(figure, &curve);
    }
    mark_peaks(peaks, range, figure);
    return range;
}

sm_status cli_draw_modes_on(const cli_spectrum *spectrum, const sm_modes *modes, smi_figure *figure,
                            sm_error *error)
{
    const smi_density first = {
        .values = spectrum->values, .lines = spectrum->lines, .step_hz = spectrum->step_hz};
    smi_peaks peaks = {0};
    sm_status status = SM_OK;
    for (size_t i = 0; status == SM_OK && i < modes->count; i++) {
        const double at_hz = modes->items[i].frequency_hz;
        smi_peak peak =
            smi_highest_peak(first, (sm_band){at_hz - first.step_hz, at_hz + first.step_hz});
        peak.frequency_hz = at_hz;
        status = smi_peaks_add(&peaks, peak, error);
    }
    cli_draw_spectrum(spectrum, &peaks, figure);
    free(peaks.items);
    return status;
}
