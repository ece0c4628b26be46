/* Which channels are worth analysing together. */
#ifndef SMI_CHANNELS_H
#define SMI_CHANNELS_H

#include <staymodal/record.h>

/**
 * Leaves out, with a warning, the constant channels; and unless `all` is set those that measure no
 * motion, if others do. Interleaved samples of a modest size are copied.
 *
 * @param view From smi_record_view().
 */
sm_status smi_keep_useful_channels(sm_record *view, bool all, sm_warnings *warnings,
                                   sm_error *error);

#endif
