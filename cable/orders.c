/*
 * Which frequency is which mode. Candidate series are scored in natural logarithms of odds: for
 * each frequency that they meet, against each mode that they lack, and against stiffness that the
 * cable is not known to have. They are pinned beams, f = n f0 √(1 + B n²), and the cable's fullest
 * model.
 */
#include "cable/inverse.h"
#include "cable/models.h"

#include <gsl/gsl_math.h>
#include <math.h>

#define GATE 0.025        /* the largest relative miss of a mode */
#define GATE_SPACINGS 0.2 /* and the same in spacings */
#define USUAL_MISS 0.006
#define FOUND 4.0
#define LACKING 1.1
#define UNKNOWN_STIFFNESS 2.0
#define STIFFNESS_STEPS 90 /* from B = 1e-4 to 0.5 */
#define GUESS_SPREAD 0.15  /* of the fundamental that a stated tension gives */
#define RIVAL_ODDS 2.5
#define SLACKEST 24.0    /* the lowest frequency over the lowest fundamental that the model tries */
#define MODEL_STEP 0.08  /* in the fundamental's logarithm, between solutions of the model */
#define MODEL_BETWEEN 40 /* interpolated ones in each such step */
#define SMOOTH_STEP 0.06 /* in f/n; that of the Lužec stays reaches 5 % */
#define SPIKE 0.02

typedef struct {
    double fundamental_hz;
    double score;
    size_t found;
    size_t order[SM_CABLE_MODES];
} candidate;

typedef struct {
    const sm_cable *cable;
    const sm_mode_series *series;
    const candidate *unlike; /* NULL, or the series with which the best must not agree */
    candidate best;
} search;

sm_status smi_check_frequencies(const sm_mode_series *series, sm_error *error)
{
    if (series->count == 0 || series->count > SM_CABLE_MODES)
        return SMI_FAIL(error, SM_EINVAL, "the frequencies must number from 1 to %d",
                        SM_CABLE_MODES);
    for (size_t i = 0; i < series->count; i++) {
        SMI_TRY(smi_check_positive("each of the frequencies", series->frequency_hz[i], error));
        if (i > 0 && !(series->frequency_hz[i] > series->frequency_hz[i - 1]))
            return SMI_FAIL(error, SM_EINVAL, "the frequencies must rise, but %g Hz follows %g Hz",
                            series->frequency_hz[i], series->frequency_hz[i - 1]);
    }
    return SM_OK;
}

/* A whole series from mode 1 may bend away from any formula, as long as it does so smoothly. */
static bool is_whole(const sm_mode_series *series)
{
    double before = 0.0;
    for (size_t i = 1; i < series->count; i++) {
        const double step = log(series->frequency_hz[i] / series->frequency_hz[i - 1] * (double)i /
                                (double)(i + 1));
        const bool spike = step * before < 0.0 && fmin(fabs(step), fabs(before)) > SPIKE;
        if (spike || fabs(step) > fmin(SMOOTH_STEP, 0.35 / (double)(i + 1)))
            return false;
        before = step;
    }
    return series->count > 3;
}

static double harmonic(double order, double stiffness)
{
    return order * sqrt(1.0 + stiffness * order * order);
}

static candidate match(const sm_mode_series *series, const double *model_hz, size_t count)
{
    candidate out = {.fundamental_hz = model_hz[0]};
    size_t last = 0; /* the index of the latest match */
    double last_gain = 0.0;
    size_t order = 1;
    for (size_t i = 0; i < series->count; i++) {
        const double measured_hz = series->frequency_hz[i];
        while (order < count && measured_hz > 0.5 * (model_hz[order - 1] + model_hz[order]))
            order++;
        const double miss = measured_hz / model_hz[order - 1] - 1.0;
        if (!(fabs(miss) <= fmin(GATE, GATE_SPACINGS / (double)order)))
            continue;
        const double gain = FOUND - log1p(gsl_pow_2(miss / USUAL_MISS));
        if (out.found == 0) {
            out.score -= LACKING * log2((double)order); /* The lowest often go missing together. */
        } else if (order > out.order[last]) {
            out.score -= LACKING * (double)(order - out.order[last] - 1);
        } else if (gain > last_gain) {
            out.score -= last_gain;
            out.order[last] = 0;
            out.found--;
        } else {
            continue;
        }
        out.order[i] = order;
        out.score += gain;
        out.found++;
        last = i;
        last_gain = gain;
    }
    return out;
}

/* Whether two series give any frequency the same order. */
static bool agree(const candidate *one, const candidate *other, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (one->order[i] > 0 && one->order[i] == other->order[i])
            return true;
    return false;
}

/* `string_hz` is the fundamental of a string with the candidate's tension. */
static void consider(search *own, const double *model_hz, size_t count, double string_hz,
                     double odds)
{
    candidate next = match(own->series, model_hz, count);
    next.score += odds;
    if (next.found < smi_min(own->series->count, 2) || next.score <= own->best.score)
        return;
    if (own->cable->tension_n > 0.0)
        next.score -=
            2.0 * log1p(gsl_pow_2(log(string_hz / smi_string_hz(own->cable)) / GUESS_SPREAD));
    if (next.score > own->best.score &&
        !(own->unlike && agree(&next, own->unlike, own->series->count)))
        own->best = next;
}

/* B = π²ε² of a pinned beam whose mode of this order has this frequency; NaN if there is none. */
static double known_stiffness(const sm_cable *cable, const sm_mode_series *one)
{
    const double buckling_n = cable->bending_stiffness_nm2 * gsl_pow_2(SMI_PI / cable->length_m);
    const double tension_n =
        smi_string_tension(cable, one, 0) - gsl_pow_2((double)one->order[0]) * buckling_n;
    return tension_n > 0.0 ? buckling_n / tension_n : NAN;
}

/* The beams that have one frequency as one order. */
static void try_beams(search *own, const sm_mode_series *one)
{
    const double highest_hz = own->series->frequency_hz[own->series->count - 1];
    for (int step = -1; step <= STIFFNESS_STEPS; step++) {
        const double stiffness =
            step < 0 ? known_stiffness(own->cable, one) : 1e-4 * pow(1.1, step);
        const double odds = step < 0 ? 0.0 : -UNKNOWN_STIFFNESS * (1.0 + 4.0 * sqrt(stiffness));
        if (isnan(stiffness) || odds + FOUND * (double)own->series->count <= own->best.score)
            continue;
        const double string_hz = one->frequency_hz[0] / harmonic((double)one->order[0], stiffness);
        double model_hz[SM_CABLE_MODES];
        size_t count = 0;
        do
            model_hz[count] = string_hz * harmonic((double)(count + 1), stiffness);
        while (model_hz[count++] < highest_hz && count < SM_CABLE_MODES);
        consider(own, model_hz, count, string_hz, odds);
    }
}

/* The cable's own model over all tensions, for the clamps, sockets and sag that no beam has. */
static void try_model(search *own, sm_model_options options)
{
    const sm_mode_series *series = own->series;
    const size_t count = smi_min(2 * series->count + 8, SM_CABLE_MODES);
    const double lowest_hz = series->frequency_hz[0] / SLACKEST;
    const size_t steps =
        smi_index(log(2.0 * series->frequency_hz[series->count - 1] / lowest_hz) / MODEL_STEP, 200);
    sm_cable cable = *own->cable;
    options.model = sm_cable_fullest_model(&cable);
    double solved[2][SM_CABLE_MODES] = {{0.0}};
    bool had = false;
    for (size_t step = 0; options.model != SM_MODEL_STRING && step <= steps; step++) {
        const double string_hz = lowest_hz * exp(MODEL_STEP * (double)step);
        const double *before = solved[1 - step % 2];
        double *now = solved[step % 2];
        cable.tension_n = smi_string_tension_n(&cable, string_hz);
        const bool has = smi_cable_sag_ratio(&cable) <= SMI_DEEPEST_SAG &&
                         smi_model_modes(&cable, &options, count, now, 0, NULL, NULL) == SM_OK;
        for (int part = 0; had && has && part < MODEL_BETWEEN; part++) {
            const double back = (double)part / MODEL_BETWEEN;
            double model_hz[SM_CABLE_MODES] = {0.0};
            for (size_t m = 0; m < count; m++)
                model_hz[m] = now[m] + back * (before[m] - now[m]);
            consider(own, model_hz, count, string_hz * exp(-MODEL_STEP * back), 0.0);
        }
        had = has;
    }
}

static candidate find_best(const sm_cable *cable, const sm_model_options *options,
                           const sm_mode_series *series, const candidate *unlike)
{
    search own = {cable, series, unlike, {.score = -INFINITY}};
    sm_mode_series one = {.count = 1};
    for (one.order[0] = 1; one.order[0] <= SM_CABLE_MODES; one.order[0]++)
        for (size_t i = 0; i < series->count; i++) {
            one.frequency_hz[0] = series->frequency_hz[i];
            try_beams(&own, &one);
        }
    try_model(&own, *options);
    return own.best;
}

sm_status sm_assign_orders(const sm_cable *cable, const sm_model_options *options,
                           sm_mode_series *series, double *rival_hz, sm_error *error)
{
    SMI_TRY(smi_check_model(cable, options, error));
    SMI_TRY(smi_check_frequencies(series, error));
    *rival_hz = 0.0;
    const candidate best = find_best(cable, options, series, NULL);
    const bool whole =
        is_whole(series) &&
        (cable->tension_n == 0.0 ||
         fabs(best.fundamental_hz / series->frequency_hz[0] - 1.0) < 4.0 * SMOOTH_STEP);
    if (!whole && (best.found == 0 || (series->count > 1 && best.score < FOUND - LACKING)))
        return SMI_FAIL(error, SM_EDATA,
                        "the frequencies form no cable's series; give their orders");
    if (!whole) {
        const candidate rival = find_best(cable, options, series, &best);
        /* A wider series that meets most of the same frequencies leaves the rest to the deck. */
        const bool wider = rival.fundamental_hz > 1.5 * best.fundamental_hz && rival.found > 2 &&
                           3 * rival.found > 2 * best.found;
        if (wider || rival.score > best.score - RIVAL_ODDS)
            *rival_hz = rival.fundamental_hz;
    }
    for (size_t i = 0; i < series->count; i++)
        series->order[i] = whole ? i + 1 : best.order[i];
    return SM_OK;
}
