/* The figure of a stabilisation diagram. */
#include "cli/modes/modal.h"

#include "cli/figures.h"

#include <math.h>
#include <stdlib.h>

#define POINTS_PER_CURVE 1000 /* a figure thins longer curves */
#define KEY_ROOM 1.5          /* of the highest order: for the modes' labels and the key */
#define LABEL_SPACING 0.036   /* of the axis: the height of a label's type */
#define MOST_DECADES 12.0

/* On a logarithmic scale, stretched to the height of the orders. */
static sm_status draw_spectrum(const sm_stabilisation *diagram, const smi_panel *panel, double top,
                               smi_figure *figure, sm_error *error)
{
    const size_t last = smi_index(panel->x_range[1] / diagram->step_hz, diagram->lines - 1);
    const size_t first = smi_index(fmax(panel->x_range[0] / diagram->step_hz, 1.0), last);
    double *heights = smi_alloc(last + 1 - first, sizeof *heights);
    SMI_NEED(heights, error);
    double lowest = HUGE_VAL;
    double highest = 0.0;
    for (size_t k = first; k <= last; k++) {
        lowest = fmin(lowest, diagram->spectrum[k]);
        highest = fmax(highest, diagram->spectrum[k]);
    }
    const double decades = fmax(fmin(log10(highest / lowest), MOST_DECADES), 1.0);
    for (size_t k = first; k <= last; k++)
        heights[k - first] = top * fmax(1.0 + log10(diagram->spectrum[k] / highest) / decades, 0.0);
    smi_figure_curve(figure, &(smi_curve){.stroke = SMI_THIN_LINE,
                                          .colour = SMI_GREY,
                                          .count = last + 1 - first,
                                          .y = heights,
                                          .x_first = (double)first * diagram->step_hz,
                                          .x_step = diagram->step_hz});
    free(heights);
    return SM_OK;
}

/* The poles whose fate lies from `first` to `last`. */
static void draw_poles(const sm_stabilisation *diagram, size_t model, sm_pole_fate first,
                       sm_pole_fate last, smi_curve style, smi_figure *figure)
{
    double x[POINTS_PER_CURVE];
    double y[POINTS_PER_CURVE];
    smi_curve curve = style;
    curve.x = x;
    curve.y = y;
    for (size_t i = 0; i < diagram->pole_count; i++) {
        const sm_pole *pole = &diagram->poles[i];
        if (pole->model == model && pole->fate >= first && pole->fate <= last) {
            x[curve.count] = pole->frequency_hz;
            y[curve.count++] = (double)pole->order;
        }
        if (curve.count == POINTS_PER_CURVE || (curve.count > 0 && i + 1 == diagram->pole_count)) {
            smi_figure_curve(figure, &curve);
            curve.count = 0;
            curve.label = NULL;
        }
    }
}

static void label_modes(const sm_modes *modes, sm_band band, const smi_panel *panel, double top,
                        smi_figure *figure)
{
    const double spacing_hz = LABEL_SPACING * (panel->x_range[1] - panel->x_range[0]);
    double free_hz = panel->x_range[0] + 0.4 * spacing_hz;
    for (size_t i = 0; i < modes->count; i++) {
        const double at_hz = modes->items[i].frequency_hz;
        if (at_hz < band.low_hz || at_hz >= band.high_hz || free_hz > at_hz + spacing_hz ||
            modes->items[i].flags & SM_FLAG_NO_PEAK)
            continue;
        char text[CLI_LABEL_SIZE];
        snprintf(text, sizeof text, at_hz < 999.95 ? "%#.4g" : "%.0f", at_hz);
        smi_figure_mark(figure, at_hz, top, text, fmax(at_hz, free_hz));
        free_hz = fmax(at_hz, free_hz) + spacing_hz;
    }
}

sm_status cli_draw_stabilisation(const sm_stabilisation *diagram, const sm_modes *modes,
                                 smi_figure *figure, sm_error *error)
{
    for (size_t m = smi_min(diagram->model_count, CLI_MOST_PANELS); m-- > 0;) {
        const sm_band band = diagram->models[m].band;
        const double top = (double)smi_max(diagram->models[m].max_order, 2);
        const bool keyed = m + 1 == smi_min(diagram->model_count, CLI_MOST_PANELS);
        const smi_panel panel = {
            .x_label = "Frequency [Hz]",
            .y_label = "Model order",
            .x_range = {band.low_hz < 0.05 * band.high_hz ? 0.0 : band.low_hz, band.high_hz},
            .y_range = {0.0, top * (diagram->model_count > 1 ? KEY_ROOM + 0.4 : KEY_ROOM)}};
        smi_figure_panel(figure, &panel);
        SMI_TRY(draw_spectrum(diagram, &panel, top, figure, error));
        draw_poles(diagram, m, SM_POLE_DAMPING, SM_POLE_UNSTABLE,
                   (smi_curve){keyed ? "Removed" : NULL, SMI_DOTS, .colour = SMI_RED}, figure);
        draw_poles(diagram, m, SM_POLE_SCATTERED, SM_POLE_NOT_CHOSEN,
                   (smi_curve){keyed ? "Stable" : NULL, SMI_CIRCLES, .colour = SMI_BLACK}, figure);
        draw_poles(diagram, m, SM_POLE_KEPT, SM_POLE_KEPT,
                   (smi_curve){keyed ? "Mode" : NULL, SMI_CIRCLES, .colour = SMI_BLUE}, figure);
        label_modes(modes, band, &panel, top, figure);
    }
    return SM_OK;
}
