/*
 * Eq. 55 of Pinto (2022), for any number of modes q_n and dampers x_d:
 *
 *   M_n q_n'' = -K_n q_n - C_n q_n' + Σ_d φ_n(d) F_d + φ_n(force) F(t)
 *   m_d x_d'' = -F_d,   F_d = k_d z_d + c_d z_d',   z_d = x_d - Σ_n φ_n(d) q_n
 *
 * The state holds the displacements (modes, then dampers), their velocities, and three energies.
 */
#ifndef SMI_EQUATIONS_H
#define SMI_EQUATIONS_H

#include "tmd/force.h"

enum {
    SMI_WORK,
    SMI_CABLE_LOSS,
    SMI_DAMPER_LOSS,
    SMI_ENERGIES
};

#define SMI_LARGEST_STATE (4 * SM_TMD_MOST + SMI_ENERGIES)

typedef struct {
    sm_tmd_system system;
    const smi_force *force; /**< NULL once it is over. */
    size_t freedoms;
    double at_force[SM_TMD_MOST]; /**< Each mode's shape. */
    double at_observer[SM_TMD_MOST];
    double at_damper[SM_TMD_MOST][SM_TMD_MOST];
    double dashpot[2 * SM_TMD_MOST]; /**< Of each freedom, at rest. */
} smi_equations;

void smi_equations_set(smi_equations *equations, const sm_tmd_system *system,
                       const smi_force *force);

/** The right-hand side, for an smi_ode_problem whose context is the equations. */
void smi_equations_rate(const void *context, double time_s, const double *state, double *out);

/** The same under a given force. */
void smi_equations_rate_under(const smi_equations *equations, double force_n, const double *state,
                              double *out);

typedef struct {
    double x;
    double v;
} smi_point;

/** The amplitude at which a damper's law is read, from the motion that the law is against. */
double smi_law_amplitude(const sm_damper *damper, smi_point motion);

#endif
