/* A stretch of a run: evenly spaced samples, a row for each variable so that loops vectorise. */
#ifndef SMI_STRETCH_H
#define SMI_STRETCH_H

#include <stddef.h>

/** The most steps in a stretch: a power of 2, and few enough for its rows to stay in the cache. */
#define SMI_STRETCH 128
#define SMI_ROW (SMI_STRETCH + 1)

/** Sample 0 repeats the last of the stretch before. */
typedef struct {
    size_t first; /**< The number of sample 0 in the run. */
    size_t steps;
    double start_s;
    double step_s;
    double *state;    /**< Rows of SMI_ROW: the displacements, then the velocities. */
    double *energies; /**< Rows of work and losses since 0 s. NULL if nobody wants them. */
} smi_run_stretch;

#endif
