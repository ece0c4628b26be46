/* The triggering conditions of random decrement. */
#include "damping/correlation/rdt.h"

#include "core/base.h"

#include <math.h>
#include <string.h>

/*
 * Whether sign × x crosses the level or has an extremum at x[0]; if so adds the trigger to
 * `weights`. A crossing falls between two samples, and is shared between them.
 */
static bool mark_trigger(const double *x, double sign, sm_trigger trigger, double level,
                         double *weights)
{
    const double before = sign * x[-1];
    const double now = sign * x[0];
    const double after = sign * x[1];
    double share_after = 0.0;
    if (trigger == SM_TRIGGER_LEVEL_CROSSING) {
        if ((now < level) == (after < level))
            return false;
        share_after = (level - now) / (after - now);
    } else if (now < level || now <= before || now < after) {
        return false;
    }
    weights[0] += sign * (1.0 - share_after);
    weights[1] += sign * share_after;
    return true;
}

/* Every sample beyond the level triggers, and a branch for each would be mispredicted. */
SMI_VECTORISED static size_t mark_points(const double *x, size_t count, double level,
                                         double *weights)
{
    double triggers = 0.0;
#pragma omp simd reduction(+ : triggers)
    for (size_t i = 0; i < count; i++) {
        weights[i] = fabs(x[i]) >= level ? copysign(1.0, x[i]) : 0.0;
        triggers += fabs(weights[i]);
    }
    return (size_t)triggers;
}

size_t smi_mark_triggers(const double *x, size_t count, smi_trigger trigger, double *weights)
{
    memset(weights, 0, (count + 1) * sizeof *weights);
    if (trigger.condition == SM_TRIGGER_POSITIVE_POINT)
        return mark_points(x, count, trigger.level, weights);
    size_t triggers = 0;
    for (size_t i = 0; i < count; i++) {
        triggers += mark_trigger(x + i, 1.0, trigger.condition, trigger.level, weights + i);
        triggers += mark_trigger(x + i, -1.0, trigger.condition, trigger.level, weights + i);
    }
    return triggers;
}

/*
 * A trigger weighs a cycle of amplitude A by g(A), where a correlation weighs it by A. That raises
 * the variance by E[g²] E[A²] / E[gA]², for A of Rayleigh's distribution.
 */
double smi_trigger_variance_factor(const sm_rdt_options *options)
{
    enum {
        STEPS = 400
    };
    const double level = options->level;
    const double step = 6.0 / STEPS;
    double squares = 0.0;
    double product = 0.0;
    for (int i = 0; i < STEPS; i++) {
        const double a = level + (i + 0.5) * step;
        const double chance = a * exp(-0.5 * a * a) * step;
        const double g = options->trigger == SM_TRIGGER_LEVEL_CROSSING ? level / a
                         : options->trigger == SM_TRIGGER_POSITIVE_POINT
                             ? sqrt(1.0 - level * level / (a * a))
                             : 1.0;
        squares += chance * g * g;
        product += chance * g * a;
    }
    return 2.0 * squares / (product * product);
}
