/* One run from start to end, by either solver, past an observer. */
#ifndef SMI_MARCH_H
#define SMI_MARCH_H

#include "tmd/observer.h"

typedef struct {
    const sm_simulation_options *simulation;
    double rate_hz; /**< Of the samples that the observer sees. */
    /** After the one at 0 s. The last falls at the end, perhaps after a short step. */
    size_t samples;
    bool exact;
    bool stiff;
    /** Sizes below which CVODE's error is absolute. */
    double scale_m;
    double scale_m_s;
    double scale_j;
} smi_course;

/** A force that has ended is taken out of the equations. */
sm_status smi_march(const smi_course *course, smi_equations *equations, smi_observer *observer,
                    sm_error *error);

#endif
