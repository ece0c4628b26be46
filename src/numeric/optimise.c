#include "numeric/optimise.h"

#include "core/base.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_min.h>
#include <gsl/gsl_multimin.h>
#include <gsl/gsl_roots.h>
#include <math.h>
#include <string.h>

#define MOST_STEPS 400
#define MOST_RESTARTS 12
#define SMALLEST_SIMPLEX 1e-9
#define LEAST_GAIN 1e-7

typedef struct {
    smi_objective objective;
    const void *context;
} problem;

static double negated(double x, void *context)
{
    const problem *own = context;
    return -own->objective(&x, own->context);
}

static double negated_at_vector(const gsl_vector *x, void *context)
{
    const problem *own = context;
    return -own->objective(x->data, own->context);
}

sm_status smi_find_root(smi_objective function, const void *context, double low, double high,
                        double *x, sm_error *error)
{
    smi_gsl_ready();
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    SMI_NEED(solver, error);
    problem own = {function, context};
    gsl_function wrapped = {negated, &own};
    bool found = false;
    int status = gsl_root_fsolver_set(solver, &wrapped, low, high);
    for (int step = 0; status == GSL_SUCCESS && !found && step < MOST_STEPS; step++) {
        status = gsl_root_fsolver_iterate(solver);
        found = status == GSL_SUCCESS &&
                gsl_root_test_interval(solver->x_lower, solver->x_upper, 1e-15 * (high - low),
                                       1e-14) == GSL_SUCCESS;
        *x = solver->root;
    }
    gsl_root_fsolver_free(solver);
    return found ? SM_OK : SMI_FAIL(error, SM_ENUMERIC, "a root was not found");
}

sm_status smi_maximise_between(smi_objective objective, const void *context, double low,
                               double high, double *x, sm_error *error)
{
    smi_gsl_ready();
    gsl_min_fminimizer *solver = gsl_min_fminimizer_alloc(gsl_min_fminimizer_brent);
    SMI_NEED(solver, error);
    problem own = {objective, context};
    gsl_function function = {negated, &own};
    bool going = negated(*x, &own) < fmin(negated(low, &own), negated(high, &own)) &&
                 gsl_min_fminimizer_set(solver, &function, *x, low, high) == GSL_SUCCESS;
    for (int step = 0; going && step < MOST_STEPS; step++) {
        going = gsl_min_fminimizer_iterate(solver) == GSL_SUCCESS &&
                gsl_min_test_interval(solver->x_lower, solver->x_upper, 0.0,
                                      4.0 * GSL_SQRT_DBL_EPSILON) == GSL_CONTINUE;
        *x = solver->x_minimum;
    }
    gsl_min_fminimizer_free(solver);
    return SM_OK;
}

sm_status smi_maximise(smi_objective objective, const void *context, size_t count, double *x,
                       const double *step, sm_error *error)
{
    smi_gsl_ready();
    gsl_multimin_fminimizer *solver =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, count);
    gsl_vector *size = gsl_vector_alloc(count);
    problem own = {objective, context};
    gsl_multimin_function function = {negated_at_vector, count, &own};
    const gsl_vector_view start = gsl_vector_view_array(x, count);

    double best = objective(x, context);
    for (int restart = 0, idle = 0; solver && size && restart < MOST_RESTARTS && idle < 2;
         restart++) {
        /* Each simplex points the other way, and is smaller, so it does not stall the same way. */
        for (size_t i = 0; i < count; i++)
            gsl_vector_set(size, i, step[i] * pow(-0.5, restart));
        bool going =
            gsl_multimin_fminimizer_set(solver, &function, &start.vector, size) == GSL_SUCCESS;
        for (int i = 0; going && i < MOST_STEPS; i++)
            going = gsl_multimin_fminimizer_iterate(solver) == GSL_SUCCESS &&
                    solver->size > SMALLEST_SIMPLEX;
        const double found = objective(solver->x->data, context);
        idle = found > best + LEAST_GAIN * fabs(best) ? 0 : idle + 1;
        if (found > best) {
            best = found;
            memcpy(x, solver->x->data, count * sizeof *x);
        }
    }
    const sm_status status = solver && size ? SM_OK : SMI_NO_MEMORY(error);
    if (solver)
        gsl_multimin_fminimizer_free(solver);
    gsl_vector_free(size);
    return status;
}
