#include "tmd/equations.h"

#include "tmd/system.h"

#include <math.h>

void smi_equations_set(smi_equations *equations, const sm_tmd_system *system,
                       const smi_force *force)
{
    equations->system = *system;
    equations->force = force;
    equations->freedoms = system->mode_count + system->damper_count;
    for (size_t m = 0; m < system->mode_count; m++) {
        equations->at_force[m] = smi_shape_of(system, m, system->force_at_m);
        equations->at_observer[m] = smi_shape_of(system, m, system->observe_at_m);
        equations->dashpot[m] = smi_mode_dashpot(&system->modes[m]);
        for (size_t d = 0; d < system->damper_count; d++)
            equations->at_damper[d][m] = smi_shape_of(system, m, system->dampers[d].position_m);
    }
    for (size_t d = 0; d < system->damper_count; d++)
        equations->dashpot[system->mode_count + d] = smi_damper_dashpot(&system->dampers[d], 0.0);
}

/* The cable's motion where its modes have these shapes. */
static smi_point cable_at(const smi_equations *equations, const double *shapes, const double *state)
{
    smi_point point = {0.0, 0.0};
    for (size_t m = 0; m < equations->system.mode_count; m++) {
        point.x += shapes[m] * state[m];
        point.v += shapes[m] * state[equations->freedoms + m];
    }
    return point;
}

/* √(x² + (v/ω)²) is the amplitude of a motion at the damper's frequency, at every instant. */
double smi_law_amplitude(const sm_damper *damper, smi_point motion)
{
    return sqrt(motion.x * motion.x +
                motion.v * motion.v * (damper->mass_kg / damper->stiffness_n_m));
}

void smi_equations_rate_under(const smi_equations *equations, double force_n, const double *state,
                              double *out)
{
    const sm_tmd_system *system = &equations->system;
    const size_t n = equations->freedoms;
    const double *velocity = state + n;
    double *acceleration = out + n;
    double *power = out + 2 * n;

    power[SMI_WORK] = force_n * cable_at(equations, equations->at_force, state).v;
    power[SMI_CABLE_LOSS] = power[SMI_DAMPER_LOSS] = 0.0;
    for (size_t i = 0; i < n; i++)
        out[i] = velocity[i];
    for (size_t m = 0; m < system->mode_count; m++) {
        const double drag_n = equations->dashpot[m] * velocity[m];
        acceleration[m] =
            equations->at_force[m] * force_n - system->modes[m].stiffness_n_m * state[m] - drag_n;
        power[SMI_CABLE_LOSS] += drag_n * velocity[m];
    }
    for (size_t d = 0; d < system->damper_count; d++) {
        const sm_damper *damper = &system->dampers[d];
        const smi_point clamp = cable_at(equations, equations->at_damper[d], state);
        const smi_point stroke = {state[system->mode_count + d] - clamp.x,
                                  velocity[system->mode_count + d] - clamp.v};
        const smi_point read = damper->law.against_clamp ? clamp : stroke;
        const double dashpot = damper->law.count > 0
                                   ? smi_damper_dashpot(damper, smi_law_amplitude(damper, read))
                                   : equations->dashpot[system->mode_count + d];
        const double pull_n = damper->stiffness_n_m * stroke.x + dashpot * stroke.v;
        acceleration[system->mode_count + d] = -pull_n / damper->mass_kg;
        for (size_t m = 0; m < system->mode_count; m++)
            acceleration[m] += equations->at_damper[d][m] * pull_n;
        power[SMI_DAMPER_LOSS] += dashpot * stroke.v * stroke.v;
    }
    for (size_t m = 0; m < system->mode_count; m++)
        acceleration[m] /= system->modes[m].mass_kg;
}

void smi_equations_rate(const void *context, double time_s, const double *state, double *out)
{
    const smi_equations *equations = context;
    const double force_n = equations->force ? smi_force_at(equations->force, time_s) : 0.0;
    smi_equations_rate_under(equations, force_n, state, out);
}
