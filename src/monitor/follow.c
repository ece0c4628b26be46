/*
 * Matching each record's modes with those before it. Temperature and tension move all of a stay's
 * frequencies by one factor, so that is found first. Frequencies are handled as logarithms.
 */
#include "monitor/campaign.h"

#include "core/base.h"
#include "numeric/pairing.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <stdlib.h>

#define ANCHORS 12        /* the tracks that vote on the common shift */
#define LARGEST_JUMP 0.36 /* half the tension gone */
#define MEMORY 20.0       /* records, over which a track forgets */
#define STILL_VOTE 0.9    /* so that moving together is the better explanation */
#define SETTLED 3         /* the mobility at which the other frame is given up */
#define LEAST_SPREAD 2e-4
#define SHAPE_COST 10.0 /* of a MAC of 0, in units of log-likelihood */
#define STILL_COST 3.0  /* likewise, of not moving with the stay */
#define UNLIKE_MAC 0.5
#define DORMANT 100 /* records without a sighting, after which a rare track is given up */
#define LEAST_SIGHTINGS 3

/* A mode of the stay keeps its place among the others; one of the deck keeps its frequency. */
typedef enum {
    MOVING,
    STILL,
    FRAMES
} frame;

typedef struct {
    double place[FRAMES];
    double spread[FRAMES];
    int mobility;    /* sightings that only MOVING explains, less those that only STILL does */
    double presence; /* the share of recent records that had it */
    const double *shape;
    size_t channels;
    size_t count;
    size_t seen; /* the record that last had it, from 1 */
    size_t id;
} trail;

typedef struct {
    smi_follow_options options;
    trail *trails; /* those still followed first, the most present foremost */
    size_t count;
    size_t active;
    size_t capacity;
    smi_visit *visit; /* the present record */
    double *logs;     /* of the present record's frequencies */
    size_t log_capacity;
    size_t records;
    double shift;
    double total_shift;
} follower;

/* How far a frequency lies from a trail; infinite in a frame that has been given up. */
static double miss_of(const trail *path, frame in, double log_hz, double shift)
{
    if (in == MOVING ? path->mobility <= -SETTLED : path->mobility >= SETTLED)
        return HUGE_VAL;
    return fabs(log_hz - path->place[in] - (in == MOVING ? shift : 0.0));
}

/* How many of the record's modes the anchors explain, if the stay's have this shift. */
static double support(const follower *own, size_t count, double shift)
{
    const double width = own->options.tolerance / 4.0;
    double total = 0.0;
    for (size_t s = 0; s < count; s++) {
        double best = 0.0;
        for (size_t t = 0; t < smi_min(own->active, ANCHORS); t++) {
            const trail *anchor = &own->trails[t];
            const double moved = 1.0 / (width + miss_of(anchor, MOVING, own->logs[s], shift));
            const double still = STILL_VOTE / (width + miss_of(anchor, STILL, own->logs[s], 0.0));
            const double vote = GSL_MIN(2.0 * anchor->presence, 1.0) * GSL_MAX(moved, still);
            best = GSL_MAX(best, vote);
        }
        total += width * best;
    }
    return total;
}

/* A jump needs two modes to show it, unless there is only one to follow. */
static double common_shift(const follower *own, size_t count)
{
    const double jump_cost = own->active > 1 && own->trails[1].presence > 0.25 ? 1.05 : 0.5;
    double best = own->shift;
    double most = support(own, count, best);
    for (size_t t = 0; t < smi_min(own->active, ANCHORS); t++)
        for (size_t s = 0; s < count; s++) {
            const double shift = own->logs[s] - own->trails[t].place[MOVING];
            const double step = fabs(shift - own->shift);
            if (step > LARGEST_JUMP)
                continue;
            const double score = support(own, count, shift) -
                                 jump_cost * fmin(gsl_pow_2(step / own->options.tolerance), 1.0);
            if (score > most) {
                most = score;
                best = shift;
            }
        }
    return best;
}

/* The frequency of a broad peak is known less well. */
static double reach_of(const follower *own, const smi_sighting *sighting)
{
    return fmax(own->options.tolerance, sighting->damping.damping_ratio);
}

/* Minus the log-likelihood, with Student's tails; infinite if they cannot be one mode. */
static double cost_of(const follower *own, const smi_visit *visit, size_t s, const trail *path,
                      frame in)
{
    const smi_sighting *sighting = &visit->sightings[s];
    const double miss = miss_of(path, in, own->logs[s], own->shift);
    const double spread = path->spread[in];
    if (miss > reach_of(own, sighting))
        return HUGE_VAL;
    const double mac = sighting->shape && path->shape && path->channels == visit->channels
                           ? sm_shape_mac(sighting->shape, path->shape, visit->channels)
                           : 1.0;
    if (mac < UNLIKE_MAC && miss > 4.0 * spread)
        return HUGE_VAL;
    return 2.0 * log1p(gsl_pow_2(miss / spread) / 3.0) + log(spread / path->presence) +
           (mac < 1.0 ? SHAPE_COST * (1.0 - mac) : 0.0);
}

static double pair_cost(const void *context, size_t s, size_t t)
{
    const follower *own = context;
    return fmin(cost_of(own, own->visit, s, &own->trails[t], MOVING),
                cost_of(own, own->visit, s, &own->trails[t], STILL) + STILL_COST);
}

static void extend(void *context, size_t s, size_t t)
{
    const follower *own = context;
    trail *path = &own->trails[t];
    smi_visit *visit = own->visit;
    const double rate = 1.0 / fmin((double)++path->count, MEMORY);
    const double misses[FRAMES] = {own->logs[s] - own->shift - path->place[MOVING],
                                   own->logs[s] - path->place[STILL]};
    const double reach = reach_of(own, &visit->sightings[s]);
    for (size_t in = 0; in < FRAMES; in++) {
        if (fabs(misses[in]) > reach)
            continue;
        path->place[in] += rate * misses[in];
        if (path->count > 1)
            path->spread[in] =
                fmax(path->spread[in] + rate * (fabs(misses[in]) - path->spread[in]), LEAST_SPREAD);
    }
    const int evidence = (fabs(misses[MOVING]) <= reach) - (fabs(misses[STILL]) <= reach);
    path->mobility += abs(path->mobility) < SETTLED ? evidence : 0;
    path->seen = own->records;
    if (visit->sightings[s].shape) {
        path->shape = visit->sightings[s].shape;
        path->channels = visit->channels;
    }
    visit->sightings[s].track = path->id;
}

static void swap(trail *a, trail *b)
{
    const trail held = *a;
    *a = *b;
    *b = held;
}

static bool start_trails(follower *own, smi_visit *visit)
{
    for (size_t s = 0; s < visit->count; s++) {
        if (visit->sightings[s].track != SMI_NO_TRACK)
            continue;
        trail *trails = smi_grow(own->trails, &own->capacity, own->count + 1, sizeof *trails);
        if (!trails)
            return false;
        own->trails = trails;
        const double spread = own->options.tolerance / 10.0;
        trails[own->count] =
            (trail){{own->logs[s] - own->shift, own->logs[s]}, {spread, spread}, .id = own->count};
        extend(own, s, own->count);
        swap(&trails[own->count++], &trails[own->active++]);
    }
    return true;
}

static void age_trails(follower *own)
{
    const double rate = 1.0 / fmin((double)own->records, MEMORY);
    for (size_t t = own->active; t-- > 0;) {
        trail *path = &own->trails[t];
        path->presence += rate * ((path->seen == own->records ? 1.0 : 0.0) - path->presence);
        path->presence = fmax(path->presence, 1e-3);
        if (own->records - path->seen > DORMANT * path->count && (double)path->count < MEMORY)
            swap(path, &own->trails[--own->active]);
    }
    for (size_t t = 1; t < own->active; t++)
        for (size_t k = t; k > 0 && own->trails[k].presence > own->trails[k - 1].presence; k--)
            swap(&own->trails[k], &own->trails[k - 1]);
}

static bool take_record(follower *own, smi_visit *visit)
{
    double *logs = smi_grow(own->logs, &own->log_capacity, visit->count, sizeof *logs);
    if (!logs)
        return false;
    own->logs = logs;
    for (size_t s = 0; s < visit->count; s++) {
        logs[s] = log(visit->sightings[s].frequency_hz);
        visit->sightings[s].track = SMI_NO_TRACK;
    }
    own->records++;
    visit->shift = own->shift = common_shift(own, visit->count);
    own->total_shift += own->shift;
    own->visit = visit;
    if (smi_pair_off((smi_pairing){visit->count, own->active, pair_cost, extend}, own, NULL) !=
            SM_OK ||
        !start_trails(own, visit))
        return false;
    age_trails(own);
    return true;
}

static int by_frequency(const void *one, const void *other)
{
    const trail *a = one;
    const trail *b = other;
    return smi_compare_then(a->place[STILL], b->place[STILL],
                            smi_compare((double)a->id, (double)b->id));
}

/* Keeps the trails that are long enough, numbered by frequency. */
static bool keep_tracks(follower *own, smi_campaign *campaign)
{
    size_t *numbers = smi_alloc(own->count, sizeof *numbers);
    campaign->tracks = smi_alloc(own->count, sizeof *campaign->tracks);
    if (!numbers || !campaign->tracks) {
        free(numbers);
        return false;
    }
    const double least = fmax(own->options.least_share * (double)own->records,
                              (double)smi_min(LEAST_SIGHTINGS, (own->records + 1) / 2));
    for (trail *path = own->trails; path < own->trails + own->count; path++)
        if (path->mobility >= 0)
            path->place[STILL] = path->place[MOVING] + own->total_shift / (double)own->records;
    smi_sort(own->trails, own->count, sizeof *own->trails, by_frequency);
    for (size_t t = 0; t < own->count; t++) {
        const trail *path = &own->trails[t];
        const bool kept = (double)path->count >= least;
        numbers[path->id] = kept ? campaign->track_count : SMI_NO_TRACK;
        if (kept)
            campaign->tracks[campaign->track_count++] =
                (smi_track){exp(path->place[STILL]), path->count, 0, true};
        else
            campaign->strays += path->count;
    }
    for (size_t v = 0; v < campaign->count; v++)
        for (size_t s = 0; s < campaign->visits[v].count; s++)
            campaign->visits[v].sightings[s].track =
                numbers[campaign->visits[v].sightings[s].track];
    free(numbers);
    return true;
}

sm_status smi_follow(smi_campaign *campaign, smi_follow_options options, sm_error *error)
{
    follower own = {.options = options};
    bool good = true;
    for (size_t v = 0; good && v < campaign->count; v++)
        good = campaign->visits[v].count == 0 || take_record(&own, &campaign->visits[v]);
    good = good && keep_tracks(&own, campaign);
    free(own.trails);
    free(own.logs);
    return good ? SM_OK : SMI_NO_MEMORY(error);
}
