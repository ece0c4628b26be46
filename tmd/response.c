/* The frequency response: (K - ω²M + iωC) q = φ(force), for the modes and the dampers together. */
#include "tmd/system.h"

#include "core/base.h"
#include "numeric/matrix.h"
#include "numeric/optimise.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_POINTS 1000000
#define MOST_PEAKS ((size_t)4 * SM_TMD_MOST)
/* Dynamic over static motion. Only a resonance that nothing damps gets this far. */
#define UNBOUNDED 1e7

typedef struct {
    sm_tmd_system system;
    double complex *matrix;
} solver;

typedef struct {
    double complex cable;
    double stroke;
} steady_state;

static void add_damper(const solver *own, size_t index, double omega)
{
    const sm_tmd_system *system = &own->system;
    const sm_damper *damper = &system->dampers[index];
    const size_t n = system->mode_count + system->damper_count;
    const size_t freedom = system->mode_count + index;
    double reach[2 * SM_TMD_MOST] = {0};
    smi_damper_reach(system, index, reach);
    const double complex link = smi_damper_link(damper, omega);
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; reach[j] != 0.0 && i < n; i++)
            own->matrix[i + n * j] += reach[i] * reach[j] * link;
    own->matrix[freedom + n * freedom] -= omega * omega * damper->mass_kg;
}

static double complex cable_at(const sm_tmd_system *system, const double complex *q,
                               double position_m)
{
    double complex sum = 0.0;
    for (size_t m = 0; m < system->mode_count; m++)
        sum += smi_shape_of(system, m, position_m) * q[m];
    return sum;
}

static steady_state solve_at(const solver *own, double frequency_hz)
{
    const sm_tmd_system *system = &own->system;
    const size_t n = system->mode_count + system->damper_count;
    const double omega = SMI_TWO_PI * frequency_hz;
    double complex q[2 * SM_TMD_MOST] = {0};
    double softest = HUGE_VAL;
    memset(own->matrix, 0, n * n * sizeof *own->matrix);
    for (size_t m = 0; m < system->mode_count; m++) {
        const sm_cable_mode *mode = &system->modes[m];
        own->matrix[m + n * m] = CMPLX(mode->stiffness_n_m - omega * omega * mode->mass_kg,
                                       omega * smi_mode_dashpot(mode));
        q[m] = smi_shape_of(system, m, system->force_at_m);
        softest = fmin(softest, mode->stiffness_n_m);
    }
    for (size_t d = 0; d < system->damper_count; d++)
        add_damper(own, d, omega);
    if (!smi_solve(n, own->matrix, q))
        return (steady_state){NAN, NAN};

    steady_state state = {cable_at(system, q, system->observe_at_m), 0.0};
    for (size_t d = 0; d < system->damper_count; d++)
        state.stroke = fmax(state.stroke, cabs(q[system->mode_count + d] -
                                               cable_at(system, q, system->dampers[d].position_m)));
    const bool unbounded = cabs(state.cable) * softest > UNBOUNDED;
    return unbounded ? (steady_state){NAN, NAN} : state;
}

/* The reciprocal square is a parabola near a resonance, and stays finite at an undamped one. */
static double sharpness(const double *frequency_hz, const void *context)
{
    const double size = cabs(solve_at(context, *frequency_hz).cable);
    return isnan(size) ? 0.0 : -1.0 / fmax(size * size, 1e-200);
}

static void sort_frequencies(sm_response *response)
{
    double *frequency_hz = response->frequency_hz;
    gsl_sort(frequency_hz, 1, response->count);
    size_t kept = 1;
    for (size_t i = 1; i < response->count; i++)
        if (frequency_hz[i] > frequency_hz[kept - 1])
            frequency_hz[kept++] = frequency_hz[i];
    response->count = kept;
}

/* A lightly damped peak can be narrower than the spacing, so each natural frequency is a point. */
static sm_status add_resonances(const sm_tmd_system *system, sm_band range, sm_response *response,
                                sm_error *error)
{
    sm_coupled_mode modes[2 * SM_TMD_MOST];
    size_t count = 0;
    SMI_TRY(sm_tmd_modes(system, modes, &count, error));
    for (size_t i = 0; i < count; i++)
        if (modes[i].frequency_hz > range.low_hz && modes[i].frequency_hz < range.high_hz)
            response->frequency_hz[response->count++] = modes[i].frequency_hz;
    sort_frequencies(response);
    return SM_OK;
}

static sm_status add_tops(const solver *own, sm_response *response, sm_error *error)
{
    double *frequency_hz = response->frequency_hz;
    const size_t count = response->count;
    double before = sharpness(&frequency_hz[0], own);
    double here = sharpness(&frequency_hz[1], own);
    for (size_t i = 1; i + 1 < count && response->count < count + MOST_PEAKS; i++) {
        const double after = sharpness(&frequency_hz[i + 1], own);
        if (here > before && here > after) {
            double *top_hz = &frequency_hz[response->count++];
            *top_hz = frequency_hz[i];
            SMI_TRY(smi_maximise_between(sharpness, own, frequency_hz[i - 1], frequency_hz[i + 1],
                                         top_hz, error));
        }
        before = here;
        here = after;
    }
    sort_frequencies(response);
    return SM_OK;
}

static size_t highest(const double *values, size_t count)
{
    size_t best = 0;
    for (size_t i = 1; i < count && !isnan(values[best]); i++)
        best = values[i] <= values[best] ? best : i;
    return best;
}

static sm_status fill(const solver *damped, sm_band range, size_t points, sm_response *response,
                      sm_error *error)
{
    solver bare = *damped;
    bare.system.damper_count = 0;
    for (response->count = 0; response->count < points; response->count++)
        response->frequency_hz[response->count] = range.low_hz + (range.high_hz - range.low_hz) *
                                                                     (double)response->count /
                                                                     (double)(points - 1);
    SMI_TRY(add_resonances(&damped->system, range, response, error));
    SMI_TRY(add_resonances(&bare.system, range, response, error));
    SMI_TRY(add_tops(damped, response, error));
    SMI_TRY(add_tops(&bare, response, error));

    for (size_t i = 0; i < response->count; i++) {
        const steady_state state = solve_at(damped, response->frequency_hz[i]);
        response->cable_m_n[i] = cabs(state.cable);
        response->phase_rad[i] = carg(state.cable);
        response->stroke_m_n[i] = state.stroke;
        response->bare_m_n[i] = cabs(solve_at(&bare, response->frequency_hz[i]).cable);
    }
    response->peak = highest(response->cable_m_n, response->count);
    response->bare_peak = highest(response->bare_m_n, response->count);
    return SM_OK;
}

/* Around the cable's modes, wide enough for the dampers to split them. */
static sm_band usual_range(const sm_tmd_system *system)
{
    double mass_kg = 0.0;
    for (size_t d = 0; d < system->damper_count; d++)
        mass_kg += system->dampers[d].mass_kg;
    const double widening = 1.1 + 1.5 * sqrt(mass_kg / system->modes[0].mass_kg);
    sm_band range = {HUGE_VAL, 0.0};
    for (size_t m = 0; m < system->mode_count; m++) {
        const double frequency_hz = sm_cable_mode_frequency_hz(system->modes[m]);
        range.low_hz = fmin(range.low_hz, frequency_hz / widening);
        range.high_hz = fmax(range.high_hz, frequency_hz * widening);
    }
    return range;
}

void sm_response_free(sm_response *response)
{
    if (response)
        free(response->frequency_hz);
    free(response);
}

sm_status sm_tmd_response(const sm_tmd_system *system, sm_band range, size_t points,
                          sm_response **out, sm_error *error)
{
    SMI_TRY(smi_check_system(system, error));
    const sm_band usual = usual_range(system);
    range = (sm_band){isnan(range.low_hz) ? usual.low_hz : range.low_hz,
                      isnan(range.high_hz) ? usual.high_hz : range.high_hz};
    if (!(range.low_hz >= 0.0 && range.high_hz > range.low_hz) || points < 2 ||
        points > MOST_POINTS)
        return SMI_FAIL(error, SM_EINVAL,
                        "the range must rise from 0 Hz or above, in 2 to %d points", MOST_POINTS);

    const size_t n = system->mode_count + system->damper_count;
    const size_t room = points + 2 * (n + MOST_PEAKS);
    const solver damped = {*system, smi_alloc(n * (n + 1), sizeof(double complex))};
    sm_response *response = smi_alloc(1, sizeof *response);
    double *block = response ? smi_alloc(room, 5 * sizeof *block) : NULL;
    if (block)
        *response = (sm_response){
            0, block, block + room, block + 2 * room, block + 3 * room, block + 4 * room, 0, 0};
    const sm_status status = block && damped.matrix ? fill(&damped, range, points, response, error)
                                                    : SMI_NO_MEMORY(error);
    free(damped.matrix);
    if (status == SM_OK)
        *out = response;
    else
        sm_response_free(response);
    return status;
}
