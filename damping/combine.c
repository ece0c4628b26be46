/* Several records as one: match their modes, join the shapes and pool the damping. */
#include <staymodal/combine.h>

#include "damping/pool.h"
#include "oma/modes.h"
#include "oma/setups/setups.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ALIKE 0.95          /* a MAC that sensors which stayed in place pass with ease */
#define QUADRATURE (-0.5)   /* the cosine of twice the angle: within 30° of a right one */
#define FREQUENCIES_HZ 1e12 /* and one over it: sums and logarithms are safe between them */

sm_combine_options sm_combine_defaults(void)
{
    return (sm_combine_options){.frequency_tolerance = 0.02, .min_mac = 0.8};
}

void sm_combination_free(sm_combination *combination)
{
    if (!combination)
        return;
    sm_modes_free(combination->modes);
    free(combination->points);
    free(combination->sightings);
    free(combination->scatter);
    free(combination);
}

static bool is_reference(const sm_setup *setup, size_t references, size_t channel)
{
    for (size_t r = 0; r < references; r++)
        if (setup->references[r] == channel)
            return true;
    return false;
}

static sm_status check_setup(const sm_setup *setup, size_t references, sm_error *error)
{
    for (size_t r = 0; r < references; r++)
        if (setup->references[r] >= setup->modes->channels ||
            is_reference(setup, r, setup->references[r]))
            return SMI_FAIL(error, SM_EINVAL,
                            "the references must be distinct ones of its %zu channels",
                            setup->modes->channels);
    for (size_t m = 0; m < setup->modes->count; m++) {
        const sm_mode *mode = &setup->modes->items[m];
        if (!(mode->frequency_hz > 1.0 / FREQUENCIES_HZ && mode->frequency_hz < FREQUENCIES_HZ))
            return SMI_FAIL(error, SM_EDATA, "mode %zu has a frequency of %g Hz", m + 1,
                            mode->frequency_hz);
        if (fabs(mode->damping_ratio) > 1.0)
            return SMI_FAIL(error, SM_EDATA,
                            "mode %zu has a damping ratio of %g; it is a fraction, not per cent",
                            m + 1, mode->damping_ratio);
    }
    return SM_OK;
}

static sm_status check(const smi_setups *setups, sm_error *error)
{
    const sm_combine_options options = setups->options;
    if (setups->count == 0)
        return SMI_FAIL(error, SM_EINVAL, "there are no set-ups to combine");
    if (!(options.frequency_tolerance > 0.0 && options.frequency_tolerance <= 1.0))
        return SMI_FAIL(error, SM_EINVAL,
                        "the frequency tolerance is a fraction above 0 and up to 1, not %g",
                        options.frequency_tolerance);
    if (!(options.min_mac >= 0.0 && options.min_mac <= 1.0))
        return SMI_FAIL(error, SM_EINVAL, "the least MAC is a fraction from 0 to 1, not %g",
                        options.min_mac);
    for (size_t s = 0; s < setups->count; s++) {
        const sm_status status = check_setup(&setups->items[s], options.reference_count, error);
        if (status != SM_OK) {
            smi_prefix_error(error, "set-up %zu: ", s + 1);
            return status;
        }
    }
    return SM_OK;
}

static void choose_unit(smi_setups *setups, sm_warnings *warnings)
{
    const sm_channel_info *first = NULL;
    bool mixed = false;
    bool motions = true;
    for (const sm_setup *setup = setups->items; setup < setups->items + setups->count; setup++) {
        if (!setup->channels)
            return;
        for (size_t c = 0; c < setup->modes->channels; c++) {
            const sm_channel_info *own = &setup->channels[c];
            first = first ? first : own;
            mixed =
                mixed || own->quantity != first->quantity || strcmp(own->unit, first->unit) != 0;
            motions = motions && own->quantity != SM_OTHER_QUANTITY;
        }
    }
    setups->to_displacement = mixed && motions;
    if (mixed && setups->options.reference_count > 0)
        smi_warn(warnings, "the channels have different units, %s",
                 motions ? "so the shapes are given as displacements"
                         : "and not all are motions, so each part of a shape keeps its own");
}

static sm_status list_points(const smi_setups *setups, sm_combination *result, sm_error *error)
{
    const size_t references = setups->options.reference_count;
    size_t total = references;
    for (size_t s = 0; s < setups->count; s++)
        total += setups->items[s].modes->channels - references;
    result->points = smi_alloc(total, sizeof *result->points);
    SMI_NEED(result->points, error);
    result->modes->channels = total;
    sm_shape_point *next = result->points;
    for (size_t r = 0; r < references; r++)
        *next++ = (sm_shape_point){0, setups->items[0].references[r]};
    for (size_t s = 0; s < setups->count; s++)
        for (size_t c = 0; c < setups->items[s].modes->channels; c++)
            if (!is_reference(&setups->items[s], references, c))
                *next++ = (sm_shape_point){s, c};
    return SM_OK;
}

/* Returns the scatter. */
static double pool(const smi_setups *setups, const sm_sighting *sightings, smi_estimate *estimates,
                   sm_mode *mode)
{
    size_t found = 0;
    bool too_low = false;
    for (size_t s = 0; s < setups->count; s++) {
        const sm_mode *own = sightings[s].mode;
        too_low = too_low || (own && own->flags & SM_FLAG_NO_DECAY);
        if (own)
            estimates[found++] =
                (smi_estimate){own->damping_ratio,
                               {own->damping_interval[0], own->damping_interval[1]},
                               setups->items[s].from_ssi};
    }
    const smi_pooled pooled = smi_pool_records(estimates, found);
    mode->damping_ratio = pooled.damping_ratio;
    mode->damping_interval[0] = pooled.interval[0];
    mode->damping_interval[1] = pooled.interval[1];
    if (found < setups->count)
        smi_warn(&mode->warnings, "it was found in only %zu of the %zu records", found,
                 setups->count);
    if (pooled.used < found)
        smi_warn(&mode->warnings, "%zu of the %zu records that have it give no damping to pool%s",
                 found - pooled.used, found,
                 too_low && pooled.used > 0
                     ? "; it is too low to show in some, so the pooled value may be too high"
                     : "");
    if (pooled.disagree)
        smi_warn(&mode->warnings,
                 "the records disagree by more than their intervals allow, as if the damping "
                 "varied by a factor of %.2f either way; the interval, of its typical value, is "
                 "widened",
                 exp(pooled.scatter));
    return pooled.scatter;
}

/* Whether the roving part of a shape is a quarter of a cycle from the references. */
static bool is_in_quadrature(const sm_mode *mode, size_t references, size_t points)
{
    /* Squares, so that the signs of a shape drop out. */
    double complex squares[2] = {0.0, 0.0};
    double power[2] = {0.0, 0.0};
    for (size_t p = 0; mode->shape && p < points; p++) {
        const double complex value = smi_shape_at(mode->shape, p);
        if (!isnan(creal(value))) {
            squares[p >= references] += value * value;
            power[p >= references] += creal(value * conj(value));
        }
    }
    return creal(squares[0] * conj(squares[1])) < QUADRATURE * power[0] * power[1];
}

static void warn_of_quadrature(sm_modes *modes, size_t references)
{
    size_t count = 0;
    for (size_t m = 0; m < modes->count; m++)
        count += is_in_quadrature(&modes->items[m], references, modes->channels);
    if (2 * count > modes->count)
        smi_warn(&modes->warnings,
                 "the roving channels are a quarter of a cycle from the references, as velocities "
                 "are from accelerations; if so, state each channel's unit with --unit");
}

static sm_status combine(smi_setups *setups, smi_estimate *estimates, sm_combination *result,
                         sm_error *error)
{
    sm_modes *modes = result->modes;
    size_t count = 0;
    choose_unit(setups, &modes->warnings);
    SMI_TRY(list_points(setups, result, error));
    SMI_TRY(smi_match_setups(setups, &result->sightings, &count, error));
    if (count == 0)
        return SMI_FAIL(error, SM_EDATA, "none of the records has a mode");
    modes->items = smi_alloc(count, sizeof *modes->items);
    result->scatter = smi_alloc(count, sizeof *result->scatter);
    SMI_NEED(modes->items && result->scatter, error);
    modes->count = count;
    for (size_t m = 0; m < count; m++) {
        sm_sighting *sightings = result->sightings + m * setups->count;
        sm_mode *mode = &modes->items[m];
        *mode = (sm_mode){.frequency_hz = smi_mean_frequency_hz(sightings, setups->count),
                          .half_width_hz = NAN,
                          .complexity = NAN};
        result->scatter[m] = pool(setups, sightings, estimates, mode);
        SMI_TRY(smi_join_shapes(setups, result->points, modes->channels, sightings, mode, error));
    }
    warn_of_quadrature(modes, setups->options.reference_count);
    return SM_OK;
}

sm_status sm_combine(const sm_setup *setups, size_t count, const sm_combine_options *options,
                     sm_combination **out, sm_error *error)
{
    smi_setups all = {setups, count, options ? *options : sm_combine_defaults(), false};
    SMI_TRY(check(&all, error));
    smi_estimate *estimates = smi_alloc(count, sizeof *estimates);
    sm_combination *result = smi_alloc(1, sizeof *result);
    if (result)
        result->modes = smi_modes_new(0);
    const sm_status status = estimates && result && result->modes
                                 ? combine(&all, estimates, result, error)
                                 : SMI_NO_MEMORY(error);
    free(estimates);
    if (status == SM_OK)
        *out = result;
    else
        sm_combination_free(result);
    return status;
}

/* Files without names call their channels alike, wherever the sensors stood. */
sm_warnings sm_combine_warnings(const sm_combination *combination, size_t setups, size_t references)
{
    sm_warnings warnings = {0};
    size_t doubtful = 0;
    for (size_t m = 0; m < combination->modes->count; m++) {
        bool good = true;
        for (size_t s = 0; s < setups; s++) {
            const sm_sighting sighting = combination->sightings[m * setups + s];
            good = good && sighting.mode && !(sighting.mac < ALIKE);
        }
        doubtful += !good;
    }
    if (references > 1 && 2 * doubtful > combination->modes->count)
        smi_warn(&warnings,
                 "most modes differ among the records, in frequency or at the %zu channels "
                 "taken to have stayed in place; if some of those moved, list the others "
                 "with --references",
                 references);
    return warnings;
}
