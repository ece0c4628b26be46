/* The figures of a run, gathered stretch by stretch so that no history need be kept. */
#ifndef SMI_OBSERVER_H
#define SMI_OBSERVER_H

#include "tmd/equations.h"
#include "tmd/stretch.h"

/** The channels of a history. Each damper has two: its motion and its stroke. */
enum {
    SMI_HISTORY_CABLE,
    SMI_HISTORY_BARE,
    SMI_HISTORY_FORCE,
    SMI_HISTORY_DAMPERS
};

typedef struct {
    double last_m;
    double max_m;
    double squares; /**< ∫x² dt */
} smi_gauge;

/** The peaks of the cable's motion; only every stride'th is kept, and none for 0. */
typedef struct {
    sm_envelope kept;
    size_t capacity;
    size_t stride;
    size_t seen;
} smi_peak_list;

/** Start from zeros, with the first four set. */
typedef struct {
    const smi_equations *equations;
    bool bare;          /**< The run without dampers, of which only the cable's motion is wanted. */
    sm_record *history; /**< Or NULL. All but its force is written. */
    size_t history_stride; /**< Samples to a row of it. */
    double time_s;
    smi_gauge cable;
    smi_gauge dampers[SM_TMD_MOST];
    smi_gauge strokes[SM_TMD_MOST];
    double law_amplitude_m[SM_TMD_MOST]; /**< The largest that each damper's law was read at. */
    sm_energy energy;
    double least_energy_j; /**< Less than this is rounding, and has no balance to keep. */
    double most_put_in_j;
    double most_missing_j;
    smi_peak_list peaks;
} smi_observer;

/** Takes in the stretches in order. Their steps must be short enough to resolve the motion. */
void smi_observe(smi_observer *observer, const smi_run_stretch *stretch);

sm_motion smi_gauge_motion(const smi_observer *observer, const smi_gauge *gauge);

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
