/* What all the damper models share. */
#ifndef SMI_SYSTEM_H
#define SMI_SYSTEM_H

#include <staymodal/tmd.h>

#include <complex.h>

/** Refuses, with SM_EINVAL, a system that is impossible. */
sm_status smi_check_system(const sm_tmd_system *system, sm_error *error);

/** A position in metres, where 0 stands for the first antinode of the first mode. */
double smi_place_of(const sm_tmd_system *system, double position_m);

/** A mode's shape at such a position. */
double smi_shape_of(const sm_tmd_system *system, size_t mode, double position_m);

/** A damper's stroke is Σ out[i] × freedom i, over the modes and then the dampers. */
void smi_damper_reach(const sm_tmd_system *system, size_t damper, double out[2 * SM_TMD_MOST]);

double smi_mode_omega(const sm_cable_mode *mode);
double smi_damper_omega(const sm_damper *damper);

/** A mode's dashpot, in N·s/m. */
double smi_mode_dashpot(const sm_cable_mode *mode);

/** The dashpot that stands for all of a damper's losses at an amplitude, in N·s/m. */
double smi_damper_dashpot(const sm_damper *damper, double amplitude_m);

/** The complex stiffness of a damper's spring and dashpot, in small harmonic motion. */
double complex smi_damper_link(const sm_damper *damper, double omega);

typedef struct {
    double highest_hz;    /**< Of any oscillation. */
    double fastest_per_s; /**< The quickest rate of decay. */
} smi_time_scales;

sm_status smi_system_time_scales(const sm_tmd_system *system, smi_time_scales *out,
                                 sm_error *error);

/**
 * Their flexibility at a place, times the mode's own stiffness; 0 if the system is no cable.
 *
 * @param ratio The frequency of the motion over the mode's; complex if it decays.
 */
double complex smi_residual_flexibility(const sm_tmd_system *system, size_t mode, double position_m,
                                        double complex ratio);

/** The share by which the modes left out would lower a damper's tuning at a mode. */
double smi_truncation_detuning(const sm_tmd_system *system, size_t mode, const sm_damper *damper);

#endif
