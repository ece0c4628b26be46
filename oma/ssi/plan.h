/* What the subspace method takes from the spectrum: above all its rates and block rows. */
#ifndef SMI_PLAN_H
#define SMI_PLAN_H

#include "oma/peaks.h"

#include <staymodal/ssi.h>

/** Fills the diagram's spectrum, and its models but for their orders. The options are checked. */
sm_status smi_plan_ssi(const sm_record *record, const sm_search *search,
                       const sm_ssi_options *options, sm_stabilisation *diagram,
                       sm_warnings *warnings, sm_error *error);

/** A logger's anti-alias filter has poles too, where a level spectrum ends in a cliff. */
bool smi_is_filter_corner(const sm_stabilisation *diagram, const sm_pole *pole);

#endif
