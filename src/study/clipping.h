/* Clipping in all channels of a record at once. */
#ifndef SMI_CLIPPING_H
#define SMI_CLIPPING_H

#include <staymodal/record.h>

/** Fills `clipped` with sm_clipped_samples() of each channel, and warns of those that have any. */
sm_status smi_note_clipping(const sm_record *record, size_t threads, size_t *clipped,
                            sm_warnings *warnings, sm_error *error);

#endif
