/* The weights of a data window. */
#ifndef SMI_WINDOW_H
#define SMI_WINDOW_H

#include <staymodal/window.h>

#include <stdbool.h>
#include <stddef.h>

/**
 * Writes `count` weights, 2 or more.
 *
 * @param symmetric True: the last weight equals the first, as in MATLAB. False: periodic.
 */
void smi_window_fill(sm_window window, bool symmetric, size_t count, double *out);

#endif
