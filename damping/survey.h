/* The spectra in which the likelihood method and the search for decays both look for peaks. */
#ifndef SMI_SURVEY_H
#define SMI_SURVEY_H

#include "oma/welch/spectra.h"

#define SMI_SURVEY_PARTS 8 /**< Segments that fit into the record, as for smi_segment_for(). */

/** sm_welch() of each channel, with segments that overlap by three quarters. */
sm_status smi_survey_spectra(const sm_record *record, size_t segment, size_t threads,
                             sm_spectra **out, sm_error *error);

#endif
