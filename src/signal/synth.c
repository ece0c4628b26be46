/*
 * Synthetic records. A mode x'' + 2ζωx' + ω²x = force is carried as one complex number z, with
 * x = Re z, x' = Re λz and λ = -ζω + iω√(1 - ζ²). A step multiplies z by exp(λΔt), which is exact.
 * The acceleration given is Re λ²z: that of the springs and dashpots, without the white force,
 * whose variance is not finite.
 */
#include <staymodal/synth.h>

#include "core/base.h"
#include "core/record.h"
#include "core/units.h"
#include "numeric/random.h"
#include "signal/band.h"

#include <complex.h>
#include <gsl/gsl_math.h>
#include <gsl/gsl_randist.h>
#include <math.h>

/* 16 GB of samples: a slip of the unit is likelier than a wish for more. */
#define MOST_VALUES 2e9

sm_recipe sm_recipe_defaults(void)
{
    return (sm_recipe){.quantity = SM_ACCELERATION, .seed = 1, .channel_count = 1};
}

static sm_status check_mode(const sm_recipe *recipe, const sm_recipe_mode *mode, sm_error *error)
{
    if (!(mode->frequency_hz > 0.0))
        return SMI_FAIL(error, SM_EDATA, "the frequency must be above 0 Hz");
    if (!(fabs(mode->drift) < 1.0))
        return SMI_FAIL(error, SM_EDATA, "the drift must be between -100 %% and 100 %%");
    SMI_TRY(smi_check_nyquist("the frequency", mode->frequency_hz * (1.0 + 0.5 * fabs(mode->drift)),
                              recipe->sample_rate_hz, error));
    if (!(fabs(mode->damping_ratio) < 1.0))
        return SMI_FAIL(error, SM_EDATA,
                        "the damping must be below 1; it is a fraction unless written with %%");
    if (!(mode->ambient_rms >= 0.0))
        return SMI_FAIL(error, SM_EDATA, "the ambient level must not be negative");
    if (mode->ambient_rms > 0.0 && mode->damping_ratio <= 0.0)
        return SMI_FAIL(error, SM_EDATA, "an ambient response needs damping above 0");
    return SM_OK;
}

static sm_status check_pull(const sm_recipe *recipe, const sm_recipe_pull *pull, sm_error *error)
{
    if (!(pull->duration_s >= 0.0 && pull->release_s >= 0.0 &&
          pull->release_s < recipe->duration_s))
        return SMI_FAIL(error, SM_EDATA,
                        "the release must lie inside the record's %g s, and the duration must not "
                        "be negative",
                        recipe->duration_s);
    for (size_t m = 0; m < recipe->mode_count; m++)
        if (!pull->amplitude_m || !(pull->amplitude_m[m] >= 0.0))
            return SMI_FAIL(error, SM_EDATA, "each mode needs an amplitude of 0 or more");
    return SM_OK;
}

static sm_status check_tone(const sm_recipe *recipe, const sm_recipe_tone *tone, sm_error *error)
{
    if (!(tone->frequency_hz > 0.0))
        return SMI_FAIL(error, SM_EDATA, "the frequency must be above 0 Hz");
    return smi_check_nyquist("the frequency", tone->frequency_hz, recipe->sample_rate_hz, error);
}

/* Names the part of the recipe that a failure belongs to. */
static sm_status in_part(sm_status status, const char *kind, size_t index, sm_error *error)
{
    if (status != SM_OK)
        smi_prefix_error(error, "%s %zu: ", kind, index + 1);
    return status;
}

static sm_status check_recipe(const sm_recipe *recipe, sm_error *error)
{
    const double samples = recipe->sample_rate_hz * recipe->duration_s;
    if (!(recipe->sample_rate_hz > 0.0 && samples >= 2.0))
        return SMI_FAIL(error, SM_EDATA,
                        "the sample rate and the duration must be above 0 and give two samples");
    if (samples * (double)recipe->channel_count > MOST_VALUES)
        return SMI_FAIL(error, SM_EDATA,
                        "%.3g samples in %zu channels pass the limit of %.0e values", samples,
                        recipe->channel_count, MOST_VALUES);
    if (recipe->quantity > SM_ACCELERATION || !(recipe->noise_rms >= 0.0))
        return SMI_FAIL(error, SM_EDATA, "the quantity must be a motion and the noise 0 or more");
    for (size_t m = 0; m < recipe->mode_count; m++)
        SMI_TRY(in_part(check_mode(recipe, &recipe->modes[m], error), "mode", m, error));
    for (size_t p = 0; p < recipe->pull_count; p++)
        SMI_TRY(in_part(check_pull(recipe, &recipe->pulls[p], error), "pull", p, error));
    for (size_t t = 0; t < recipe->tone_count; t++)
        SMI_TRY(in_part(check_tone(recipe, &recipe->tones[t], error), "tone", t, error));
    return SM_OK;
}

static double complex pole(double frequency_hz, double damping_ratio)
{
    const double omega = SMI_TWO_PI * frequency_hz;
    return CMPLX(-damping_ratio * omega, omega * sqrt(1.0 - damping_ratio * damping_ratio));
}

/* The z of a displacement and a velocity. */
static double complex state_of(double complex lambda, double x, double v)
{
    return CMPLX(x, (creal(lambda) * x - v) / cimag(lambda));
}

/* A random z is first × n1 + second × n2, for independent standard normal n1 and n2. */
typedef struct {
    double complex first;
    double complex second;
} gaussian_state;

static double complex draw(gaussian_state spread, gsl_rng *rng)
{
    const double first = gsl_ran_gaussian_ziggurat(rng, 1.0);
    return spread.first * first + spread.second * gsl_ran_gaussian_ziggurat(rng, 1.0);
}

static gaussian_state stationary_spread(const sm_recipe_mode *mode, sm_quantity quantity)
{
    const double complex lambda = pole(mode->frequency_hz, mode->damping_ratio);
    const double omega = cabs(lambda);
    double x_rms = mode->ambient_rms / gsl_pow_int(omega, (int)quantity);
    if (quantity == SM_ACCELERATION)
        x_rms /= hypot(1.0, 2.0 * mode->damping_ratio);
    return (gaussian_state){state_of(lambda, x_rms, 0.0), state_of(lambda, 0.0, omega * x_rms)};
}

/* What white noise adds in a step: the covariance Q = P - Φ P Φᵀ that keeps P stationary. */
static gaussian_state step_spread(gaussian_state stationary, double complex step)
{
    const double complex columns[] = {stationary.first, stationary.second};
    double real = 0.0;
    double mixed = 0.0;
    double imaginary = 0.0;
    for (size_t i = 0; i < SMI_COUNT(columns); i++) {
        const double complex before = columns[i];
        const double complex after = step * before;
        real += creal(before) * creal(before) - creal(after) * creal(after);
        mixed += creal(before) * cimag(before) - creal(after) * cimag(after);
        imaginary += cimag(before) * cimag(before) - cimag(after) * cimag(after);
    }
    if (!(imaginary > 0.0))
        return (gaussian_state){0.0, 0.0};
    /* Cholesky from the imaginary part, which the force drives directly and which is the larger. */
    const double root = sqrt(imaginary);
    return (gaussian_state){CMPLX(mixed / root, root),
                            sqrt(fmax(real - mixed * mixed / imaginary, 0.0))};
}

/* Moves the amplitude its share of the way to the target of a pull that is under way. */
static double complex pull_on(const sm_recipe *recipe, size_t mode, size_t sample, double complex z)
{
    for (size_t p = 0; p < recipe->pull_count; p++) {
        const sm_recipe_pull *pull = &recipe->pulls[p];
        const double steps_left = round(pull->release_s * recipe->sample_rate_hz) - (double)sample;
        if (pull->amplitude_m[mode] == 0.0 || steps_left < 0.0 ||
            steps_left > pull->duration_s * recipe->sample_rate_hz)
            continue;
        const double now = cabs(z);
        const double next = now + (pull->amplitude_m[mode] - now) / (steps_left + 1.0);
        z = now > 0.0 ? z * (next / now) : next;
    }
    return z;
}

/* The pole halfway through the step that starts at `sample`, which keeps the error second order. */
static double complex varying_pole(const sm_recipe_mode *mode, const sm_record *record,
                                   size_t sample, double amplitude_m)
{
    const double progress = ((double)sample + 0.5) / (double)record->samples - 0.5;
    const double base_hz = mode->frequency_hz * (1.0 + mode->drift * progress);
    const double ratio_now = mode->damping_ratio + mode->damping_slope_per_m * amplitude_m;
    if (!(fabs(ratio_now) < 1.0))
        return NAN;
    amplitude_m *= exp(-SMI_PI * base_hz * ratio_now / record->sample_rate_hz);
    return pole(base_hz + mode->frequency_slope_hz_per_m * amplitude_m,
                mode->damping_ratio + mode->damping_slope_per_m * amplitude_m);
}

static void add_sample(sm_record *record, const double *shape, size_t sample, double value)
{
    for (size_t c = 0; c < record->channel_count; c++)
        smi_record_values(record, c)[sample] += shape ? shape[c] * value : value;
}

static sm_status add_mode(const sm_recipe *recipe, size_t index, gsl_rng *rng, sm_record *record,
                          sm_error *error)
{
    const sm_recipe_mode *mode = &recipe->modes[index];
    const bool ambient = mode->ambient_rms > 0.0;
    const bool varies = mode->drift != 0.0 || mode->damping_slope_per_m != 0.0 ||
                        mode->frequency_slope_hz_per_m != 0.0;
    double complex lambda = pole(mode->frequency_hz, mode->damping_ratio);
    double complex step = cexp(lambda / recipe->sample_rate_hz);
    const gaussian_state stationary = stationary_spread(mode, recipe->quantity);
    const gaussian_state kick = step_spread(stationary, step);

    smi_random_start(rng, recipe->seed, SMI_STREAM_MODE, index);
    double complex z = ambient ? draw(stationary, rng) : 0.0;
    for (size_t i = 0; i < record->samples; i++) {
        z = pull_on(recipe, index, i, z);
        if (varies) {
            lambda = varying_pole(mode, record, i, cabs(z));
            step = cexp(lambda / recipe->sample_rate_hz);
            if (!(cimag(lambda) > 0.0 && cimag(lambda) < SMI_PI * recipe->sample_rate_hz))
                return SMI_FAIL(
                    error, SM_EDATA,
                    "at %g s the amplitude of %.3g m takes the damping or the frequency "
                    "out of range; lower the slopes",
                    (double)i / recipe->sample_rate_hz, cabs(z));
        }
        double complex motion = z;
        for (int order = 0; order < (int)recipe->quantity; order++)
            motion *= lambda;
        add_sample(record, mode->shape, i, creal(motion));
        z = ambient ? z * step + draw(kick, rng) : z * step;
    }
    return SM_OK;
}

static void add_tone(const sm_recipe *recipe, size_t index, gsl_rng *rng, sm_record *record)
{
    const sm_recipe_tone *tone = &recipe->tones[index];
    smi_random_start(rng, recipe->seed, SMI_STREAM_TONE, index);
    const double phase = SMI_TWO_PI * gsl_rng_uniform(rng);
    const double step = SMI_TWO_PI * tone->frequency_hz / recipe->sample_rate_hz;
    for (size_t i = 0; i < record->samples; i++)
        add_sample(record, tone->shape, i, tone->amplitude * sin(step * (double)i + phase));
}

static void add_noise(const sm_recipe *recipe, size_t channel, gsl_rng *rng, sm_record *record)
{
    double *values = smi_record_values(record, channel);
    smi_random_start(rng, recipe->seed, SMI_STREAM_NOISE, channel);
    for (size_t i = 0; i < record->samples; i++)
        values[i] += gsl_ran_gaussian_ziggurat(rng, recipe->noise_rms);
}

static sm_status fill(const sm_recipe *recipe, gsl_rng *rng, sm_record *record, sm_error *error)
{
    record->synthetic = true;
    for (size_t m = 0; m < recipe->mode_count; m++)
        SMI_TRY(in_part(add_mode(recipe, m, rng, record, error), "mode", m, error));
    for (size_t t = 0; t < recipe->tone_count; t++)
        add_tone(recipe, t, rng, record);
    for (size_t c = 0; c < record->channel_count; c++) {
        if (recipe->noise_rms > 0.0)
            add_noise(recipe, c, rng, record);
        SMI_TRY(sm_record_label(record, c, recipe->channel_names ? recipe->channel_names[c] : NULL,
                                smi_si_unit(recipe->quantity), error));
    }
    size_t channel = 0;
    size_t sample = 0;
    if (smi_record_find_bad_sample(record, &channel, &sample))
        return SMI_FAIL(error, SM_EDATA,
                        "the record grows without bound at %g s; check for negative damping",
                        (double)sample / recipe->sample_rate_hz);
    return SM_OK;
}

sm_status sm_synthesize(const sm_recipe *recipe, sm_record **out, sm_error *error)
{
    SMI_TRY(check_recipe(recipe, error));
    sm_record *record = NULL;
    SMI_TRY(smi_record_new((size_t)round(recipe->sample_rate_hz * recipe->duration_s),
                           recipe->channel_count, recipe->sample_rate_hz, &record, error));
    gsl_rng *rng = smi_random_new();
    const sm_status status = rng ? fill(recipe, rng, record, error) : SMI_NO_MEMORY(error);
    gsl_rng_free(rng);
    if (status == SM_OK)
        *out = record;
    else
        sm_record_free(record);
    return status;
}
