/* Roots and maxima of functions that need not be smooth, by GSL. */
#ifndef SMI_OPTIMISE_H
#define SMI_OPTIMISE_H

#include <staymodal/error.h>

/** Must be finite everywhere. */
typedef double (*smi_objective)(const double *x, const void *context);

/** A root between two points at which the function has opposite signs, by Brent's method. */
sm_status smi_find_root(smi_objective function, const void *context, double low, double high,
                        double *x, sm_error *error);

/**
 * Brent's method in one variable.
 *
 * @param x In: a point between `low` and `high` that is higher than both; else it is left alone.
 */
sm_status smi_maximise_between(smi_objective objective, const void *context, double low,
                               double high, double *x, sm_error *error);

/**
 * Nelder and Mead's simplex, restarted until it gains nothing, since it stalls on ridges.
 *
 * @param x    In: the start. Out: the maximum.
 * @param step The first simplex's size in each variable.
 */
sm_status smi_maximise(smi_objective objective, const void *context, size_t count, double *x,
                       const double *step, sm_error *error);

#endif
