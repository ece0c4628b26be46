/*
 * An arm has two freedoms, the deflection w and the slope θ at the messenger's end. Its centre of
 * mass moves by w - eθ, so
 *
 *   M = [m, -me; -me, J + me²]      K = EI (1 + iη) / l³ × [12, -6l; -6l, 4l²]
 *
 * and the clamp's acceleration loads it by b = (m, -me). Each of its modes φ then acts on the clamp
 * as an oscillator of mass (φᵀb)² / φᵀMφ.
 */
#include <staymodal/stockbridge.h>

#include "core/base.h"
#include "tmd/system.h"

#include <gsl/gsl_math.h>
#include <math.h>

static sm_status check_arm(const sm_stockbridge_arm *arm, sm_error *error)
{
    SMI_TRY(smi_check_positive("an arm's mass", arm->mass_kg, error));
    SMI_TRY(smi_check_positive("an arm's inertia", arm->inertia_kgm2, error));
    SMI_TRY(smi_check_positive("a messenger's length", arm->length_m, error));
    SMI_TRY(
        smi_check_positive("a messenger's bending stiffness", arm->bending_stiffness_nm2, error));
    if (!(fabs(arm->offset_m) < arm->length_m))
        return SMI_FAIL(error, SM_EINVAL,
                        "an arm's offset, %g m, must be less than its length, %g m", arm->offset_m,
                        arm->length_m);
    if (!(arm->loss_factor >= 0.0 && arm->loss_factor < 2.0))
        return SMI_FAIL(error, SM_EINVAL, "a loss factor is a fraction from 0 to below 2, not %g",
                        arm->loss_factor);
    return SM_OK;
}

/*
 * In the freedoms √m (w - eθ) and √J θ the mass matrix is the identity, and b is (√m, 0). The modes
 * are then the axes of the flexibility matrix, and share the mass as cos² and sin² of their angle.
 */
static void arm_modes(const sm_stockbridge_arm *arm, sm_damper out[2])
{
    const double l = arm->length_m;
    const double e = arm->offset_m;
    const double per_stiffness = l / arm->bending_stiffness_nm2;
    const double translation = arm->mass_kg * per_stiffness * (l * l / 3.0 - e * l + e * e);
    const double rotation = arm->inertia_kgm2 * per_stiffness;
    const double mixed = sqrt(arm->mass_kg * arm->inertia_kgm2) * per_stiffness * (0.5 * l - e);
    const double determinant =
        arm->mass_kg * arm->inertia_kgm2 * gsl_pow_2(per_stiffness * l) / 12.0;

    const double softer =
        0.5 * (translation + rotation) + hypot(0.5 * (translation - rotation), mixed);
    const double flexibility[2] = {softer, determinant / softer};
    const double angle = 0.5 * atan2(2.0 * mixed, translation - rotation);
    const double share[2] = {gsl_pow_2(cos(angle)), gsl_pow_2(sin(angle))};
    for (size_t i = 0; i < 2; i++) {
        /* A mode that the clamp cannot drive keeps a trace of mass, to carry its frequency. */
        const double mass_kg = fmax(share[i], 1e-12) * arm->mass_kg;
        out[i] = (sm_damper){.mass_kg = mass_kg,
                             .stiffness_n_m = mass_kg / flexibility[i],
                             .loss_factor = arm->loss_factor};
    }
}

static int rising_frequency(const void *one, const void *other)
{
    const sm_damper *a = one;
    const sm_damper *b = other;
    return smi_compare_then(
        smi_damper_omega(a), smi_damper_omega(b),
        smi_compare_then(a->mass_kg, b->mass_kg, smi_compare(a->loss_factor, b->loss_factor)));
}

sm_status sm_stockbridge_modes(const sm_stockbridge_arm arms[2],
                               sm_damper out[SM_STOCKBRIDGE_MODES], sm_error *error)
{
    for (size_t a = 0; a < 2; a++) {
        SMI_TRY(check_arm(&arms[a], error));
        arm_modes(&arms[a], out + 2 * a);
    }
    smi_sort(out, SM_STOCKBRIDGE_MODES, sizeof *out, rising_frequency);
    return SM_OK;
}

void sm_damper_impedance(const sm_damper *dampers, size_t count, double frequency_hz, double out[2])
{
    const double omega = SMI_TWO_PI * frequency_hz;
    double complex apparent_kg = 0.0;
    for (size_t d = 0; d < count; d++) {
        const double complex link = smi_damper_link(&dampers[d], omega);
        apparent_kg += dampers[d].mass_kg * link / (link - omega * omega * dampers[d].mass_kg);
    }
    out[0] = -omega * cimag(apparent_kg);
    out[1] = omega * creal(apparent_kg);
}
