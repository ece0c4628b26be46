/* A force as a polynomial in each step of length h: term k is its k'th derivative times h^k. */
#include "tmd/exact.h"

#include "core/base.h"

#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdint.h>

bool smi_force_fits(const smi_force *force, double rate_hz)
{
    if (force->samples.count == 0)
        return true;
    const double steps = rate_hz / force->samples.sample_rate_hz;
    return fabs(steps - round(steps)) <= 1e-14 * steps;
}

/* Each sample is the one before, turned: the rounding of a stretch's turns stays near 1e-14. */
static void fill_waves(double angle, double *cosines, double *sines)
{
    const double c = cos(angle);
    const double s = sin(angle);
    cosines[0] = 1.0;
    sines[0] = 0.0;
    for (size_t i = 1; i < SMI_ROW; i++) {
        cosines[i] = c * cosines[i - 1] - s * sines[i - 1];
        sines[i] = s * cosines[i - 1] + c * sines[i - 1];
    }
}

sm_status smi_force_series_make(const smi_force *force, double step_s, double tolerance,
                                smi_force_series *out, sm_error *error)
{
    *out = (smi_force_series){force, step_s, force->samples.count > 0 ? 2 : 0, NULL, NULL};
    if (force->sines == 0)
        return SM_OK;
    /* Taylor's remainder after n terms of a sine is at most (ωh)^n / n!. */
    double rest = 1.0;
    while (rest > tolerance)
        rest *= SMI_TWO_PI * force->highest_hz * step_s / (double)++out->terms;
    out->waves = smi_alloc(2 * force->sines, (SMI_ROW + out->terms) * sizeof(double));
    SMI_NEED(out->waves, error);
    out->weights = out->waves + 2 * force->sines * SMI_ROW;
    for (size_t j = 0; j < force->sines; j++)
        fill_waves(force->omega[j] * step_s, out->waves + 2 * j * SMI_ROW,
                   out->waves + (2 * j + 1) * SMI_ROW);
    return SM_OK;
}

static void terms_of_samples(const smi_force_series *series, const smi_run_stretch *stretch,
                             double *rows)
{
    const sm_signal samples = series->force->samples;
    const double steps = 1.0 / (series->step_s * samples.sample_rate_hz);
    const size_t each = smi_max(smi_index(steps + 0.5, SIZE_MAX), 1);
    for (size_t i = 0; i < stretch->steps; i++) {
        const size_t before = (stretch->first + i) / each;
        rows[i] = rows[SMI_ROW + i] = 0.0;
        if (before + 1 >= samples.count)
            continue;
        const double rise = (samples.values[before + 1] - samples.values[before]) / (double)each;
        rows[i] = samples.values[before] + rise * (double)((stretch->first + i) % each);
        rows[SMI_ROW + i] = rise;
    }
}

static void terms_of_sines(const smi_force_series *series, const smi_run_stretch *stretch,
                           double *rows)
{
    const smi_force *force = series->force;
    const size_t waves = 2 * force->sines;
    for (size_t j = 0; j < force->sines; j++) {
        const double phase = force->omega[j] * stretch->start_s + force->phase[j];
        const double angle = force->omega[j] * series->step_s;
        double of_cosine = force->amplitude_n * sin(phase);
        double of_sine = force->amplitude_n * cos(phase);
        for (size_t k = 0; k < series->terms; k++) {
            double *weights = series->weights + k * waves + 2 * j;
            weights[0] = of_cosine;
            weights[1] = of_sine;
            of_cosine = angle * weights[1];
            of_sine = -angle * weights[0];
        }
    }
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)series->terms, (int)stretch->steps,
                (int)waves, 1.0, series->weights, (int)waves, series->waves, SMI_ROW, 0.0, rows,
                SMI_ROW);
}

void smi_force_terms(const smi_force_series *series, const smi_run_stretch *stretch, double *rows)
{
    if (series->force->sines > 0)
        terms_of_sines(series, stretch, rows);
    else if (series->terms > 0)
        terms_of_samples(series, stretch, rows);
}
