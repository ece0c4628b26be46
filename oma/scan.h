/* One pass over a record, for all that the ambient methods check of its samples. */
#ifndef SMI_SCAN_H
#define SMI_SCAN_H

#include <staymodal/record.h>

#define SMI_SCAN_PARTS 8

/** The magnitudes of the changes from one sample to the next. */
typedef struct {
    double rms;
    double least; /**< Above 0; infinite if there is none. */
    double largest;
    size_t zeros;
} smi_steps;

typedef struct {
    sm_statistics values;
    double part_variance[SMI_SCAN_PARTS]; /**< Of equal parts; the few samples over are in none. */
    smi_steps steps;
} smi_channel_scan;

/** @param[out] out One for each channel, for free(). Untouched on failure. */
sm_status smi_scan_record(const sm_record *record, size_t threads, smi_channel_scan **out,
                          sm_error *error);

#endif
