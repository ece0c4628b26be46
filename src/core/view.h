/* Records that borrow part of another's samples. Free them by sm_record_free(), before that one. */
#ifndef SMI_VIEW_H
#define SMI_VIEW_H

#include "core/record.h"

/** Follow with sm_record_free() whatever the status, as for the next. */
sm_status smi_view_stretch(const sm_record *record, smi_stretch stretch, sm_record **out,
                           sm_error *error);

/**
 * The channels worth analysing together, with a warning for those left out: the constant ones, and
 * unless `all` is set those that measure no motion, if others do. Interleaved samples of a modest
 * size are copied.
 */
sm_status smi_view_useful_channels(const sm_record *record, bool all, sm_warnings *warnings,
                                   sm_record **out, sm_error *error);

#endif
