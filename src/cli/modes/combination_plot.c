/* The figures of combine: each record's damping, or the whole shapes. */
#include "cli/modes/combination.h"

#include "cli/figures.h"

#include <math.h>
#include <stdlib.h>

#define MOST_BARS 60 /* more intervals than this run together */

static void draw_level(double value, smi_curve style, size_t records, smi_figure *figure)
{
    const double y[] = {value, value};
    style.count = 2;
    style.y = y;
    style.y_scale = 100.0;
    style.x_first = 0.5;
    style.x_step = (double)records;
    smi_figure_curve(figure, &style);
}

static void draw_damping(const cli_combination *all, size_t index, const char *title,
                         double *values, smi_figure *figure)
{
    const sm_mode *pooled = &all->whole->modes->items[index];
    const sm_sighting *sightings = all->whole->sightings + index * all->count;
    const bool bars = all->count <= MOST_BARS;
    double highest = fmax(pooled->damping_interval[1], 0.0);
    for (size_t s = 0; s < all->count; s++) {
        values[s] = sightings[s].mode ? sightings[s].mode->damping_ratio : NAN;
        highest = fmax(highest, values[s]);
        if (bars && sightings[s].mode)
            highest = fmax(highest, sightings[s].mode->damping_interval[1]);
    }
    smi_figure_panel(figure, &(smi_panel){.title = title,
                                          .x_label = "Record",
                                          .y_label = "Damping [%]",
                                          .whole_x = true,
                                          .x_range = {0.5, (double)all->count + 0.5},
                                          .y_range = {0.0, highest > 0.0 ? 135.0 * highest : 1.0}});
    for (size_t s = 0; bars && s < all->count; s++) {
        const double x[] = {(double)s + 1.0, (double)s + 1.0};
        if (sightings[s].mode)
            smi_figure_curve(figure,
                             &(smi_curve){NULL, SMI_THIN_LINE, SMI_BLUE, 2,
                                          sightings[s].mode->damping_interval, 100.0, .x = x});
    }
    smi_figure_curve(figure, &(smi_curve){NULL, bars ? SMI_CIRCLES : SMI_DOTS, SMI_BLUE, all->count,
                                          values, 100.0, NULL, 1.0, 1.0});
    draw_level(pooled->damping_ratio, (smi_curve){"Pooled", SMI_LINE, .colour = SMI_RED},
               all->count, figure);
    for (size_t end = 0; end < 2; end++)
        draw_level(pooled->damping_interval[end],
                   (smi_curve){end ? "95 %" : NULL, SMI_DASHED_LINE, .colour = SMI_RED}, all->count,
                   figure);
}

sm_status cli_draw_combination(const cli_combination *combination, bool shapes, cli_result *result,
                               sm_error *error)
{
    const sm_modes *modes = combination->whole->modes;
    double *values = smi_alloc(combination->count, sizeof *values);
    sm_status status = values ? SM_OK : SMI_NO_MEMORY(error);
    const size_t count = cli_items_drawn(modes->count, 1, "modes", result);
    for (size_t m = 0; status == SM_OK && m < count; m++) {
        const sm_mode *mode = &modes->items[m];
        char title[CLI_LABEL_SIZE];
        cli_mode_title(mode, shapes && !mode->shape ? ", no shape" : "", title);
        if (!shapes)
            draw_damping(combination, m, title, values, result->figure);
        else if (mode->shape)
            status = cli_draw_shape(mode, modes->channels, title, result->figure, error);
        else
            smi_figure_panel(result->figure, &(smi_panel){.title = title});
    }
    free(values);
    return status;
}
