/* The figure of a stabilisation diagram. */
#ifndef CLI_STABILISATION_PLOT_H
#define CLI_STABILISATION_PLOT_H

#include "report/figure.h"

#include <staymodal/ssi.h>

/** Each model's poles over the spectrum, a panel for each, the lowest band first. */
sm_status cli_draw_stabilisation(const sm_stabilisation *diagram, const sm_modes *modes,
                                 smi_figure *figure, sm_error *error);

#endif
