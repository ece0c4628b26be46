/* The parts of a system, and whether they can exist. */
#include "tmd/system.h"

#include "core/base.h"

#include <math.h>

/* A lock, for any purpose; more is likelier a coefficient given in place of a ratio. */
#define LARGEST_DAMPER_RATIO 1000.0

double smi_place_of(const sm_tmd_system *system, double position_m)
{
    return position_m > 0.0 ? position_m : 0.5 * system->length_m / (double)system->modes[0].order;
}

double smi_shape_of(const sm_tmd_system *system, size_t mode, double position_m)
{
    if (system->length_m == 0.0)
        return 1.0;
    return sin((double)system->modes[mode].order * SMI_PI * smi_place_of(system, position_m) /
               system->length_m);
}

void smi_damper_reach(const sm_tmd_system *system, size_t damper, double out[2 * SM_TMD_MOST])
{
    for (size_t m = 0; m < system->mode_count; m++)
        out[m] = -smi_shape_of(system, m, system->dampers[damper].position_m);
    for (size_t d = 0; d < system->damper_count; d++)
        out[system->mode_count + d] = d == damper ? 1.0 : 0.0;
}

double smi_mode_omega(const sm_cable_mode *mode)
{
    return sqrt(mode->stiffness_n_m / mode->mass_kg);
}

double smi_damper_omega(const sm_damper *damper)
{
    return sqrt(damper->stiffness_n_m / damper->mass_kg);
}

double smi_mode_dashpot(const sm_cable_mode *mode)
{
    return 2.0 * mode->damping_ratio * sqrt(mode->stiffness_n_m * mode->mass_kg);
}

static double viscous_ratio(const sm_damper *damper, double amplitude_m)
{
    const sm_damping_law *law = &damper->law;
    if (law->count == 0)
        return damper->damping_ratio;
    size_t above = 0;
    while (above < law->count && law->amplitude_m[above] < amplitude_m)
        above++;
    if (above == 0 || above == law->count)
        return law->damping_ratio[above == 0 ? 0 : above - 1];
    const double share = (amplitude_m - law->amplitude_m[above - 1]) /
                         (law->amplitude_m[above] - law->amplitude_m[above - 1]);
    return (1.0 - share) * law->damping_ratio[above - 1] + share * law->damping_ratio[above];
}

double smi_damper_dashpot(const sm_damper *damper, double amplitude_m)
{
    return (2.0 * viscous_ratio(damper, amplitude_m) + damper->loss_factor) *
           sqrt(damper->stiffness_n_m * damper->mass_kg);
}

double complex smi_damper_link(const sm_damper *damper, double omega)
{
    const double viscous = 2.0 * viscous_ratio(damper, 0.0) * omega / smi_damper_omega(damper);
    return damper->stiffness_n_m * CMPLX(1.0, viscous + damper->loss_factor);
}

static sm_status check_ratio(const char *what, double ratio, double largest, sm_error *error)
{
    if (!(ratio >= 0.0 && ratio < largest))
        return SMI_FAIL(error, SM_EINVAL, "%s is a fraction from 0 to below %g, not %g", what,
                        largest, ratio);
    return SM_OK;
}

static sm_status check_place(const sm_tmd_system *system, const char *what, double position_m,
                             sm_error *error)
{
    if (position_m != 0.0 && system->length_m == 0.0)
        return SMI_FAIL(error, SM_EINVAL, "%s needs a cable, not a modal mass", what);
    if (position_m != 0.0 && !(position_m > 0.0 && position_m < system->length_m))
        return SMI_FAIL(error, SM_EINVAL,
                        "%s, %g m, must lie between 0 and the cable's length, %g m", what,
                        position_m, system->length_m);
    return SM_OK;
}

static sm_status check_mode(const sm_tmd_system *system, size_t index, sm_error *error)
{
    const sm_cable_mode *mode = &system->modes[index];
    SMI_TRY(smi_check_positive("the modal mass", mode->mass_kg, error));
    SMI_TRY(smi_check_positive("the modal stiffness", mode->stiffness_n_m, error));
    SMI_TRY(check_ratio("the cable's damping", mode->damping_ratio, 1.0, error));
    for (size_t other = 0; system->length_m > 0.0 && other <= index; other++)
        if (other < index ? system->modes[other].order == mode->order : mode->order == 0)
            return SMI_FAIL(error, SM_EINVAL, "the modes' orders must differ, and start from 1");
    return SM_OK;
}

static sm_status check_damper(const sm_tmd_system *system, const sm_damper *damper, sm_error *error)
{
    SMI_TRY(smi_check_positive("the damper's mass", damper->mass_kg, error));
    SMI_TRY(smi_check_positive("the damper's stiffness", damper->stiffness_n_m, error));
    SMI_TRY(
        check_ratio("the damper's damping", damper->damping_ratio, LARGEST_DAMPER_RATIO, error));
    SMI_TRY(check_ratio("the loss factor", damper->loss_factor, 2.0, error));
    const sm_damping_law *law = &damper->law;
    for (size_t i = 0; i < law->count; i++) {
        if (!(i > 0 ? law->amplitude_m[i] > law->amplitude_m[i - 1] : law->amplitude_m[i] >= 0.0))
            return SMI_FAIL(error, SM_EINVAL,
                            "the damping table's amplitudes must rise, from 0 or above");
        SMI_TRY(check_ratio("the damping table's damping", law->damping_ratio[i], 1.0, error));
    }
    return check_place(system, "the damper's position", damper->position_m, error);
}

sm_status smi_check_system(const sm_tmd_system *system, sm_error *error)
{
    if (system->mode_count == 0 || system->mode_count > SM_TMD_MOST ||
        system->damper_count > SM_TMD_MOST)
        return SMI_FAIL(error, SM_EINVAL,
                        "there must be 1 to %d modes, and at most as many dampers", SM_TMD_MOST);
    if (system->length_m != 0.0)
        SMI_TRY(smi_check_positive("the cable's length", system->length_m, error));
    for (size_t m = 0; m < system->mode_count; m++)
        SMI_TRY(check_mode(system, m, error));
    for (size_t d = 0; d < system->damper_count; d++)
        SMI_TRY(check_damper(system, &system->dampers[d], error));
    SMI_TRY(check_place(system, "the force's position", system->force_at_m, error));
    return check_place(system, "the position to observe", system->observe_at_m, error);
}
