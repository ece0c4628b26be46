/*
 * Each set-up in turn is matched with the groups that those before it have made, the closest pair
 * first. Temperature and load move all of a cable's frequencies together, by as much as twin modes
 * lie apart, so the set-up's common shift is taken out and it is matched again.
 */
#include "oma/setups/setups.h"

#include "core/base.h"
#include "numeric/pairing.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#define NONE SIZE_MAX

typedef struct {
    double sum_hz;
    size_t members;
    bool shaped;
    double complex *shape;  /* the sum of the members', at the references */
    sm_sighting *sightings; /* one for each set-up */
} group;

typedef struct {
    const smi_setups *setups;
    group *groups;
    size_t group_count;
    size_t group_capacity;
    const sm_modes *modes; /* of the set-up at hand */
    size_t setup;
    double shift; /* the logarithm of its frequencies over the groups' */
    double sum;   /* of such logarithms, over the modes matched */
    size_t matched;
    size_t *homes;       /* the group of each of its modes */
    double complex *own; /* room for a shape at the references */
} matching;

static double mean_hz(const group *one)
{
    return one->sum_hz / (double)one->members;
}

static int rising_frequency(const void *a, const void *b)
{
    return smi_compare(mean_hz(a), mean_hz(b));
}

/* Infinite if the mode cannot belong to the group. */
static double cost_of(const void *context, size_t m, size_t g)
{
    const matching *run = context;
    const sm_mode *mode = &run->modes->items[m];
    const group *other = &run->groups[g];
    const sm_combine_options *options = &run->setups->options;
    const double tolerance = fmax(options->frequency_tolerance, mode->damping_ratio);
    const double apart = log(mode->frequency_hz / mean_hz(other));
    if (mode->flags & SM_FLAG_NO_PEAK || !(fabs(apart) <= tolerance))
        return HUGE_VAL;
    const bool shaped = smi_reference_shape(run->setups, run->setup, mode, run->own) > 0.0;
    const double mac = shaped && other->shaped && options->reference_count > 1
                           ? sm_shape_mac((const double *)run->own, (const double *)other->shape,
                                          options->reference_count)
                           : 1.0;
    /* A difference of half the tolerance costs as much as a MAC of 0.75. */
    return mac >= options->min_mac ? gsl_pow_2((apart - run->shift) / tolerance) + 1.0 - mac
                                   : HUGE_VAL;
}

static void take_pair(void *context, size_t m, size_t g)
{
    matching *run = context;
    run->homes[m] = g;
    run->sum += log(run->modes->items[m].frequency_hz / mean_hz(&run->groups[g]));
    run->matched++;
}

/* Sets the homes and the shift. Twins that were crossed leave that mean as it should be. */
static sm_status assign(matching *run, sm_error *error)
{
    for (size_t m = 0; m < run->modes->count; m++)
        run->homes[m] = NONE;
    run->sum = 0.0;
    run->matched = 0;
    SMI_TRY(smi_pair_off((smi_pairing){run->modes->count, run->group_count, cost_of, take_pair},
                         run, error));
    run->shift = run->sum / (double)smi_max(run->matched, 1);
    return SM_OK;
}

static sm_status new_group(matching *run, sm_error *error)
{
    group *groups =
        smi_grow(run->groups, &run->group_capacity, run->group_count + 1, sizeof *groups);
    SMI_NEED(groups, error);
    run->groups = groups;
    group *made = &groups[run->group_count++];
    *made = (group){.shape = smi_alloc(run->setups->options.reference_count, sizeof *made->shape),
                    .sightings = smi_alloc(run->setups->count, sizeof *made->sightings)};
    return made->shape && made->sightings ? SM_OK : SMI_NO_MEMORY(error);
}

static sm_status add_setup(matching *run, size_t setup, sm_error *error)
{
    const sm_modes *modes = run->modes = run->setups->items[setup].modes;
    run->setup = setup;
    run->shift = 0.0;
    SMI_TRY(assign(run, error));
    SMI_TRY(assign(run, error));
    for (size_t m = 0; m < modes->count; m++) {
        const sm_mode *mode = &modes->items[m];
        if (mode->flags & SM_FLAG_NO_PEAK)
            continue;
        if (run->homes[m] == NONE) {
            run->homes[m] = run->group_count;
            SMI_TRY(new_group(run, error));
        }
        group *home = &run->groups[run->homes[m]];
        home->sum_hz += mode->frequency_hz;
        home->members++;
        home->sightings[setup].mode = mode;
        if (smi_reference_shape(run->setups, setup, mode, run->own) > 0.0) {
            smi_add_in_phase(home->shape, run->own, run->setups->options.reference_count);
            home->shaped = true;
        }
    }
    return SM_OK;
}

static sm_status list_groups(const matching *run, sm_sighting **out, sm_error *error)
{
    const size_t count = run->setups->count;
    *out = smi_alloc(run->group_count, count * sizeof **out);
    SMI_NEED(*out, error);
    smi_sort(run->groups, run->group_count, sizeof *run->groups, rising_frequency);
    for (size_t g = 0; g < run->group_count; g++)
        for (size_t s = 0; s < count; s++)
            (*out)[g * count + s] = (sm_sighting){run->groups[g].sightings[s].mode, NAN};
    return SM_OK;
}

sm_status smi_match_setups(const smi_setups *setups, sm_sighting **out, size_t *groups,
                           sm_error *error)
{
    /* The set-up with the most modes goes first, since it is the likeliest to have both twins. */
    size_t fullest = 0;
    for (size_t s = 0; s < setups->count; s++)
        fullest = setups->items[s].modes->count > setups->items[fullest].modes->count ? s : fullest;
    matching run = {.setups = setups,
                    .homes = smi_alloc(setups->items[fullest].modes->count, sizeof(size_t)),
                    .own = smi_alloc(setups->options.reference_count, sizeof(double complex))};
    sm_status status =
        run.homes && run.own ? add_setup(&run, fullest, error) : SMI_NO_MEMORY(error);
    for (size_t s = 0; status == SM_OK && s < setups->count; s++)
        status = s == fullest ? SM_OK : add_setup(&run, s, error);
    if (status == SM_OK)
        status = list_groups(&run, out, error);
    *groups = run.group_count;
    for (size_t g = 0; g < run.group_count; g++) {
        free(run.groups[g].shape);
        free(run.groups[g].sightings);
    }
    free(run.groups);
    free(run.homes);
    free(run.own);
    return status;
}

double smi_mean_frequency_hz(const sm_sighting *sightings, size_t count)
{
    group all = {0};
    for (size_t s = 0; s < count; s++) {
        all.sum_hz += sightings[s].mode ? sightings[s].mode->frequency_hz : 0.0;
        all.members += sightings[s].mode != NULL;
    }
    return mean_hz(&all);
}
