/* Cable modes with tuned mass dampers: the system, its modes and its frequency response. */
#ifndef STAYMODAL_TMD_H
#define STAYMODAL_TMD_H

#include <staymodal/cable.h>
#include <staymodal/modes.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A damping ratio that follows an amplitude, linearly between points and level beyond them. */
typedef struct {
    size_t count;              /**< 0: the damping is constant. */
    const double *amplitude_m; /**< Rising. Borrowed, as is the next. */
    const double *damping_ratio;
    bool against_clamp; /**< The amplitude is the cable's at the damper, not the stroke's. */
} sm_damping_law;

/** A mass on a spring and a dashpot, hung on the cable. */
typedef struct {
    double mass_kg;
    double stiffness_n_m;
    double damping_ratio; /**< c / 2√(km) */
    double position_m;    /**< From an anchorage. 0: at an antinode of the system's first mode. */
    /** Makes the spring k (1 + iη). In time, and for the modes, it counts as a ratio of η / 2. */
    double loss_factor;
    /** Replaces damping_ratio. The modes and the response take its value at rest. */
    sm_damping_law law;
} sm_damper;

/** The most modes in a system, and the most dampers. */
#define SM_TMD_MOST 64

/** The arrays are borrowed. */
typedef struct {
    size_t mode_count;
    const sm_cable_mode *modes;
    size_t damper_count;
    const sm_damper *dampers;
    double length_m;     /**< 0: there is one place only, where every mode's shape is 1. */
    double force_at_m;   /**< Where a force acts. 0: at an antinode of the first mode. */
    double observe_at_m; /**< Where the cable's motion is given. 0: likewise. */
} sm_tmd_system;

/**
 * What spoils a valid system's results: a damper, the force or the observer at a node, a damper
 * that locks, and modes left out that would detune one.
 *
 * @param studied How many of the modes, from the first, matter; the rest only complete the cable.
 */
sm_warnings sm_tmd_warnings(const sm_tmd_system *system, size_t studied);

typedef struct {
    double frequency_hz; /**< |λ| / 2π */
    double damping_ratio;
    double cable_share; /**< Of the mode's kinetic energy; the dampers have the rest. */
} sm_coupled_mode;

/**
 * The oscillating modes of cable and dampers together, from the eigenvalues, by rising frequency.
 *
 * @param[out] out   Room for as many as there are modes and dampers.
 * @param[out] count Fewer than that if some motions are overdamped.
 */
sm_status sm_tmd_modes(const sm_tmd_system *system, sm_coupled_mode *out, size_t *count,
                       sm_error *error);

/** Steady motion under a harmonic force of 1 N. NaN at a resonance that nothing damps. */
typedef struct {
    size_t count;
    double *frequency_hz; /**< Evenly spaced, with the top of every peak put in. */
    double *cable_m_n;
    double *phase_rad;  /**< Of the cable against the force. */
    double *bare_m_n;   /**< The cable without the dampers. */
    double *stroke_m_n; /**< The largest of any damper. */
    size_t peak;        /**< The index of the highest of cable_m_n, a NaN counting as highest. */
    size_t bare_peak;
} sm_response;

/**
 * @param range    An end that is NaN lies a little beyond the cable's modes.
 * @param points   2 or more.
 * @param[out] out Owned by the caller: sm_response_free(). Untouched on failure.
 */
sm_status sm_tmd_response(const sm_tmd_system *system, sm_band range, size_t points,
                          sm_response **out, sm_error *error);

/** Accepts NULL. */
void sm_response_free(sm_response *response);

#ifdef __cplusplus
}
#endif

#endif
