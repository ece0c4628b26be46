/*
 * The numerical design. For one mass, a coarse grid over tuning, damping and position gives the
 * starts, and a simplex climbs from the best of them; the closed forms play no part. The least mass
 * that meets a target is then bracketed.
 */
#include <staymodal/design.h>

#include "core/base.h"
#include "numeric/optimise.h"
#include "tmd/system.h"

#include <gsl/gsl_math.h>
#include <math.h>

enum {
    TUNING,
    DAMPING,
    POSITION,
    VARIABLES
};

#define STARTS 4
#define POSITIONS_PER_HALF_WAVE 6
#define MOST_POSITIONS 120
#define LEAST_DAMPING 1e-5
/* A stroke past its limit costs this power of the excess: more than it can ever gain. */
#define STROKE_PENALTY 10
#define STROKE_SLACK 1e-6
#define LIGHTEST 1e-7 /* of the modal mass */
#define SCAN_RATIO 1.6
#define SCAN_PAST_BEST 0.05 /* of the best mass so far */
#define MASS_TOLERANCE 1e-4
#define LARGEST_UNCERTAINTY 0.5

typedef struct {
    sm_tmd_system system;
    sm_design_options options; /* resolved */
    double mass_kg;
    bool free[VARIABLES];
} design_problem;

/* The free variables, in their order: ln frequency, ln damping, and position over length. */
typedef struct {
    double x[VARIABLES];
    double score;
} candidate;

sm_design_options sm_design_defaults(void)
{
    return (sm_design_options){.goal = SM_GOAL_DECAY,
                               .mass_kg = NAN,
                               .frequency_hz = NAN,
                               .damping_ratio = NAN,
                               .position_m = NAN,
                               .max_mass_kg = NAN,
                               .max_damping_ratio = 1.0,
                               .reach_m = NAN,
                               .target_damping = NAN,
                               .stroke_limit_m = NAN,
                               .amplitude_m = 0.01};
}

/* Folds a variable back at its bounds; clamping would leave the simplex lost on a plateau. */
static double folded(double x, double low, double high)
{
    const double phase = fmod(fabs(x - low), 2.0 * (high - low));
    return high - fabs(phase - (high - low));
}

static sm_damper damper_at(const design_problem *problem, const double *x)
{
    const sm_design_options *options = &problem->options;
    const double length_m = problem->system.length_m;
    const double frequency_hz =
        problem->free[TUNING] ? exp(folded(*x++, -30.0, 30.0)) : options->frequency_hz;
    const double ratio =
        problem->free[DAMPING]
            ? exp(folded(*x++, log(LEAST_DAMPING), log(options->max_damping_ratio)))
            : options->damping_ratio;
    const double position_m = problem->free[POSITION]
                                  ? folded(*x * length_m, 1e-6 * options->reach_m, options->reach_m)
                                  : options->position_m;
    return (sm_damper){.mass_kg = problem->mass_kg,
                       .stiffness_n_m = problem->mass_kg * gsl_pow_2(SMI_TWO_PI * frequency_hz),
                       .damping_ratio = ratio,
                       .position_m = position_m};
}

static sm_design judge(const design_problem *problem, sm_damper damper)
{
    const sm_design_options *options = &problem->options;
    sm_performance worst = {HUGE_VAL, 0.0};
    for (size_t m = 0; m < problem->system.mode_count; m++) {
        const sm_performance own = sm_tmd_worst_case(&problem->system, m, &damper, options);
        worst.damping_ratio = fmin(worst.damping_ratio, fmax(own.damping_ratio, 0.0));
        worst.stroke_m = fmax(worst.stroke_m, own.stroke_m);
    }
    return (sm_design){damper, worst, !(worst.damping_ratio < options->target_damping),
                       !(worst.stroke_m > options->stroke_limit_m * (1.0 + STROKE_SLACK))};
}

static double merit(const design_problem *problem, sm_performance worst)
{
    const double allowed = fmin(problem->options.stroke_limit_m / worst.stroke_m, 1.0);
    return worst.damping_ratio * gsl_pow_int(allowed, STROKE_PENALTY);
}

static double score(const double *x, const void *context)
{
    return merit(context, judge(context, damper_at(context, x)).worst);
}

/* Keeps the best few, best first. */
static void consider(const design_problem *problem, const double all[VARIABLES], candidate *best)
{
    candidate own = {0};
    for (size_t v = 0, count = 0; v < VARIABLES; v++)
        if (problem->free[v])
            own.x[count++] = all[v];
    own.score = score(own.x, problem);
    for (size_t i = 0; i < STARTS; i++)
        if (own.score > best[i].score) {
            const candidate displaced = best[i];
            best[i] = own;
            own = displaced;
        }
}

static size_t position_count(const design_problem *problem)
{
    if (!problem->free[POSITION])
        return 1;
    size_t order = 1;
    for (size_t m = 0; m < problem->system.mode_count; m++)
        order = smi_max(order, problem->system.modes[m].order);
    const double half_waves = (double)order * problem->options.reach_m / problem->system.length_m;
    return smi_index(POSITIONS_PER_HALF_WAVE * half_waves + 2.0, MOST_POSITIONS);
}

/* Tunings at each mode and between each pair; damping from 1 % to its bound. */
static void screen(const design_problem *problem, candidate *best)
{
    enum {
        DAMPINGS = 4
    };
    const sm_tmd_system *system = &problem->system;
    const size_t tunings = problem->free[TUNING] ? 2 * system->mode_count - 1 : 1;
    const size_t dampings = problem->free[DAMPING] ? DAMPINGS : 1;
    const size_t positions = position_count(problem);
    const double most = log(0.9 * problem->options.max_damping_ratio);
    for (size_t i = 0; i < tunings * dampings * positions; i++) {
        const size_t t = i % tunings;
        const size_t d = i / tunings % dampings;
        const size_t p = i / tunings / dampings;
        const double all[VARIABLES] = {
            0.5 * log(sm_cable_mode_frequency_hz(system->modes[t / 2]) *
                      sm_cable_mode_frequency_hz(system->modes[(t + 1) / 2])),
            most - fmax(most - log(0.01), 1.0) * (double)d / (DAMPINGS - 1),
            ((double)p + 0.9) / (double)positions * problem->options.reach_m / system->length_m};
        consider(problem, all, best);
    }
}

/*
 * One mode is served best at its first antinode, or as near to it as can be reached; unless the
 * damper cannot adapt to the stroke or the coupling there.
 */
static void settle_position(design_problem *problem)
{
    const sm_tmd_system *system = &problem->system;
    sm_design_options *options = &problem->options;
    if (isnan(options->position_m) && system->length_m == 0.0)
        options->position_m = 0.0;
    if (!isnan(options->position_m) || system->mode_count > 1)
        return;
    options->reach_m = fmin(options->reach_m, smi_place_of(system, 0.0));
    const bool adapts = isnan(options->frequency_hz) && isnan(options->damping_ratio) &&
                        options->max_damping_ratio >= 1.0;
    if (adapts)
        options->position_m = options->reach_m;
}

static sm_status design_for_mass(design_problem *problem, double mass_kg, sm_design *out,
                                 sm_error *error)
{
    problem->mass_kg = mass_kg;
    const double all_steps[VARIABLES] = {0.1, 0.7,
                                         problem->options.reach_m / problem->system.length_m /
                                             (double)position_count(problem)};
    double steps[VARIABLES];
    size_t count = 0;
    for (size_t v = 0; v < VARIABLES; v++)
        if (problem->free[v])
            steps[count++] = all_steps[v];

    candidate starts[STARTS];
    for (size_t i = 0; i < STARTS; i++)
        starts[i] = (candidate){.score = -1.0};
    screen(problem, starts);
    candidate best = starts[0];
    for (size_t i = 0; count > 0 && i < STARTS && starts[i].score >= 0.0; i++) {
        SMI_TRY(smi_maximise(score, problem, count, starts[i].x, steps, error));
        starts[i].score = score(starts[i].x, problem);
        /* Places that serve equally well differ by rounding; the first found is kept. */
        best = i == 0 || starts[i].score > best.score * (1.0 + 1e-6) ? starts[i] : best;
    }
    *out = judge(problem, damper_at(problem, best.x));
    return SM_OK;
}

static bool succeeds(const sm_design *design)
{
    return design->meets_target && design->within_stroke;
}

/* Tries a mass, and keeps its design if it is better than `best` or the first to succeed. */
static sm_status try_mass(design_problem *problem, double mass_kg, sm_design *best, sm_error *error)
{
    sm_design other;
    SMI_TRY(design_for_mass(problem, mass_kg, &other, error));
    if (succeeds(&other) || merit(problem, other.worst) > merit(problem, best->worst))
        *best = other;
    return SM_OK;
}

/* A damper can be too heavy. Scans down for a mass that succeeds, then closes in on the best. */
static sm_status find_any_success(design_problem *problem, double lightest_kg, sm_design *out,
                                  sm_error *error)
{
    const double heaviest_kg = problem->options.max_mass_kg;
    SMI_TRY(design_for_mass(problem, heaviest_kg, out, error));
    double mass_kg = heaviest_kg;
    while (!succeeds(out) && mass_kg > fmax(lightest_kg, SCAN_PAST_BEST * out->damper.mass_kg)) {
        mass_kg /= SCAN_RATIO;
        SMI_TRY(try_mass(problem, mass_kg, out, error));
    }
    double ratio = SCAN_RATIO;
    while (!succeeds(out) && ratio > 1.0 + 10.0 * MASS_TOLERANCE) {
        ratio = sqrt(ratio);
        mass_kg = out->damper.mass_kg;
        SMI_TRY(try_mass(problem, mass_kg / ratio, out, error));
        if (!succeeds(out) && mass_kg * ratio <= heaviest_kg)
            SMI_TRY(try_mass(problem, mass_kg * ratio, out, error));
    }
    return SM_OK;
}

static sm_status design_for_target(design_problem *problem, sm_design *out, sm_error *error)
{
    const double lightest_kg = LIGHTEST * problem->system.modes[0].mass_kg;
    SMI_TRY(find_any_success(problem, lightest_kg, out, error));
    double heavy_kg = out->damper.mass_kg;
    for (double light_kg = lightest_kg;
         succeeds(out) && heavy_kg > light_kg * (1.0 + MASS_TOLERANCE);) {
        sm_design middle;
        const double mass_kg = sqrt(light_kg * heavy_kg);
        SMI_TRY(design_for_mass(problem, mass_kg, &middle, error));
        if (succeeds(&middle)) {
            *out = middle;
            heavy_kg = mass_kg;
        } else {
            light_kg = mass_kg;
        }
    }
    return SM_OK;
}

static sm_status check_options(const sm_tmd_system *system, const sm_design_options *options,
                               sm_error *error)
{
    const struct {
        const char *name;
        double value;
    } optional[] = {{"the damper's mass", options->mass_kg},
                    {"the damper's frequency", options->frequency_hz},
                    {"the largest mass", options->max_mass_kg},
                    {"the reach", options->reach_m},
                    {"the target damping", options->target_damping},
                    {"the stroke limit", options->stroke_limit_m}};
    for (size_t i = 0; i < SMI_COUNT(optional); i++)
        if (!isnan(optional[i].value))
            SMI_TRY(smi_check_positive(optional[i].name, optional[i].value, error));
    SMI_TRY(smi_check_positive("the cable's amplitude", options->amplitude_m, error));
    if (isnan(options->mass_kg) && isnan(options->target_damping))
        return SMI_FAIL(
            error, SM_EINVAL,
            "give the damper's mass, or a target damping or Scruton number to find it for");
    if (options->target_damping >= 1.0 || !(options->max_damping_ratio > 10.0 * LEAST_DAMPING) ||
        !(options->uncertainty >= 0.0 && options->uncertainty <= LARGEST_UNCERTAINTY))
        return SMI_FAIL(error, SM_EINVAL,
                        "the target damping (below 1), the damper's largest damping (above %g) and "
                        "the uncertainty (0 to %g) are fractions",
                        10.0 * LEAST_DAMPING, LARGEST_UNCERTAINTY);
    if (options->goal > SM_GOAL_PEAK || (system->length_m == 0.0 && !isnan(options->reach_m)))
        return SMI_FAIL(error, SM_EINVAL, "the goal must be known, and a reach needs a cable");
    return SM_OK;
}

sm_status sm_tmd_design(const sm_tmd_system *system, const sm_design_options *options,
                        sm_design *out, sm_error *error)
{
    /* What is held must be possible; what is free gets a harmless value for the check. */
    const sm_damper held = {.mass_kg = 1.0,
                            .stiffness_n_m = 1.0,
                            .damping_ratio =
                                isnan(options->damping_ratio) ? 0.0 : options->damping_ratio,
                            .position_m = isnan(options->position_m) ? 0.0 : options->position_m};
    design_problem problem = {.system = *system, .options = *options};
    problem.system.dampers = &held;
    problem.system.damper_count = 1;
    SMI_TRY(smi_check_system(&problem.system, error));
    SMI_TRY(check_options(system, options, error));

    problem.options.reach_m = fmin(options->reach_m, 0.5 * system->length_m);
    if (isnan(options->max_mass_kg))
        problem.options.max_mass_kg = 0.1 * system->modes[0].mass_kg;
    settle_position(&problem);
    problem.free[TUNING] = isnan(options->frequency_hz);
    problem.free[DAMPING] = isnan(options->damping_ratio);
    problem.free[POSITION] = isnan(problem.options.position_m);
    if (!isnan(options->mass_kg))
        return design_for_mass(&problem, options->mass_kg, out, error);

    double least_own = 1.0;
    for (size_t m = 0; m < system->mode_count; m++)
        least_own = fmin(least_own, system->modes[m].damping_ratio);
    if (least_own >= options->target_damping)
        return SMI_FAIL(
            error, SM_EDATA,
            "no damper is needed: the cable's own damping of %.3g %% meets the target of "
            "%.3g %%",
            100.0 * least_own, 100.0 * options->target_damping);
    return design_for_target(&problem, out, error);
}
