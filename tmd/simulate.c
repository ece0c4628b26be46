/* A simulation: planning it, running it with and without the dampers, and repeating it. */
#include <staymodal/simulate.h>

#include "core/base.h"
#include "core/parallel.h"
#include "core/record.h"
#include "numeric/fit.h"
#include "signal/envelope.h"
#include "tmd/exact.h"
#include "tmd/observer.h"
#include "tmd/system.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define SAMPLES_PER_CYCLE 32.0
#define MOST_SAMPLES 3e8 /* in all runs of a request: some tens of minutes for CVODE */
#define MOST_HISTORY 5e7 /* values: 400 MB */
#define MOST_PEAKS 100000
#define FEWEST_PEAKS 4
/* A decay this many times quicker than any oscillation would set the step of Adams's method. */
#define STIFF 100.0
#define POOR_BALANCE 1e-4
/* Times the steps that the motion needs, for steps that end on every sample of a force. */
#define MOST_REFINEMENT 16

typedef struct {
    const sm_tmd_system *system;
    const sm_simulation_options *simulation;
    smi_force force;
    smi_time_scales scales;
    smi_course course;
    size_t history_stride;
    smi_equations equations;
    smi_observer observer;
} run_plan;

sm_simulation_options sm_simulation_defaults(void)
{
    return (sm_simulation_options){.duration_s = 20.0,
                                   .amplitude_n = 100.0,
                                   .frequency_hz = 50.0 / SMI_TWO_PI,
                                   .sines = 20,
                                   .seed = 1,
                                   .tolerance = 1e-9};
}

void sm_tmd_run_free(sm_tmd_run *run)
{
    if (!run)
        return;
    sm_record_free(run->history);
    sm_warnings_clear(&run->warnings);
    free(run);
}

/* The mode that starts furthest out. */
static size_t leading_mode(const run_plan *plan)
{
    const double *x0_m = plan->simulation->x0_m;
    size_t leading = 0;
    for (size_t m = 1; x0_m && m < plan->system->mode_count; m++)
        leading = fabs(x0_m[m]) > fabs(x0_m[leading]) ? m : leading;
    return leading;
}

/* The size that the motion has at least: the start, or the force's static deflection. */
static double motion_scale_m(const run_plan *plan)
{
    const double *x0_m = plan->simulation->x0_m;
    const size_t leading = leading_mode(plan);
    return fmax(x0_m ? fabs(x0_m[leading]) : 0.0,
                plan->force.largest_n / plan->system->modes[leading].stiffness_n_m);
}

static sm_status check(const run_plan *plan, sm_error *error)
{
    const sm_simulation_options *simulation = plan->simulation;
    SMI_TRY(smi_check_positive("the duration", simulation->duration_s, error));
    if (simulation->history_rate_hz != 0.0)
        SMI_TRY(smi_check_positive("the history's rate", simulation->history_rate_hz, error));
    if (!(simulation->tolerance >= 1e-13 && simulation->tolerance <= 1e-3))
        return SMI_FAIL(error, SM_EINVAL, "the tolerance must be from 1e-13 to 1e-3, not %g",
                        simulation->tolerance);
    for (size_t m = 0; simulation->x0_m && m < plan->system->mode_count; m++)
        if (simulation->x0_m[m] != 0.0)
            SMI_TRY(smi_check_positive("the initial displacement's size", fabs(simulation->x0_m[m]),
                                       error));
    if (motion_scale_m(plan) == 0.0)
        return SMI_FAIL(error, SM_EINVAL, "nothing moves: give --x0 or a force");
    return SM_OK;
}

/* Samples to a row of the history: enough for `least_hz`, and more if they then fit the force. */
static double history_stride(const run_plan *plan, double history_hz, double least_hz)
{
    const double least = ceil(least_hz / history_hz);
    for (size_t more = 0; more < 1000 && (double)more < MOST_REFINEMENT * least; more++)
        if (smi_force_fits(&plan->force, (least + (double)more) * history_hz))
            return least + (double)more;
    return least;
}

static sm_status make_plan(run_plan *plan, size_t runs, sm_error *error)
{
    const sm_simulation_options *simulation = plan->simulation;
    SMI_TRY(smi_check_system(plan->system, error));
    SMI_TRY(smi_force_make(simulation, &plan->force, error));
    SMI_TRY(check(plan, error));
    SMI_TRY(smi_system_time_scales(plan->system, &plan->scales, error));

    const double highest_hz = fmax(plan->scales.highest_hz, plan->force.highest_hz);
    const double force_hz = plan->force.samples.sample_rate_hz;
    const double least_hz = fmax(SAMPLES_PER_CYCLE * highest_hz, force_hz);
    const double base_hz = force_hz > 0.0 ? force_hz : 1.0;
    const double history_hz = simulation->history_rate_hz > 0.0
                                  ? simulation->history_rate_hz
                                  : base_hz * exp2(ceil(log2(least_hz / base_hz)));
    const double stride = history_stride(plan, history_hz, least_hz);
    const double samples = fmax(ceil(simulation->duration_s * (stride * history_hz) - 1e-9), 1.0);
    if (samples * (double)runs > MOST_SAMPLES || stride > MOST_SAMPLES)
        return SMI_FAIL(error, SM_EINVAL,
                        "%zu run%s of %g s with motion at up to %.4g Hz would take %.2g samples, "
                        "past the limit of %.0e; shorten the run, or check the stiffnesses",
                        runs, runs == 1 ? "" : "s", simulation->duration_s, highest_hz,
                        samples * (double)runs, MOST_SAMPLES);
    const sm_cable_mode *leading = &plan->system->modes[leading_mode(plan)];
    const double scale_m = motion_scale_m(plan);
    plan->course = (smi_course){.simulation = simulation,
                                .rate_hz = stride * history_hz,
                                .samples = (size_t)samples,
                                .scale_m = scale_m,
                                .scale_m_s = scale_m * smi_mode_omega(leading),
                                .scale_j = leading->stiffness_n_m * scale_m * scale_m};
    plan->history_stride = (size_t)stride;
    return SM_OK;
}

static sm_status make_history(const run_plan *plan, sm_record **out, sm_error *error)
{
    const size_t dampers = plan->system->damper_count;
    const size_t channels = SMI_HISTORY_DAMPERS + 2 * dampers;
    const double rate_hz = plan->course.rate_hz / (double)plan->history_stride;
    const double rows = floor(plan->simulation->duration_s * rate_hz + 1e-9) + 1.0;
    if (rows * (double)channels > MOST_HISTORY)
        return SMI_FAIL(error, SM_EINVAL,
                        "a history of %.3g values passes the limit of %.0e; shorten the run, lower "
                        "--fs, or leave out --history and --plot",
                        rows * (double)channels, MOST_HISTORY);
    SMI_TRY(smi_record_new((size_t)rows, channels, rate_hz, out, error));
    (*out)->synthetic = true;
    static const char *const names[] = {"cable", "bare cable", "force"};
    for (size_t c = 0; c < channels; c++) {
        char name[48];
        const size_t own = c - smi_min(c, SMI_HISTORY_DAMPERS);
        snprintf(name, sizeof name, dampers > 1 ? "%s %zu" : "%s", own % 2 ? "stroke" : "damper",
                 own / 2 + 1);
        SMI_TRY(sm_record_label(*out, c, c < SMI_HISTORY_DAMPERS ? names[c] : name,
                                c == SMI_HISTORY_FORCE ? "N" : "m", error));
    }
    double *force_n = smi_record_values(*out, SMI_HISTORY_FORCE);
    for (size_t i = 0; i < (*out)->samples; i++) {
        const double time_s = (double)i / rate_hz;
        force_n[i] =
            smi_force_is_over(&plan->force, time_s) ? 0.0 : smi_force_at(&plan->force, time_s);
    }
    return SM_OK;
}

static sm_status integrate(run_plan *plan, bool bare, sm_record *history, sm_error *error)
{
    sm_tmd_system system = *plan->system;
    system.damper_count = bare ? 0 : system.damper_count;
    smi_equations_set(&plan->equations, &system, &plan->force);
    plan->observer = (smi_observer){.equations = &plan->equations,
                                    .bare = bare,
                                    .history = history,
                                    .history_stride = plan->history_stride,
                                    .least_energy_j = plan->simulation->tolerance *
                                                      system.modes[0].stiffness_n_m *
                                                      pow(motion_scale_m(plan), 2.0)};
    if (!bare && plan->simulation->force == SM_FORCE_NONE) {
        const size_t most =
            4 + (size_t)(2.0 * plan->scales.highest_hz * plan->simulation->duration_s);
        smi_peak_list *peaks = &plan->observer.peaks;
        peaks->stride = most / MOST_PEAKS + 1;
        peaks->capacity = most / peaks->stride + 1;
        peaks->kept.time_s = smi_alloc(peaks->capacity, sizeof(double));
        peaks->kept.amplitude = smi_alloc(peaks->capacity, sizeof(double));
        SMI_NEED(peaks->kept.time_s && peaks->kept.amplitude, error);
    }
    smi_course *course = &plan->course;
    course->exact =
        !plan->simulation->always_cvode && smi_exact_suits(&plan->equations, course->rate_hz);
    course->stiff =
        !bare && plan->scales.fastest_per_s > STIFF * SMI_TWO_PI * plan->scales.highest_hz;
    return smi_march(course, &plan->equations, &plan->observer, error);
}

static void warn_of_dampers(const run_plan *plan, sm_tmd_run *run)
{
    for (size_t d = 0; d < plan->system->damper_count; d++) {
        const sm_damping_law *law = &plan->system->dampers[d].law;
        const double reached_m = plan->observer.law_amplitude_m[d];
        if (law->count > 0 && reached_m > law->amplitude_m[law->count - 1])
            smi_warn(
                &run->warnings,
                "damper %zu reaches %.3g m, past its damping table's %.3g m; the last value is "
                "held there",
                d + 1, reached_m, law->amplitude_m[law->count - 1]);
    }
    if (run->energy.imbalance > POOR_BALANCE)
        smi_warn(&run->warnings, "the energy balance is off by %.2g %%; lower --tolerance",
                 100.0 * run->energy.imbalance);
}

static sm_status sum_up(const run_plan *plan, sm_tmd_run *run, sm_error *error)
{
    const smi_observer *observer = &plan->observer;
    run->cable = smi_gauge_motion(observer, &observer->cable);
    for (size_t d = 0; d < plan->system->damper_count; d++) {
        run->dampers[d] = smi_gauge_motion(observer, &observer->dampers[d]);
        run->strokes[d] = smi_gauge_motion(observer, &observer->strokes[d]);
    }
    run->energy = observer->energy;
    run->exact = plan->course.exact;
    warn_of_dampers(plan, run);

    const sm_envelope peaks = observer->peaks.kept;
    smi_exponential fit = {NAN, NAN};
    /* The peaks of several modes at once belong to no one frequency. */
    size_t started = 0;
    for (size_t m = 0; plan->simulation->x0_m && m < plan->system->mode_count; m++)
        started += plan->simulation->x0_m[m] != 0.0;
    if (peaks.count >= FEWEST_PEAKS && started == 1) {
        SMI_TRY(smi_fit_exponential(peaks.time_s, peaks.amplitude, peaks.count, &fit, error));
        fit.amplitude *= exp(fit.rate_per_s * peaks.time_s[0]);
    }
    run->envelope_m = fit.amplitude;
    run->envelope_rate_per_s = fit.rate_per_s;
    run->equivalent_damping_ratio =
        fit.rate_per_s / smi_mode_omega(&plan->system->modes[leading_mode(plan)]);
    return SM_OK;
}

static sm_status run_both(run_plan *plan, size_t runs, sm_tmd_run *run, sm_error *error)
{
    SMI_TRY(make_plan(plan, runs, error));
    if (plan->simulation->history)
        SMI_TRY(make_history(plan, &run->history, error));
    SMI_TRY(integrate(plan, true, run->history, error));
    run->bare = smi_gauge_motion(&plan->observer, &plan->observer.cable);
    SMI_TRY(integrate(plan, false, run->history, error));
    return sum_up(plan, run, error);
}

/* `runs` is how many such simulations the request holds, for its limit. */
static sm_status simulate(const sm_tmd_system *system, const sm_simulation_options *simulation,
                          size_t runs, sm_tmd_run **out, sm_error *error)
{
    run_plan *plan = smi_alloc(1, sizeof *plan);
    sm_tmd_run *run = smi_alloc(1, sizeof *run);
    sm_status status = plan && run ? SM_OK : SMI_NO_MEMORY(error);
    if (status == SM_OK) {
        plan->system = system;
        plan->simulation = simulation;
        status = run_both(plan, runs, run, error);
        smi_envelope_clear(&plan->observer.peaks.kept);
    }
    free(plan);
    if (status == SM_OK)
        *out = run;
    else
        sm_tmd_run_free(run);
    return status;
}

sm_status sm_tmd_simulate(const sm_tmd_system *system, const sm_simulation_options *simulation,
                          sm_tmd_run **out, sm_error *error)
{
    return simulate(system, simulation, 1, out, error);
}

typedef struct {
    const sm_tmd_system *system;
    const sm_simulation_options *simulation;
    size_t count;
    sm_draw *draws;
} draws_job;

static sm_status run_draw(const void *context, size_t index, sm_error *error)
{
    const draws_job *job = context;
    sm_simulation_options own = *job->simulation;
    own.seed += index;
    own.history = false;
    sm_tmd_run *run = NULL;
    SMI_TRY(simulate(job->system, &own, job->count, &run, error));
    double stroke_m = 0.0;
    for (size_t d = 0; d < job->system->damper_count; d++)
        stroke_m = fmax(stroke_m, run->strokes[d].max_m);
    job->draws[index] = (sm_draw){own.seed,
                                  run->cable.max_m,
                                  run->bare.max_m,
                                  stroke_m,
                                  run->cable.max_m / run->bare.max_m,
                                  run->cable.rms_m / run->bare.rms_m};
    sm_tmd_run_free(run);
    return SM_OK;
}

sm_status sm_tmd_draws(const sm_tmd_system *system, const sm_simulation_options *simulation,
                       size_t count, sm_draw *out, sm_error *error)
{
    if (simulation->force != SM_FORCE_RANDOM || count == 0)
        return SMI_FAIL(error, SM_EINVAL, "draws need a random force, and a count of 1 or more");
    /* The first goes alone, so that a request that is refused is refused once. */
    const draws_job job = {system, simulation, count, out};
    SMI_TRY(run_draw(&job, 0, error));
    sm_simulation_options later = *simulation;
    later.seed++;
    const draws_job rest = {system, &later, count, out + 1};
    return smi_parallel(count - 1, simulation->threads, run_draw, &rest, error);
}
