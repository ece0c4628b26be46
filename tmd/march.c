/* One run from start to end, by either solver, past an observer. */
#include "tmd/observer.h"

#include "core/base.h"
#include "numeric/matrix.h"
#include "tmd/exact.h"
#include "tmd/ode.h"

#include <stdlib.h>

typedef struct {
    const smi_course *course;
    smi_equations *equations;
    size_t states;
    smi_exact *exact; /* one of the two */
    smi_ode *ode;
    smi_run_stretch stretch;
} marcher;

static sm_status start_cvode(marcher *run, sm_error *error)
{
    const smi_course *course = run->course;
    double start[SMI_LARGEST_STATE] = {0};
    double scale[SMI_LARGEST_STATE];
    for (size_t i = 0; i < run->states; i++) {
        start[i] = run->stretch.state[i * SMI_ROW];
        scale[i] = i < run->states / 2 ? course->scale_m : course->scale_m_s;
    }
    for (size_t i = 0; i < SMI_ENERGIES; i++)
        scale[run->states + i] = course->scale_j;

    /* A step longer than a sample of the force could pass over a blow. */
    const sm_signal samples = run->equations->force->samples;
    const smi_ode_problem problem = {.size = run->states + SMI_ENERGIES,
                                     .rate = smi_equations_rate,
                                     .context = run->equations,
                                     .start = start,
                                     .scale = scale,
                                     .tolerance = course->simulation->tolerance,
                                     .longest_step_s =
                                         samples.count > 0 ? 0.5 / samples.sample_rate_hz : 0.0,
                                     .stiff = course->stiff};
    return smi_ode_new(&problem, &run->ode, error);
}

static sm_status advance_cvode(const marcher *run, sm_error *error)
{
    const smi_course *course = run->course;
    for (size_t t = 1; t <= run->stretch.steps; t++) {
        const size_t sample = run->stretch.first + t;
        const double time_s = sample < course->samples ? (double)sample / course->rate_hz
                                                       : course->simulation->duration_s;
        const smi_force *force = run->equations->force;
        if (force && smi_force_is_over(force, time_s)) {
            SMI_TRY(smi_ode_advance(run->ode, force->end_s, error));
            run->equations->force = NULL;
            SMI_TRY(smi_ode_restart(run->ode, error));
        }
        SMI_TRY(smi_ode_advance(run->ode, time_s, error));
        const double *state = smi_ode_state(run->ode);
        for (size_t i = 0; i < run->states + SMI_ENERGIES; i++)
            run->stretch.state[i * SMI_ROW + t] = state[i];
    }
    return SM_OK;
}

/* Moves the stretch on, to start at its own last sample. A short last step is a stretch alone. */
static void next_stretch(marcher *run)
{
    const smi_course *course = run->course;
    const double duration_s = course->simulation->duration_s;
    const size_t whole =
        course->samples - ((double)course->samples / course->rate_hz != duration_s);
    smi_run_stretch *stretch = &run->stretch;
    for (size_t i = 0; i < run->states + SMI_ENERGIES; i++)
        stretch->state[i * SMI_ROW] = stretch->state[i * SMI_ROW + stretch->steps];
    stretch->first += stretch->steps;
    stretch->start_s = (double)stretch->first / course->rate_hz;
    const bool even = stretch->first < whole;
    stretch->steps = even ? smi_min(whole - stretch->first, SMI_STRETCH) : 1;
    stretch->step_s = even ? 1.0 / course->rate_hz : duration_s - stretch->start_s;
}

static sm_status march(marcher *run, smi_observer *observer, sm_error *error)
{
    const smi_course *course = run->course;
    const sm_simulation_options *simulation = course->simulation;
    smi_run_stretch *stretch = &run->stretch;
    for (size_t m = 0; simulation->x0_m && m < run->equations->system.mode_count; m++)
        stretch->state[m * SMI_ROW] = simulation->x0_m[m];
    stretch->energies = observer->bare ? NULL : stretch->state + run->states * SMI_ROW;
    SMI_TRY(course->exact
                ? smi_exact_new(run->equations, 1.0 / course->rate_hz, simulation->tolerance,
                                !observer->bare, &run->exact, error)
                : start_cvode(run, error));
    while (stretch->first + stretch->steps < course->samples) {
        next_stretch(run);
        SMI_TRY(course->exact ? smi_exact_advance(run->exact, stretch, error)
                              : advance_cvode(run, error));
        smi_observe(observer, stretch);
    }
    for (size_t i = 0; i < run->states + SMI_ENERGIES; i++)
        if (!smi_all_finite(stretch->state + i * SMI_ROW + stretch->steps, 1))
            return SMI_FAIL(error, SM_ENUMERIC,
                            "the motion is too large to compute; check the parameters' units");
    return SM_OK;
}

sm_status smi_march(const smi_course *course, smi_equations *equations, smi_observer *observer,
                    sm_error *error)
{
    marcher run = {.course = course, .equations = equations, .states = 2 * equations->freedoms};
    run.stretch.state = smi_alloc(run.states + SMI_ENERGIES, SMI_ROW * sizeof(double));
    const sm_status status =
        run.stretch.state ? march(&run, observer, error) : SMI_NO_MEMORY(error);
    smi_exact_free(run.exact);
    smi_ode_free(run.ode);
    free(run.stretch.state);
    return status;
}
