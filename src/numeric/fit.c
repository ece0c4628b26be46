#include "numeric/fit.h"

#include "core/base.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#define MOST_ITERATIONS 200
#define MOST_NEWTON_STEPS 10
#define TOLERANCE 1e-10
#define MOST_PARAMETERS 4
/* Keeps a wild trial step from overflowing. */
#define LARGEST_EXPONENT 100.0

smi_line smi_fit_line(const double *x, const double *y, const double *weight, size_t count)
{
    double total = 0.0;
    double mean_x = 0.0;
    double mean_y = 0.0;
    for (size_t i = 0; i < count; i++) {
        const double w = weight ? weight[i] : 1.0;
        total += w;
        mean_x += w * x[i];
        mean_y += w * y[i];
    }
    mean_x /= total;
    mean_y /= total;

    double xx = 0.0;
    double xy = 0.0;
    double yy = 0.0;
    for (size_t i = 0; i < count; i++) {
        const double w = weight ? weight[i] : 1.0;
        xx += w * (x[i] - mean_x) * (x[i] - mean_x);
        xy += w * (x[i] - mean_x) * (y[i] - mean_y);
        yy += w * (y[i] - mean_y) * (y[i] - mean_y);
    }
    const double slope = xy / xx;
    const double scatter = count > 2 ? fmax(yy - slope * xy, 0.0) / (double)(count - 2) : NAN;
    return (smi_line){mean_y - slope * mean_x, slope,
                      sqrt(scatter * (1.0 / total + mean_x * mean_x / xx)), sqrt(scatter / xx)};
}

/* A curve through points. Time runs from 0 to 1 and values are near 1, for good conditioning. */
typedef struct {
    double (*model)(const double *parameters, double time, double *gradient);
    const double *time_s; /* NULL: evenly spaced */
    const double *value;
    size_t count;
    double scale;
} curve_problem;

static double scaled_time(const curve_problem *problem, size_t i)
{
    const double *t = problem->time_s;
    return t ? (t[i] - t[0]) / (t[problem->count - 1] - t[0])
             : (double)i / (double)(problem->count - 1);
}

static int residuals(const gsl_vector *x, void *context, gsl_vector *out)
{
    const curve_problem *problem = context;
    double unused[MOST_PARAMETERS];
    for (size_t i = 0; i < problem->count; i++)
        gsl_vector_set(out, i,
                       problem->model(x->data, scaled_time(problem, i), unused) -
                           problem->value[i] / problem->scale);
    return GSL_SUCCESS;
}

static int jacobian(const gsl_vector *x, void *context, gsl_matrix *out)
{
    const curve_problem *problem = context;
    for (size_t i = 0; i < problem->count; i++)
        problem->model(x->data, scaled_time(problem, i), gsl_matrix_ptr(out, i, 0));
    return GSL_SUCCESS;
}

/* Levenberg-Marquardt from the given parameters. It only ever accepts a step that improves. */
static sm_status solve(curve_problem *problem, double *parameters, size_t count, sm_error *error)
{
    if (problem->count <= count)
        return SMI_FAIL(error, SM_EDATA, "%zu points are too few to fit", problem->count);
    smi_gsl_ready();
    const gsl_multifit_nlinear_parameters settings = gsl_multifit_nlinear_default_parameters();
    gsl_multifit_nlinear_workspace *solver =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &settings, problem->count, count);
    SMI_NEED(solver, error);

    gsl_multifit_nlinear_fdf functions = {
        .f = residuals, .df = jacobian, .n = problem->count, .p = count, .params = problem};
    const gsl_vector_view start = gsl_vector_view_array(parameters, count);
    bool usable = gsl_multifit_nlinear_init(&start.vector, &functions, solver) == GSL_SUCCESS;
    int reason = 0;
    if (usable)
        gsl_multifit_nlinear_driver(MOST_ITERATIONS, TOLERANCE, TOLERANCE * TOLERANCE, 0.0, NULL,
                                    NULL, &reason, solver);
    for (size_t i = 0; usable && i < count; i++) {
        parameters[i] = gsl_vector_get(gsl_multifit_nlinear_position(solver), i);
        usable = isfinite(parameters[i]);
    }
    gsl_multifit_nlinear_free(solver);
    return usable ? SM_OK : SMI_FAIL(error, SM_ENUMERIC, "the least-squares fit failed");
}

/* p0 exp(-p1 t) */
static double exponential(const double *p, double t, double *gradient)
{
    gradient[0] = exp(fmin(-p[1] * t, LARGEST_EXPONENT));
    gradient[1] = -t * p[0] * gradient[0];
    return p[0] * gradient[0];
}

/* exp(-p2 t) (p0 cos p3 t + p1 sin p3 t) */
static double damped_sinusoid(const double *p, double t, double *gradient)
{
    const double envelope = exp(fmin(-p[2] * t, LARGEST_EXPONENT));
    gradient[0] = envelope * cos(p[3] * t);
    gradient[1] = envelope * sin(p[3] * t);
    const double value = p[0] * gradient[0] + p[1] * gradient[1];
    gradient[2] = -t * value;
    gradient[3] = t * (p[1] * gradient[0] - p[0] * gradient[1]);
    return value;
}

/*
 * With e = exp(-p1 t), the best p0 is Σ y e / Σ e², and the best p1 makes Σ y e / √Σ e² greatest.
 * Newton's method on its logarithm needs three or four steps from a good start. False, with the
 * parameters untouched, if the start is not good.
 */
static bool polish_exponential(const curve_problem *problem, double *p)
{
    double rate = p[1];
    for (size_t iteration = 0; iteration < MOST_NEWTON_STEPS; iteration++) {
        double fit[3] = {0.0, 0.0, 0.0}; /* moments in time of y e */
        double own[3] = {0.0, 0.0, 0.0}; /* and of e² */
        for (size_t i = 0; i < problem->count; i++) {
            const double t = scaled_time(problem, i);
            const double e = exp(-rate * t);
            const double powers[3] = {e, e * t, e * t * t};
            for (size_t k = 0; k < 3; k++) {
                fit[k] += powers[k] * problem->value[i];
                own[k] += powers[k] * e;
            }
        }
        const double fit_mean = fit[1] / fit[0];
        const double own_mean = own[1] / own[0];
        const double own_variance = own[2] / own[0] - own_mean * own_mean;
        const double bend = 2.0 * own_variance - (fit[2] / fit[0] - fit_mean * fit_mean);
        const double step = (own_mean - fit_mean) / bend;
        if (!(bend > 0.0 && step * step * own_variance < 0.25))
            return false;
        rate += step;
        if (fabs(step) <= TOLERANCE * (1.0 + fabs(rate))) {
            p[0] = fit[0] / own[0] / problem->scale;
            p[1] = rate;
            return true;
        }
    }
    return false;
}

sm_status smi_fit_exponential(const double *time_s, const double *value, size_t count,
                              smi_exponential *out, sm_error *error)
{
    double *work = smi_alloc(count, 2 * sizeof *work);
    SMI_NEED(work, error);
    curve_problem problem = {exponential, time_s, value, count, 0.0};
    for (size_t i = 0; i < count; i++)
        problem.scale = fmax(problem.scale, value[i]);

    /* A line through the logarithms, weighted by the squares, starts close to the answer. */
    double *logarithm = work;
    double *weight = work + count;
    for (size_t i = 0; i < count; i++) {
        logarithm[i] = log(value[i] / problem.scale);
        weight[i] = exp(2.0 * logarithm[i]);
    }
    const smi_line line = smi_fit_line(time_s, logarithm, weight, count);
    free(work);

    const double span_s = time_s[count - 1] - time_s[0];
    double p[2] = {exp(line.intercept + line.slope * time_s[0]), -line.slope * span_s};
    if (count <= 2 || !polish_exponential(&problem, p))
        SMI_TRY(solve(&problem, p, 2, error));
    *out = (smi_exponential){p[0] * problem.scale, p[1] / span_s};
    return SM_OK;
}

sm_status smi_fit_damped_sinusoid(sm_signal signal, smi_exponential *envelope, double *damped_hz,
                                  sm_error *error)
{
    const double span_s = (double)(signal.count - 1) / signal.sample_rate_hz;
    curve_problem problem = {damped_sinusoid, NULL, signal.values, signal.count,
                             envelope->amplitude};
    double p[4] = {0.0, 0.0, envelope->rate_per_s * span_s, SMI_TWO_PI * *damped_hz * span_s};

    /* The first guess of the phase comes from projecting on the two quadratures. */
    double projection[2] = {0.0, 0.0};
    for (size_t i = 0; i < signal.count; i++) {
        double basis[MOST_PARAMETERS];
        damped_sinusoid(p, scaled_time(&problem, i), basis);
        projection[0] += basis[0] * signal.values[i];
        projection[1] += basis[1] * signal.values[i];
    }
    const double phase = atan2(projection[1], projection[0]);
    p[0] = cos(phase);
    p[1] = sin(phase);

    SMI_TRY(solve(&problem, p, 4, error));
    *envelope = (smi_exponential){hypot(p[0], p[1]) * problem.scale, p[2] / span_s};
    *damped_hz = fabs(p[3]) / (SMI_TWO_PI * span_s);
    return SM_OK;
}

double smi_t95(double degrees_of_freedom)
{
    smi_gsl_ready();
    return degrees_of_freedom >= 1.0 ? gsl_cdf_tdist_Pinv(0.975, degrees_of_freedom) : NAN;
}

double smi_quantile(double *values, size_t count, double fraction)
{
    return gsl_stats_select(values, 1, count, smi_index(fraction * (double)count, count - 1));
}
