#include "tmd/observer.h"

#include "core/base.h"
#include "core/record.h"

#include <math.h>
#include <string.h>

/* A place's motion over a stretch. */
typedef struct {
    const double *x;
    const double *v;
} path;

typedef struct {
    double x[SMI_ROW];
    double v[SMI_ROW];
} path_room;

/* Unlike fmax(), this is one instruction. */
static double larger(double a, double b)
{
    return a > b ? a : b;
}

static path path_of(const smi_equations *equations, const smi_run_stretch *stretch, size_t freedom)
{
    return (path){stretch->state + freedom * SMI_ROW,
                  stretch->state + (equations->freedoms + freedom) * SMI_ROW};
}

/* from + factor × other, in `room`, where `from` may already be. */
SMI_VECTORISED static path add_path(path from, double factor, path other, size_t steps,
                                    path_room *room)
{
#pragma omp simd
    for (size_t t = 0; t <= steps; t++) {
        room->x[t] = from.x[t] + factor * other.x[t];
        room->v[t] = from.v[t] + factor * other.v[t];
    }
    return (path){room->x, room->v};
}

/* The cable's motion where its modes have these shapes. */
static path cable_path(const smi_equations *equations, const smi_run_stretch *stretch,
                       const double *shapes, path_room *room)
{
    static const path_room rest = {0};
    if (equations->system.mode_count == 1 && shapes[0] == 1.0)
        return path_of(equations, stretch, 0);
    path sum = {rest.x, rest.v};
    for (size_t m = 0; m < equations->system.mode_count; m++)
        sum = add_path(sum, shapes[m], path_of(equations, stretch, m), stretch->steps, room);
    return sum;
}

static void keep_peak(smi_peak_list *list, double time_s, double size_m)
{
    sm_envelope *peaks = &list->kept;
    if (list->stride == 0 || size_m == 0.0 || list->seen++ % list->stride != 0 ||
        peaks->count == list->capacity)
        return;
    peaks->time_s[peaks->count] = time_s;
    peaks->amplitude[peaks->count++] = size_m;
}

/* The size of an extreme in step t, by the cubic through both ends' displacement and velocity. */
static double extreme_in(path motion, size_t t, double step_s, double *share)
{
    const double *x = motion.x + t;
    const double *v = motion.v + t;
    const double s = v[0] / (v[0] - v[1]);
    *share = s;
    return fabs(x[0] + s * s * (3.0 - 2.0 * s) * (x[1] - x[0]) +
                step_s * s * (1.0 - s) * ((1.0 - s) * v[0] - s * v[1]));
}

/* Moves a gauge on by a stretch. `peaks` may be NULL. */
SMI_VECTORISED static void follow(smi_gauge *gauge, path motion, const smi_run_stretch *stretch,
                                  smi_peak_list *peaks)
{
    const double *x = motion.x;
    const double *v = motion.v;
    const size_t end = stretch->steps;
    const double step_s = stretch->step_s;
    double max_m = larger(gauge->max_m, fabs(x[end]));
    double squares = 0.5 * (x[end] * x[end] - x[0] * x[0]);
    unsigned char turns[SMI_STRETCH + 1]; /* whether a step holds an extreme away from rest */
#pragma omp simd reduction(max : max_m) reduction(+ : squares)
    for (size_t t = 0; t < end; t++) {
        max_m = fabs(x[t]) > max_m ? fabs(x[t]) : max_m;
        squares += x[t] * x[t];
        turns[t] = (unsigned char)((v[t] * v[t + 1] <= 0.0) & (v[t] * x[t] > 0.0));
    }
    for (const unsigned char *turn = memchr(turns, 1, end); turn;
         turn = memchr(turn + 1, 1, (size_t)(turns + end - turn - 1))) {
        const size_t t = (size_t)(turn - turns);
        double share = 0.0;
        const double peak_m = extreme_in(motion, t, step_s, &share);
        max_m = larger(max_m, peak_m);
        if (peaks)
            keep_peak(peaks, stretch->start_s + ((double)t + share) * step_s, peak_m);
    }
    gauge->max_m = max_m;
    gauge->last_m = x[end];
    /* The trapezoid rule with its end correction, which the velocities give for free. */
    gauge->squares += step_s * (squares + step_s / 6.0 * (x[0] * v[0] - x[end] * v[end]));
}

SMI_VECTORISED static void add_energy(path motion, double stiffness_n_m, double mass_kg,
                                      size_t steps, double *energy_j)
{
#pragma omp simd
    for (size_t t = 0; t <= steps; t++)
        energy_j[t] += 0.5 * stiffness_n_m * motion.x[t] * motion.x[t] +
                       0.5 * mass_kg * motion.v[t] * motion.v[t];
}

/* `held_j` is the kinetic and elastic energy at each sample. */
SMI_VECTORISED static void balance(smi_observer *observer, const smi_run_stretch *stretch,
                                   const double *held_j)
{
    const double *work_j = stretch->energies + SMI_WORK * (size_t)SMI_ROW;
    const double *cable_j = stretch->energies + SMI_CABLE_LOSS * (size_t)SMI_ROW;
    const double *damper_j = stretch->energies + SMI_DAMPER_LOSS * (size_t)SMI_ROW;
    const double initial_j = stretch->first == 0 ? held_j[0] : observer->energy.initial_j;
    const size_t end = stretch->steps;
    double put_in_j = larger(observer->most_put_in_j, initial_j);
    double missing_j = observer->most_missing_j;
#pragma omp simd reduction(max : put_in_j, missing_j)
    for (size_t t = 1; t <= end; t++) {
        const double total_j = initial_j + work_j[t];
        const double off_j = fabs(total_j - (held_j[t] + cable_j[t] + damper_j[t]));
        put_in_j = total_j > put_in_j ? total_j : put_in_j;
        missing_j = off_j > missing_j ? off_j : missing_j;
    }
    observer->most_put_in_j = put_in_j;
    observer->most_missing_j = missing_j;
    observer->energy = (sm_energy){
        initial_j,     work_j[end], cable_j[end],
        damper_j[end], held_j[end], missing_j / larger(put_in_j, observer->least_energy_j)};
}

/* Writes into a channel of the history, if there is one, those samples that it takes. */
static void record(const smi_observer *observer, const smi_run_stretch *stretch, size_t channel,
                   const double *values)
{
    if (!observer->history)
        return;
    const size_t stride = observer->history_stride;
    double *out = smi_record_values(observer->history, channel);
    for (size_t row = (stretch->first + stride - 1) / stride;
         row < observer->history->samples && row * stride <= stretch->first + stretch->steps; row++)
        out[row] = values[row * stride - stretch->first];
}

static void observe_damper(smi_observer *observer, const smi_run_stretch *stretch, size_t d,
                           double *held_j)
{
    const smi_equations *equations = observer->equations;
    const sm_damper *damper = &equations->system.dampers[d];
    path_room rooms[2];
    const path own = path_of(equations, stretch, equations->system.mode_count + d);
    const path clamp = cable_path(equations, stretch, equations->at_damper[d], &rooms[0]);
    const path stroke = add_path(own, -1.0, clamp, stretch->steps, &rooms[1]);
    follow(&observer->dampers[d], own, stretch, NULL);
    follow(&observer->strokes[d], stroke, stretch, NULL);
    record(observer, stretch, SMI_HISTORY_DAMPERS + 2 * d, own.x);
    record(observer, stretch, SMI_HISTORY_DAMPERS + 2 * d + 1, stroke.x);
    add_energy((path){stroke.x, own.v}, damper->stiffness_n_m, damper->mass_kg, stretch->steps,
               held_j);
    const path read = damper->law.against_clamp ? clamp : stroke;
    for (size_t t = 0; damper->law.count > 0 && t <= stretch->steps; t++)
        observer->law_amplitude_m[d] =
            larger(observer->law_amplitude_m[d],
                   smi_law_amplitude(damper, (smi_point){read.x[t], read.v[t]}));
}

void smi_observe(smi_observer *observer, const smi_run_stretch *stretch)
{
    const smi_equations *equations = observer->equations;
    const sm_tmd_system *system = &equations->system;
    path_room room;
    const path cable = cable_path(equations, stretch, equations->at_observer, &room);
    if (stretch->first == 0)
        keep_peak(&observer->peaks, 0.0, fabs(cable.x[0]));
    follow(&observer->cable, cable, stretch, &observer->peaks);
    record(observer, stretch, observer->bare ? SMI_HISTORY_BARE : SMI_HISTORY_CABLE, cable.x);
    observer->time_s = stretch->start_s + (double)stretch->steps * stretch->step_s;
    if (observer->bare)
        return;

    double held_j[SMI_ROW] = {0};
    for (size_t m = 0; m < system->mode_count; m++)
        add_energy(path_of(equations, stretch, m), system->modes[m].stiffness_n_m,
                   system->modes[m].mass_kg, stretch->steps, held_j);
    for (size_t d = 0; d < system->damper_count; d++)
        observe_damper(observer, stretch, d, held_j);
    balance(observer, stretch, held_j);
}

sm_motion smi_gauge_motion(const smi_observer *observer, const smi_gauge *gauge)
{
    return (sm_motion){gauge->max_m, sqrt(fmax(gauge->squares, 0.0) / observer->time_s),
                       gauge->last_m};
}
