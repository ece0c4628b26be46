#include "tests/support.h"

sm_error test_error;

const sm_recipe_mode bybrua[BYBRUA_MODES] = {
    {.frequency_hz = 1.0426, .damping_ratio = 7.09e-4},
    {.frequency_hz = 2.0638, .damping_ratio = 4.98e-4},
    {.frequency_hz = 3.1045, .damping_ratio = 4.80e-4},
    {.frequency_hz = 4.1560, .damping_ratio = 3.47e-4},
    {.frequency_hz = 5.1787, .damping_ratio = 3.06e-4},
};

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line)
{
    if (fabs(actual - expected) <= tolerance)
        return;
    print_error("%s is %.12g, not %.12g ± %.3g\n", what, actual, expected, tolerance);
    _fail(file, line);
}

void check_status(sm_status actual, sm_status expected, const char *words, const char *file,
                  int line)
{
    if (actual == expected && (actual == SM_OK || strstr(test_error.message, words)))
        return;
    print_error("status %d (\"%s\"), not %d (\"%s\")\n", actual,
                actual == SM_OK ? "" : test_error.message, expected, words);
    _fail(file, line);
}

sm_recipe recipe_of(const sm_recipe_mode *modes, size_t count, double rate_hz, double duration_s)
{
    sm_recipe recipe = sm_recipe_defaults();
    recipe.sample_rate_hz = rate_hz;
    recipe.duration_s = duration_s;
    recipe.modes = modes;
    recipe.mode_count = count;
    return recipe;
}

sm_record *synthesize(const sm_recipe *recipe)
{
    sm_record *record = NULL;
    assert_ok(sm_synthesize(recipe, &record, &test_error));
    return record;
}

sm_record *record_of_cosines(const cosine *parts, size_t count, double rate_hz, double duration_s)
{
    const size_t samples = (size_t)round(rate_hz * duration_s);
    double *values = smi_alloc(samples, sizeof *values);
    for (const cosine *part = parts; part < parts + count; part++) {
        const double omega = SMI_TWO_PI * part->frequency_hz;
        const double damped = omega * sqrt(1.0 - part->damping_ratio * part->damping_ratio);
        for (size_t i = 0; i < samples; i++) {
            const double t = (double)i / rate_hz;
            values[i] += part->amplitude * exp(-part->damping_ratio * omega * t) *
                         cos(damped * t + part->phase);
        }
    }
    sm_record *record = NULL;
    assert_ok(sm_record_from_array(values, samples, 1, rate_hz, &record, &test_error));
    assert_ok(sm_record_label(record, 0, NULL, "m", &test_error));
    free(values);
    return record;
}

double *samples_of(const sm_record *record, size_t channel)
{
    const size_t samples = sm_record_describe(record).samples;
    double *values = smi_alloc(samples, sizeof *values);
    sm_record_read(record, channel, 0, samples, values);
    return values;
}

sm_record *ambient_record(double duration_s)
{
    sm_recipe_mode modes[BYBRUA_MODES];
    for (size_t m = 0; m < BYBRUA_MODES; m++) {
        modes[m] = bybrua[m];
        modes[m].damping_ratio *= 10.0;
        modes[m].ambient_rms = 0.01;
    }
    sm_recipe recipe = recipe_of(modes, BYBRUA_MODES, 16.0, duration_s);
    recipe.noise_rms = 1e-3;
    return synthesize(&recipe);
}

double uniform(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ldexp((double)(*seed >> 11), -52) - 1.0;
}

double complex uniform_complex(uint64_t *seed)
{
    const double re = uniform(seed);
    return CMPLX(re, uniform(seed));
}

sm_record *noise_record(size_t samples, size_t channels)
{
    uint64_t seed = samples;
    double *values = smi_alloc(samples * channels, sizeof *values);
    for (size_t i = 0; i < samples * channels; i++)
        values[i] = 3.0 + uniform(&seed);
    sm_record *record = NULL;
    assert_ok(sm_record_from_array(values, samples, channels, 10.0, &record, &test_error));
    free(values);
    return record;
}
