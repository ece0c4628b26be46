/*
 * Parting the modes that share a band, by their shapes.
 * Found one by one, sources are uncorrelated. Two modes never quite are in one record, and under
 * one wind they are far from it, so each source may still be a blend of both.
 */
#include "damping/mle/resonances.h"

#include <math.h>

#define CANCELLING_TURNS 4
#define MOST_RESTARTS 2

static double complex *mix_of(smi_blend blend, size_t source)
{
    return blend.mixes + source * SMI_MOST_DIRECTIONS;
}

/* Maximum likelihood for independent loads. It parts even modes of one frequency. */
static sm_status make_independent(smi_blend blend, sm_error *error)
{
    double change = HUGE_VAL;
    for (int turn = 0; turn < SMI_MOST_TURNS && change > SMI_SETTLED; turn++) {
        change = 0.0;
        for (size_t s = 0; s < blend.count; s++) {
            smi_source *source = &blend.sources[s];
            const double before = source->model.cost;
            if (!isfinite(before))
                continue;
            SMI_TRY(smi_independent_mix(smi_source_steadied(source, blend.white, blend.room),
                                        smi_source_weights(source), blend.mixes, blend.count, s,
                                        error));
            smi_mix(blend.white, mix_of(blend, s), source->recorded);
            smi_source_refit(source);
            change += fabs(source->model.cost - before);
        }
    }
    return SM_OK;
}

/*
 * How much of another source there is in this one. A mode's load is its motion times z = σT + 2πi
 * (line - centre). However the loads are correlated, it is not correlated with the other's past,
 * which is that motion through a causal filter.
 */
static double complex share_of(const smi_source *other, const smi_source *source)
{
    const smi_pole own = source->model.poles[0];
    const smi_pole foreign = other->model.poles[0];
    const double rate = SMI_TWO_PI * fabs(own.centre - foreign.centre);
    double complex present = 0.0;
    double complex whole = 0.0;
    for (size_t k = 0; k < source->lines; k++) {
        const double offset = SMI_TWO_PI * ((double)k - foreign.centre);
        const double complex filter =
            CMPLX(rate, -offset) * (rate / (rate * rate + offset * offset));
        const double complex weight =
            CMPLX(own.decay_times, SMI_TWO_PI * ((double)k - own.centre)) *
            conj(other->recorded[k] * filter * filter);
        present += weight * source->recorded[k];
        whole += weight * other->recorded[k];
    }
    return present / whole;
}

static void cancel_others(smi_blend blend, size_t index)
{
    double complex *mix = mix_of(blend, index);
    for (size_t other = 0; other < blend.count; other++) {
        const double complex share =
            other == index ? 0.0 : share_of(&blend.sources[other], &blend.sources[index]);
        if (share == 0.0 || !isfinite(cabs(share)))
            continue;
        for (size_t c = 0; c < blend.white.count; c++)
            mix[c] -= conj(share) * mix_of(blend, other)[c];
        const double length = sqrt(creal(smi_inner(mix, mix, blend.white.count)));
        for (size_t c = 0; c < blend.white.count; c++)
            mix[c] /= length;
        smi_mix(blend.white, mix, blend.sources[index].recorded);
    }
}

/* A blend can have passed for a drift, so each source starts again with none. */
static void cancel_each_other(smi_blend blend)
{
    for (int turn = 0; turn < CANCELLING_TURNS; turn++)
        for (size_t s = 0; s < blend.count; s++)
            cancel_others(blend, s);
    for (size_t s = 0; s < blend.count; s++) {
        blend.sources[s].drift = (smi_drift){0};
        smi_source_refit(&blend.sources[s]);
    }
}

static bool is_taken(smi_blend blend, const smi_source *source, smi_pole pole)
{
    for (const smi_source *other = blend.sources; other < blend.sources + blend.count; other++)
        if (other != source && other->model.count == 1 &&
            !smi_poles_are_apart(other->model.poles[0], pole))
            return true;
    return false;
}

/* The strongest of a source's poles that is not the only one of another; else its strongest. */
static size_t own_pole(smi_blend blend, const smi_source *source)
{
    size_t own = 0;
    double strongest = 0.0;
    for (size_t m = 0; m < source->model.count; m++) {
        const smi_pole pole = source->model.poles[m];
        if (pole.variance > strongest && !is_taken(blend, source, pole)) {
            own = m;
            strongest = pole.variance;
        }
    }
    return own;
}

static sm_status restart(smi_blend blend, smi_growth allowed, sm_error *error)
{
    smi_source *const stop = blend.sources + blend.count;
    for (smi_source *source = blend.sources; source < stop; source++)
        if (source->model.count > 1)
            smi_source_keep_only(source, own_pole(blend, source));
    bool apart = true;
    for (const smi_source *source = blend.sources; source < stop; source++)
        apart = apart && !is_taken(blend, source, source->model.poles[0]);
    if (apart)
        cancel_each_other(blend);
    else
        SMI_TRY(make_independent(blend, error));
    for (smi_source *source = blend.sources; source < stop; source++)
        for (int i = 0; i < SMI_MOST_GROWTHS && smi_source_grow(source, allowed);)
            i++;
    return SM_OK;
}

sm_status smi_separate(smi_blend blend, smi_growth allowed, sm_error *error)
{
    bool blended = true;
    for (int i = 0; i < MOST_RESTARTS && blended; i++) {
        SMI_TRY(restart(blend, allowed, error));
        blended = false;
        for (size_t s = 0; s < blend.count; s++)
            blended = blended || blend.sources[s].model.count > 1;
    }
    return SM_OK;
}
