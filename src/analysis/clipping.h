/* Clipping in a record's channels. */
#ifndef SMI_CLIPPING_H
#define SMI_CLIPPING_H

#include <staymodal/record.h>

/** How many of a channel's samples are piled up at its extremes; 0 if it is not clipped. */
size_t smi_clipped_samples(const sm_record *record, size_t channel);

/** Fills `clipped` with smi_clipped_samples() of each channel, and warns of those that have any. */
sm_status smi_note_clipping(const sm_record *record, size_t threads, size_t *clipped,
                            sm_warnings *warnings, sm_error *error);

#endif
