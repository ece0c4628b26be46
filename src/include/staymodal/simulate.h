/*
 * The motion of a cable with dampers in time (Pinto 2022, Eq. 55): by the matrix exponential where
 * the equations are linear, and else by CVODE.
 */
#ifndef STAYMODAL_SIMULATE_H
#define STAYMODAL_SIMULATE_H

#include <staymodal/tmd.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    SM_FORCE_NONE,
    SM_FORCE_HARMONIC, /**< amplitude_n × sin(2π frequency_hz t) */
    SM_FORCE_RANDOM,   /**< Sines of amplitude_n with random phases, and frequencies up to
                          frequency_hz. */
    SM_FORCE_SAMPLED   /**< Linear between the samples, which start at 0 s; 0 after the last. */
} sm_force_kind;

typedef struct {
    double duration_s;
    /** Each mode's displacement at 0 s, or NULL. Everything starts at rest, the dampers at 0. */
    const double *x0_m;
    sm_force_kind force;
    double amplitude_n;
    double frequency_hz;
    size_t sines;
    unsigned long seed;
    sm_signal samples; /**< In N; borrowed. */
    /** Relative, from 1e-13 to 1e-3: of CVODE's steps, or of the series for a force of sines. */
    double tolerance;
    bool history;
    double history_rate_hz; /**< 0: at least 32 samples in the fastest cycle. */
    size_t threads;         /**< For draws. 0: all cores. The result does not depend on it. */
    bool always_cvode;      /**< Also where the matrix exponential would serve: a cross-check. */
} sm_simulation_options;

/** 20 s with no force; for a random one the thesis's 20 sines of 100 N up to 50 rad/s (Eq. 61). */
sm_simulation_options sm_simulation_defaults(void);

typedef struct {
    double max_m; /**< Of the magnitude, also between the samples. */
    double rms_m;
    double final_m;
} sm_motion;

typedef struct {
    double initial_j;
    double input_j; /**< The force's work. */
    double cable_loss_j;
    double damper_loss_j;
    double final_j;
    double imbalance; /**< The most that was ever unaccounted for, over the most that was put in. */
} sm_energy;

typedef struct {
    sm_motion cable;
    sm_motion bare; /**< The cable without the dampers. */
    sm_motion dampers[SM_TMD_MOST];
    sm_motion strokes[SM_TMD_MOST]; /**< Each damper against its clamp. */
    /**
     * In free vibration from one mode, the rate of an exponential through all peaks of the cable's
     * motion, over that mode's angular frequency (Pinto 2022, section 3.4.3). Else NaN.
     */
    double equivalent_damping_ratio;
    double envelope_m;          /**< That exponential at 0 s. */
    double envelope_rate_per_s; /**< Its rate. */
    sm_energy energy;
    /** If asked for: cable, bare cable, force, each damper and its stroke. Marked synthetic. */
    sm_record *history;
    sm_warnings warnings;
    bool exact; /**< The run with the dampers was by the matrix exponential. */
} sm_tmd_run;

/**
 * Memory does not grow with the duration unless a history is asked for.
 *
 * @param[out] out Owned by the caller: sm_tmd_run_free(). Untouched on failure.
 * @return SM_EINVAL, at once, for a run that is impossible or too long; SM_ENUMERIC if CVODE fails.
 */
sm_status sm_tmd_simulate(const sm_tmd_system *system, const sm_simulation_options *simulation,
                          sm_tmd_run **out, sm_error *error);

/** Accepts NULL. */
void sm_tmd_run_free(sm_tmd_run *run);

/** One random force. The ratios are of the cable with the dampers over the cable without. */
typedef struct {
    unsigned long seed;
    double cable_max_m;
    double bare_max_m;
    double stroke_max_m;
    double peak_ratio;
    double rms_ratio;
} sm_draw;

/**
 * Simulates `count` random forces, with the simulation's seed and those that follow it.
 *
 * @param[out] out Room for `count`.
 */
sm_status sm_tmd_draws(const sm_tmd_system *system, const sm_simulation_options *simulation,
                       size_t count, sm_draw *out, sm_error *error);

#ifdef __cplusplus
}
#endif

#endif
