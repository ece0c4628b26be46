#include "cli/studies/track/canvas.h"

#include "core/text/clock.h"
#include "numeric/fit.h"

#include <math.h>
#include <string.h>

#define MOST_TICS 8
#define LAST_TIC 0.97  /* of the axis; a date further right would run off the page */
#define UNTHINNED 1400 /* points in a curve; a longer one would keep only its extremes */

sm_status cli_canvas_start(const cli_tracking *tracking, smi_figure *figure, cli_canvas *out,
                           sm_error *error)
{
    const smi_campaign *campaign = &tracking->campaign;
    double *room = smi_alloc(3 * campaign->count, sizeof *room);
    SMI_NEED(room, error);
    double span_s = 1.0;
    for (size_t v = 0; v < campaign->count; v++)
        span_s = fmax(span_s, campaign->visits[v].time_s - campaign->visits[0].time_s);
    *out = (cli_canvas){tracking,
                        campaign,
                        figure,
                        room,
                        room + campaign->count,
                        room + 2 * campaign->count,
                        span_s > 3.0 * SMI_DAY_S ? SMI_DAY_S : 3600.0,
                        span_s};
    return SM_OK;
}

double cli_canvas_x(const cli_canvas *own, double time_s)
{
    return (time_s - own->campaign->visits[0].time_s) / own->unit_s;
}

void cli_canvas_range(const cli_canvas *own, const double *values, double share, double headroom,
                      double out[2])
{
    size_t count = 0;
    for (size_t v = 0; v < own->campaign->count; v++)
        if (isfinite(values[v]))
            own->work[count++] = values[v];
    const double low = count ? smi_quantile(own->work, count, share) : 0.0;
    const double high = count ? smi_quantile(own->work, count, 1.0 - share) : 1.0;
    const double width = fmax(high - low, fmax(1e-4 * fabs(high), 1e-9));
    out[0] = low - 0.05 * width;
    out[1] = high + (0.05 + headroom) * width;
}

/* At midnights, or at whole hours, as the campaign's clock shows them. */
static void date_tics(const cli_canvas *own)
{
    static const double steps_h[] = {0.25, 1, 2, 3, 6, 12, 24, 48, 120, 168, 336, 720, 1464};
    double step_s = 0.0;
    for (size_t k = 0; k < SMI_COUNT(steps_h) && !(own->span_s < step_s * (MOST_TICS - 1)); k++)
        step_s = 3600.0 * steps_h[k];
    step_s *= ceil(own->span_s / step_s / (MOST_TICS - 1));
    const double grain_s = fmin(step_s, SMI_DAY_S);
    const double zone_s = (double)own->tracking->clock.zone_s;
    const double first_s = grain_s * ceil((own->campaign->visits[0].time_s + zone_s) / grain_s);
    char texts[MOST_TICS][SM_CLOCK_SIZE];
    const char *shown[MOST_TICS];
    double places[MOST_TICS];
    for (size_t k = 0; k < MOST_TICS; k++) {
        const double time_s = first_s - zone_s + (double)k * step_s;
        places[k] = cli_canvas_x(own, time_s);
        shown[k] = cli_time_text(own->tracking, time_s, texts[k]);
        char *mark = strchr(texts[k], 'T');
        if (mark) {
            *mark = ' ';
            mark[step_s < SMI_DAY_S ? strlen("T00:00") : 0] = '\0';
            shown[k] += step_s < SMI_DAY_S ? strlen("2000-") : 0;
        }
    }
    size_t count = MOST_TICS;
    while (count > 1 && places[count - 1] > LAST_TIC * own->span_s / own->unit_s)
        count--;
    smi_figure_tics(own->figure, 'x', places, shown, count);
}

void cli_canvas_time_panel(const cli_canvas *own, smi_panel panel)
{
    const bool dated = own->tracking->clock.dated;
    panel.x_label = dated                      ? NULL
                    : own->unit_s == SMI_DAY_S ? "time from the first record [days]"
                                               : "time from the first record [h]";
    panel.x_range[0] = -0.005 * own->span_s / own->unit_s;
    panel.x_range[1] = 1.005 * own->span_s / own->unit_s;
    smi_figure_panel(own->figure, &panel);
    if (dated)
        date_tics(own);
    for (size_t v = 0; v < own->campaign->count; v++)
        own->x[v] = cli_canvas_x(own, own->campaign->visits[v].time_s);
}

void cli_canvas_dots(const cli_canvas *own, const char *label, int colour)
{
    const size_t count = own->campaign->count;
    for (size_t first = 0; first < count; first += UNTHINNED) {
        const size_t size = smi_min(count - first, UNTHINNED);
        smi_figure_curve(own->figure, &(smi_curve){label, SMI_DOTS, colour, size, own->y + first,
                                                   .x = own->x + first});
        for (size_t v = first; v < first + size; v++)
            label = isnan(own->x[v] + own->y[v]) ? label : NULL;
    }
}

void cli_canvas_segment(const cli_canvas *own, smi_curve style, double x0, double y0, double x1,
                        double y1)
{
    const double x[] = {x0, x1};
    const double y[] = {y0, y1};
    style.count = 2;
    style.x = x;
    style.y = y;
    smi_figure_curve(own->figure, &style);
}
