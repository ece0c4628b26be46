/* Choosing a tuned mass damper. */
#ifndef STAYMODAL_DESIGN_H
#define STAYMODAL_DESIGN_H

#include <staymodal/tmd.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What a damper is judged by. Each is stated as the damping ratio that would do as well alone. */
typedef enum {
    SM_GOAL_DECAY,       /**< The lesser damping ratio of the two coupled modes. */
    SM_GOAL_WHITE_NOISE, /**< The cable's variance under a broadband force. */
    SM_GOAL_PEAK         /**< The top of its response to a harmonic force. */
} sm_goal;

typedef struct {
    double frequency_ratio; /**< The damper's over the mode's. */
    double damping_ratio;   /**< The damper's own. */
} sm_tuning;

/**
 * The classical optimum on an undamped mode: coinciding poles, least variance (Warburton 1982), or
 * Den Hartog's equal peaks.
 *
 * @param mass_ratio The damper's mass times the square of the shape there, over the modal mass.
 */
sm_tuning sm_tmd_optimum(sm_goal goal, double mass_ratio);

typedef struct {
    sm_goal goal;
    /** The next four are held at their value, or chosen if NaN. */
    double mass_kg; /**< Chosen as the least that meets the target. */
    double frequency_hz;
    double damping_ratio;
    double position_m;
    double max_mass_kg;       /**< NaN: a tenth of the first mode's. */
    double max_damping_ratio; /**< Of the damper. */
    double reach_m;           /**< The furthest position from the anchorage. NaN: mid-span. */
    double target_damping;    /**< For every mode, the cable's own included. NaN: none. */
    double uncertainty;       /**< All frequencies may be off by this share, up or down. */
    double stroke_limit_m;    /**< To either side of rest. NaN: none. */
    double amplitude_m;       /**< Of the cable at an antinode, for the stroke. */
} sm_design_options;

/** The decay goal with everything free, no uncertainty, and the thesis's amplitude of 10 mm. */
sm_design_options sm_design_defaults(void);

typedef struct {
    double damping_ratio; /**< By the goal. */
    double stroke_m;      /**< While the cable swings steadily at its frequency and amplitude_m. */
} sm_performance;

/**
 * How a damper serves one of the system's modes when its frequency is off by the share `shift`. On
 * a cable all other modes take part, as those of an undamped string.
 *
 * @param mode An index among the system's modes, and not an order.
 */
sm_performance sm_tmd_performance(const sm_tmd_system *system, size_t mode, const sm_damper *damper,
                                  const sm_design_options *options, double shift);

/** The least damping and the largest stroke over the uncertainty. */
sm_performance sm_tmd_worst_case(const sm_tmd_system *system, size_t mode, const sm_damper *damper,
                                 const sm_design_options *options);

typedef struct {
    sm_damper damper;
    sm_performance worst; /**< Over all modes and the uncertainty. */
    bool meets_target;    /**< True if there is none; so is the next. */
    bool within_stroke;
} sm_design;

/**
 * The damper that gives the worst-served of the system's modes the most damping within the stroke
 * limit. The system's dampers are ignored. If no damper meets the target the best is still given.
 */
sm_status sm_tmd_design(const sm_tmd_system *system, const sm_design_options *options,
                        sm_design *out, sm_error *error);

/** A missed target or stroke, a mode with the damper at its node, and a tuning that is fragile. */
sm_warnings sm_design_warnings(const sm_tmd_system *system, const sm_design_options *options,
                               const sm_design *design);

#ifdef __cplusplus
}
#endif

#endif
