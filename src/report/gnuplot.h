/* Running gnuplot. */
#ifndef SMI_GNUPLOT_H
#define SMI_GNUPLOT_H

#include "report/figure.h"

/** Refuses, with SM_EINVAL, a name that does not end in .svg, .png, .pdf or .gp. */
sm_status smi_check_plot_name(const char *path, sm_error *error);

/** Draws the figure on a stream, in the format of `path`; for .gp, writes its script for SVG. */
sm_status smi_plot(smi_figure *figure, const char *path, FILE *stream, sm_error *error);

#endif
