/* Drawing one dot for each record of a campaign, and its axis of time. */
#ifndef CLI_TRACKING_CANVAS_H
#define CLI_TRACKING_CANVAS_H

#include "cli/studies/track/tracking.h"

typedef struct {
    const cli_tracking *tracking;
    const smi_campaign *campaign;
    smi_figure *figure;
    double *x; /* one for each visit, as are the next two */
    double *y;
    double *work;
    double unit_s; /* of the time axis */
    double span_s;
} cli_canvas;

/** On success, `x` is for free(). */
sm_status cli_canvas_start(const cli_tracking *tracking, smi_figure *figure, cli_canvas *out,
                           sm_error *error);

/** A time's place on the axis. */
double cli_canvas_x(const cli_canvas *own, double time_s);

/** Of one value for each visit, without this share at either end; with room above for a key. */
void cli_canvas_range(const cli_canvas *own, const double *values, double share, double headroom,
                      double out[2]);

/** Starts a panel against time, and puts the visits' times in `x`. */
void cli_canvas_time_panel(const cli_canvas *own, smi_panel panel);

/** Draws `y` against `x`. */
void cli_canvas_dots(const cli_canvas *own, const char *label, int colour);
void cli_canvas_segment(const cli_canvas *own, smi_curve style, double x0, double y0, double x1,
                        double y1);

#endif
