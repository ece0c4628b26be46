#include "tmd/force.h"

#include "core/base.h"
#include "numeric/random.h"

#include <math.h>

static sm_status make_sampled(sm_signal samples, smi_force *out, sm_error *error)
{
    if (samples.count < 2)
        return SMI_FAIL(error, SM_EINVAL, "a sampled force needs two samples or more");
    SMI_TRY(smi_check_positive("the force's sample rate", samples.sample_rate_hz, error));
    for (size_t i = 0; i < samples.count; i++) {
        if (!isfinite(samples.values[i]))
            return SMI_FAIL(error, SM_EDATA, "sample %zu of the force is not finite", i + 1);
        out->largest_n = fmax(out->largest_n, fabs(samples.values[i]));
    }
    out->samples = samples;
    out->end_s = (double)(samples.count - 1) / samples.sample_rate_hz;
    return SM_OK;
}

static sm_status draw_sines(const sm_simulation_options *simulation, smi_force *out,
                            sm_error *error)
{
    if (simulation->sines == 0 || simulation->sines > SMI_MOST_SINES)
        return SMI_FAIL(error, SM_EINVAL, "a random force has 1 to %d sines", SMI_MOST_SINES);
    gsl_rng *rng = smi_random_new();
    SMI_NEED(rng, error);
    smi_random_start(rng, simulation->seed, SMI_STREAM_FORCE, 0);
    out->sines = simulation->sines;
    for (size_t i = 0; i < out->sines; i++) {
        out->omega[i] = SMI_TWO_PI * simulation->frequency_hz * gsl_rng_uniform(rng);
        out->phase[i] = SMI_TWO_PI * gsl_rng_uniform(rng);
    }
    gsl_rng_free(rng);
    return SM_OK;
}

sm_status smi_force_make(const sm_simulation_options *simulation, smi_force *out, sm_error *error)
{
    *out = (smi_force){.end_s = HUGE_VAL};
    if (simulation->force == SM_FORCE_NONE)
        return SM_OK;
    if (simulation->force == SM_FORCE_SAMPLED)
        return make_sampled(simulation->samples, out, error);
    SMI_TRY(smi_check_positive("the force's amplitude", simulation->amplitude_n, error));
    SMI_TRY(smi_check_positive("the force's frequency", simulation->frequency_hz, error));
    out->amplitude_n = simulation->amplitude_n;
    out->highest_hz = simulation->frequency_hz;
    out->sines = 1;
    out->omega[0] = SMI_TWO_PI * simulation->frequency_hz;
    if (simulation->force == SM_FORCE_RANDOM)
        SMI_TRY(draw_sines(simulation, out, error));
    out->largest_n = (double)out->sines * out->amplitude_n;
    return SM_OK;
}

double smi_force_at(const smi_force *force, double time_s)
{
    if (force->samples.count > 0) {
        const double place = time_s * force->samples.sample_rate_hz;
        const size_t before = smi_index(place, force->samples.count - 2);
        const double share = fmin(place - (double)before, 1.0);
        return (1.0 - share) * force->samples.values[before] +
               share * force->samples.values[before + 1];
    }
    double sum = 0.0;
    for (size_t i = 0; i < force->sines; i++)
        sum += sin(force->omega[i] * time_s + force->phase[i]);
    return force->amplitude_n * sum;
}

bool smi_force_is_over(const smi_force *force, double time_s)
{
    return time_s > force->end_s * (1.0 + 1e-12);
}
