/* What a user must be told of a system of dampers, and of a design. */
#include <staymodal/design.h>

#include "core/base.h"
#include "tmd/system.h"

#include <math.h>

#define AT_NODE 0.05      /* of the shape: the damper then acts with a four-hundredth of its mass */
#define USUAL_DRIFT 0.005 /* less than Bybrua's third mode moved in two years */
#define FRAGILE 0.8       /* the share of the damping that such a drift should leave */

static void warn_of_idle_dampers(const sm_tmd_system *system, sm_warnings *warnings)
{
    for (size_t m = 0; m < system->mode_count; m++) {
        double largest = 0.0;
        for (size_t d = 0; d < system->damper_count; d++)
            largest = fmax(largest, fabs(smi_shape_of(system, m, system->dampers[d].position_m)));
        if (largest < AT_NODE)
            smi_warn(warnings, "no damper acts on mode %zu: each is at one of its nodes",
                     system->modes[m].order);
    }
}

static void warn_of_places(sm_tmd_system listed, sm_warnings *warnings)
{
    warn_of_idle_dampers(&listed, warnings);
    for (size_t m = 0; m < listed.mode_count; m++) {
        if (fabs(smi_shape_of(&listed, m, listed.observe_at_m)) < AT_NODE)
            smi_warn(warnings, "mode %zu has a node where the cable is observed; see --observe-at",
                     listed.modes[m].order);
        if (listed.force_at_m > 0.0 && fabs(smi_shape_of(&listed, m, listed.force_at_m)) < AT_NODE)
            smi_warn(warnings, "mode %zu has a node where the force acts; see --force-at",
                     listed.modes[m].order);
    }
}

/* A detuning matters once it is a good part of the width over which the damper works. */
static void warn_of_truncation(const sm_tmd_system *system, size_t listed, sm_warnings *warnings)
{
    double worst = 0.0;
    for (size_t d = 0; d < system->damper_count; d++)
        for (size_t m = 0; m < listed; m++) {
            const sm_damper *damper = &system->dampers[d];
            const double detuning = fabs(smi_truncation_detuning(system, m, damper));
            const double width =
                sqrt(damper->mass_kg / system->modes[m].mass_kg) *
                    fabs(smi_shape_of(system, m, damper->position_m)) +
                fabs(smi_damper_omega(damper) / smi_mode_omega(&system->modes[m]) - 1.0);
            worst = detuning > 0.1 * width ? fmax(worst, detuning) : worst;
        }
    if (worst > 0.0)
        smi_warn(warnings,
                 "the modes left out would detune a damper by %.2g %%; --up-to %d takes them in",
                 100.0 * worst, SM_TMD_MOST);
}

sm_warnings sm_tmd_warnings(const sm_tmd_system *system, size_t studied)
{
    sm_warnings warnings = {0};
    for (size_t d = 0; d < system->damper_count; d++) {
        if (system->dampers[d].law.count > 0)
            smi_warn(
                &warnings,
                "the coupled modes, and a frequency response, take the table's damping at rest");
        if (system->dampers[d].damping_ratio > 1.0)
            smi_warn(&warnings,
                     "a damping ratio of %g all but locks damper %zu; it is a fraction of "
                     "critical damping, not a coefficient",
                     system->dampers[d].damping_ratio, d + 1);
    }
    sm_tmd_system listed = *system;
    listed.mode_count = smi_min(studied, system->mode_count);
    warn_of_places(listed, &warnings);
    warn_of_truncation(system, listed.mode_count, &warnings);
    return warnings;
}

/* Without an uncertainty the best tuning is a knife's edge, which no real cable stays on. */
static void warn_of_fragility(const sm_tmd_system *system, sm_design_options shifted,
                              const sm_design *design, sm_warnings *warnings)
{
    shifted.uncertainty = USUAL_DRIFT;
    double least = HUGE_VAL;
    for (size_t m = 0; m < system->mode_count; m++)
        least = fmin(least, sm_tmd_worst_case(system, m, &design->damper, &shifted).damping_ratio);
    if (least < FRAGILE * design->worst.damping_ratio)
        smi_warn(warnings,
                 "a shift of only %g %% in the cable's frequency leaves %.3g %% of damping; "
                 "--freq-shift designs for that",
                 100.0 * USUAL_DRIFT, 100.0 * least);
}

sm_warnings sm_design_warnings(const sm_tmd_system *system, const sm_design_options *options,
                               const sm_design *design)
{
    sm_warnings warnings = {0};
    if (!design->meets_target)
        smi_warn(
            &warnings,
            "no design meets the target of %.3g %%: the best, of %.4g kg, gives %.3g %%. "
            "Hold less, allow more mass, reach or stroke, take fewer modes, or see tmd viscous",
            100.0 * options->target_damping, design->damper.mass_kg,
            100.0 * design->worst.damping_ratio);
    if (!design->within_stroke)
        smi_warn(&warnings, "no design keeps within the stroke of %.3g m: the best needs %.3g m",
                 options->stroke_limit_m, design->worst.stroke_m);
    sm_tmd_system damped = *system;
    damped.dampers = &design->damper;
    damped.damper_count = 1;
    warn_of_idle_dampers(&damped, &warnings);
    if (options->uncertainty == 0.0)
        warn_of_fragility(system, *options, design, &warnings);
    return warnings;
}
