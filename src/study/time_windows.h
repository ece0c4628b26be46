/* Cutting a long record into windows of equal length. */
#ifndef SMI_TIME_WINDOWS_H
#define SMI_TIME_WINDOWS_H

#include <staymodal/record.h>

typedef struct {
    size_t count;
    size_t length; /**< In samples, as are the next two. */
    double step;
    size_t left; /**< After the last window. */
} smi_windows;

/** Fails with SM_EDATA unless one window or more fits. */
sm_status smi_cut_windows(const sm_record *record, double length_s, double step_s, smi_windows *out,
                          sm_error *error);

/** The first sample of a window, counted from 1. */
size_t smi_window_start(smi_windows windows, size_t window);

#endif
