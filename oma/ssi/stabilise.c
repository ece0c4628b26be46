/*
 * From the poles of many orders to the modes that they agree on.
 * A model of too high an order holds the structure's poles and others that fit the noise. The
 * former stay put as the order rises. Each pole is put to the criteria of sm_pole_fate in turn, and
 * those that pass are gathered into clusters of at most one pole from each order, so that twin
 * modes stay two however close they are.
 */
#include "oma/ssi/steps.h"

#include "core/base.h"
#include "core/parallel.h"
#include "core/record.h"
#include "numeric/fit.h"
#include "oma/modes.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#define MOST_ORDERS 30
#define JUDGES 7
#define FEWEST_POLES 3
#define BEYOND_DOUBT 2.0 /* times the least correlation: two such poles are enough */
#define UNSPLIT 0.8 /* of a mode's best correlation; a pole of the noise beside it takes more */
/* In 1 / duration. A short record can end louder than it began, and a tone's rate is 0 ± this. */
#define FASTEST_GROWTH 3.0
#define RATE_SLACK 0.5
#define QUARTILES_PER_STD 1.349

typedef struct {
    sm_pole *pole;
    const smi_eigenmode *mode;
    size_t level; /* which of the orders */
    double rate_per_s;
    double score; /* as the seed of a cluster */
} candidate;

typedef struct {
    const smi_subspace *subspace;
    const smi_decimated *source;
    const sm_ssi_options *options;
    double duration_s;
    double sample_rate_hz;
    smi_eigenmodes orders[MOST_ORDERS];
    size_t levels;
    size_t first_judged; /* the levels from here to before the next decide what is a mode */
    size_t stop_judged;
    candidate *candidates;
    size_t count;
    const sm_pole *poles; /* all of this model's, whatever their fate */
    size_t pole_count;
} diagram_run;

typedef struct {
    const smi_subspace *subspace;
    smi_eigenmodes *orders;
    size_t levels;
} order_tasks;

static sm_status solve_order(const void *context, size_t task, sm_error *error)
{
    const order_tasks *tasks = context;
    smi_eigenmodes *modes = &tasks->orders[tasks->levels - 1 - task]; /* the slowest first */
    return smi_find_eigenmodes(tasks->subspace, modes->order, modes, error);
}

/* Evenly spaced orders that end at the highest. */
static void choose_orders(diagram_run *run)
{
    const size_t pairs = run->subspace->order / 2;
    const size_t step = 2 * ((pairs + MOST_ORDERS - 1) / MOST_ORDERS);
    run->levels = pairs > 0 ? (run->subspace->order - 2) / step + 1 : 0;
    for (size_t k = 0; k < run->levels; k++)
        run->orders[k].order = run->subspace->order - (run->levels - 1 - k) * step;
}

/*
 * Below the count of clear states a model cannot hold every mode. Far above it, poles of the noise
 * settle on the peaks and pull the modes about. So the orders just above it decide.
 */
static void choose_judges(diagram_run *run)
{
    size_t first = 0;
    while (first + FEWEST_POLES < run->levels && run->orders[first].order < run->subspace->clear)
        first++;
    run->first_judged = first;
    run->stop_judged = smi_min(first + JUDGES, run->levels);
}

static sm_pole_fate judge_alone(const diagram_run *run, const candidate *one,
                                const sm_stabilisation *diagram)
{
    const sm_pole *pole = one->pole;
    const sm_band band = diagram->models[pole->model].band;
    if (!(pole->frequency_hz >= band.low_hz && pole->frequency_hz < band.high_hz))
        return SM_POLE_OUT_OF_BAND;
    if (one->rate_per_s * run->duration_s < -FASTEST_GROWTH ||
        pole->damping_ratio > run->options->max_damping)
        return SM_POLE_DAMPING;
    if (smi_over_chance(run->subspace, pole->correlation) < SMI_ABOVE_CHANCE)
        return SM_POLE_WEAK;
    if (smi_is_filter_corner(diagram, pole))
        return SM_POLE_FILTER;
    if (!(smi_shape_complexity((const double *)one->mode->shape,
                               run->subspace->covariance->channels) <=
          run->options->max_complexity))
        return SM_POLE_COMPLEX;
    return SM_POLE_UNSTABLE;
}

static sm_status list_poles(diagram_run *run, size_t model, smi_findings *findings, sm_error *error)
{
    sm_stabilisation *diagram = findings->diagram;
    size_t total = 0;
    for (size_t k = 0; k < run->levels; k++)
        total += run->orders[k].count;
    sm_pole *poles = smi_grow(diagram->poles, &findings->pole_capacity,
                              diagram->pole_count + total + 1, sizeof *poles);
    diagram->poles = poles ? poles : diagram->poles;
    run->candidates = smi_alloc(total, sizeof *run->candidates);
    SMI_NEED(poles && run->candidates, error);
    run->poles = poles + diagram->pole_count;
    run->pole_count = total;
    for (size_t k = 0; k < run->levels; k++)
        for (size_t i = 0; i < run->orders[k].count; i++) {
            const smi_eigenmode *mode = &run->orders[k].items[i];
            const double complex s = clog(mode->value) * run->sample_rate_hz;
            const candidate one = {&poles[diagram->pole_count++], mode, k, -creal(s), 0.0};
            *one.pole = (sm_pole){.model = model,
                                  .order = run->orders[k].order,
                                  .frequency_hz = cabs(s) / SMI_TWO_PI,
                                  .damping_ratio = -creal(s) / cabs(s),
                                  .correlation = mode->correlation};
            one.pole->fate = judge_alone(run, &one, diagram);
            if (one.pole->fate == SM_POLE_UNSTABLE)
                run->candidates[run->count++] = one;
        }
    return SM_OK;
}

/* From 0 to 3 for poles that are alike; else infinite. */
static double distance(const diagram_run *run, const candidate *a, const candidate *b)
{
    const sm_ssi_options *options = run->options;
    const double apart_hz = fabs(a->pole->frequency_hz - b->pole->frequency_hz);
    if (apart_hz > options->frequency_tolerance * a->pole->frequency_hz)
        return HUGE_VAL;
    const double rate = fmax(fabs(a->rate_per_s), fabs(b->rate_per_s));
    const double slack = RATE_SLACK / run->duration_s;
    const double in_rate =
        fabs(a->rate_per_s - b->rate_per_s) / (options->damping_tolerance * rate + slack);
    const double mac = sm_shape_mac((const double *)a->mode->shape, (const double *)b->mode->shape,
                                    run->subspace->covariance->channels);
    if (!(in_rate <= 1.0 && mac >= options->min_mac - 1e-12))
        return HUGE_VAL;
    /* Against the width of the peak, which tells twins apart better than the tolerance does. */
    const double in_widths = SMI_TWO_PI * apart_hz / (rate + slack);
    return in_widths / (1.0 + in_widths) + 0.1 * in_rate + (1.0 - mac);
}

static void find_stable(const diagram_run *run)
{
    for (size_t i = 0; i < run->count; i++) {
        const candidate *one = &run->candidates[i];
        for (size_t j = i; j-- > 0 && run->candidates[j].level + 1 >= one->level;)
            if (run->candidates[j].level < one->level &&
                isfinite(distance(run, one, &run->candidates[j])))
                one->pole->fate = run->candidates[j].pole->fate = SM_POLE_SCATTERED;
    }
}

/* At most one pole of each order. */
typedef struct {
    const candidate *members[MOST_ORDERS]; /* NULL for a level that has none */
    /* Those of the judged orders; or, where these split the mode in two, the nearest below. */
    const candidate *voters[JUDGES];
    size_t voter_count;
    double score; /* 0 if there are too few voters */
} gathering;

static gathering gather(const diagram_run *run, const candidate *seed)
{
    gathering found = {0};
    double nearest[MOST_ORDERS] = {0};
    for (const candidate *other = run->candidates; other < run->candidates + run->count; other++) {
        const double apart =
            other->pole->fate == SM_POLE_SCATTERED ? distance(run, seed, other) : HUGE_VAL;
        if (apart < (found.members[other->level] ? nearest[other->level] : HUGE_VAL)) {
            nearest[other->level] = apart;
            found.members[other->level] = other;
        }
    }
    for (size_t k = run->stop_judged; k-- > 0;)
        if (found.members[k] && (k >= run->first_judged || found.voter_count < FEWEST_POLES)) {
            found.voters[found.voter_count++] = found.members[k];
            found.score += (1.0 - nearest[k] / MOST_ORDERS) /
                           (double)(1 + run->first_judged - smi_min(k, run->first_judged));
        }
    size_t certain = 0;
    for (size_t k = 0; k < found.voter_count; k++)
        certain += found.voters[k]->level >= run->first_judged &&
                   smi_over_chance(run->subspace, found.voters[k]->pole->correlation) >
                       BEYOND_DOUBT * SMI_ABOVE_CHANCE;
    if (found.voter_count < FEWEST_POLES && certain < 2)
        found.score = 0.0;
    return found;
}

/*
 * Too low an order gives one pole for two modes, and too high an order moves a mode about. So a
 * mode must show in the judged orders, if only split, and at once with each mode found near it.
 */
static bool is_new_mode(const diagram_run *run, const candidate *seed, const gathering *found)
{
    const double at_hz = seed->pole->frequency_hz;
    const double near_hz =
        at_hz * fmax(run->options->frequency_tolerance, seed->pole->damping_ratio);
    bool lasts = true;
    for (size_t k = 0; k < found->voter_count; k++)
        lasts = lasts && found->voters[k]->level >= run->first_judged;
    for (const sm_pole *pole = run->poles; pole < run->poles + run->pole_count; pole++) {
        if (fabs(pole->frequency_hz - at_hz) > near_hz)
            continue;
        lasts = lasts || pole->order == run->orders[run->first_judged].order;
        size_t together = 0;
        for (size_t i = 0; pole->fate == SM_POLE_KEPT && i < run->pole_count; i++) {
            const sm_pole *kin = &run->poles[i];
            for (size_t k = 0;
                 kin->fate == SM_POLE_KEPT && kin->mode == pole->mode && k < found->voter_count;
                 k++)
                together += found->voters[k]->pole->order == kin->order;
        }
        if (pole->fate == SM_POLE_KEPT && 2 * together <= found->voter_count)
            return false;
    }
    return lasts;
}

static sm_status describe(const diagram_run *run, const gathering *found, smi_cluster *cluster,
                          sm_error *error)
{
    double frequencies[JUDGES];
    double rates[JUDGES];
    double best = 0.0;
    for (size_t k = 0; k < found->voter_count; k++)
        best = fmax(best, found->voters[k]->pole->correlation);
    size_t count = 0;
    for (size_t k = 0; k < found->voter_count; k++)
        if (found->voters[k]->pole->correlation >= UNSPLIT * best) {
            frequencies[count] = found->voters[k]->pole->frequency_hz;
            rates[count++] = found->voters[k]->rate_per_s;
        }
    cluster->frequency_hz = gsl_stats_median(frequencies, 1, count);
    cluster->rate_per_s = gsl_stats_median(rates, 1, count);
    const double spread =
        (smi_quantile(rates, count, 0.75) - smi_quantile(rates, count, 0.25)) / QUARTILES_PER_STD;

    /* The pole nearest to the medians lends its shape and its variance. */
    const candidate *typical = run->candidates;
    double least = HUGE_VAL;
    for (size_t k = 0; k < found->voter_count; k++) {
        const candidate *one = found->voters[k];
        const double off = hypot(one->rate_per_s - cluster->rate_per_s,
                                 SMI_TWO_PI * (one->pole->frequency_hz - cluster->frequency_hz));
        typical = off < least ? one : typical;
        least = fmin(least, off);
    }
    double variance = 0.0;
    SMI_TRY(
        smi_decay_variance(run->subspace, typical->pole->order, typical->mode, &variance, error));
    /* Its own scatter must not take it below the Cramér-Rao bound. */
    variance = fmax(variance * run->sample_rate_hz * run->sample_rate_hz,
                    fmax(cluster->rate_per_s, 0.0) / run->duration_s);
    cluster->rate_std = sqrt(variance + spread * spread);

    double size = 0.0;
    for (size_t c = 0; c < run->subspace->covariance->channels; c++) {
        cluster->shape[c] = typical->mode->shape[c] * run->source->scans[c].values.std;
        size = hypot(size, cabs(cluster->shape[c]));
    }
    cluster->height = size / sqrt(fmax(cluster->rate_per_s, 0.0) + SMI_TWO_PI / run->duration_s);
    return SM_OK;
}

static sm_status add_cluster(const diagram_run *run, const gathering *found, smi_findings *findings,
                             sm_error *error)
{
    smi_cluster *clusters = smi_grow(findings->clusters, &findings->cluster_capacity,
                                     findings->cluster_count + 1, sizeof *clusters);
    SMI_NEED(clusters, error);
    findings->clusters = clusters;
    for (size_t k = 0; k < run->levels; k++)
        if (found->members[k]) {
            found->members[k]->pole->fate = SM_POLE_KEPT;
            found->members[k]->pole->mode = findings->cluster_count;
        }
    smi_cluster *cluster = &clusters[findings->cluster_count++];
    *cluster = (smi_cluster){
        .shape = smi_alloc(run->subspace->covariance->channels, sizeof(double complex))};
    return cluster->shape ? describe(run, found, cluster, error) : SMI_NO_MEMORY(error);
}

/* The best seed first. */
static sm_status find_clusters(const diagram_run *run, smi_findings *findings, sm_error *error)
{
    for (candidate *one = run->candidates; one < run->candidates + run->count; one++)
        if (one->pole->fate == SM_POLE_SCATTERED && one->level < run->stop_judged)
            one->score = gather(run, one).score;
    for (;;) {
        candidate *best = NULL;
        for (candidate *one = run->candidates; one < run->candidates + run->count; one++)
            if (one->pole->fate == SM_POLE_SCATTERED && one->score > (best ? best->score : 0.0))
                best = one;
        if (!best)
            return SM_OK;
        /* If clusters since made have taken some of its poles, it waits for its new turn. */
        const gathering found = gather(run, best);
        const bool still_best = found.score >= best->score;
        best->score = still_best ? 0.0 : found.score;
        if (still_best && is_new_mode(run, best, &found))
            SMI_TRY(add_cluster(run, &found, findings, error));
    }
}

sm_status smi_stabilise(const smi_subspace *subspace, const smi_decimated *source,
                        const sm_ssi_options *options, size_t model, size_t threads,
                        smi_findings *findings, sm_error *error)
{
    diagram_run run = {.subspace = subspace,
                       .source = source,
                       .options = options,
                       .duration_s = smi_record_duration_s(source->record),
                       .sample_rate_hz = source->record->sample_rate_hz / (double)source->factor};
    choose_orders(&run);
    choose_judges(&run);
    const order_tasks tasks = {subspace, run.orders, run.levels};
    sm_status status = smi_parallel(run.levels, threads, solve_order, &tasks, error);
    if (status == SM_OK)
        status = list_poles(&run, model, findings, error);
    if (status == SM_OK) {
        find_stable(&run);
        status = find_clusters(&run, findings, error);
    }
    for (size_t k = 0; k < run.levels; k++) {
        free(run.orders[k].items);
        free(run.orders[k].storage);
    }
    free(run.candidates);
    return status;
}
