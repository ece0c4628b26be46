/* Least-squares fits and the statistics around them. */
#ifndef SMI_FIT_H
#define SMI_FIT_H

#include <staymodal/record.h>

/** y = intercept + slope × x. The deviations follow from the scatter, for independent points. */
typedef struct {
    double intercept;
    double slope;
    double intercept_std;
    double slope_std;
} smi_line;

/** Weighted least squares through two points or more. NULL weights are all 1. */
smi_line smi_fit_line(const double *x, const double *y, const double *weight, size_t count);

/** amplitude × exp(-rate × (t - t0)), with t0 the time of the first point. */
typedef struct {
    double amplitude;
    double rate_per_s;
} smi_exponential;

/** Least squares on the values themselves, not on their logarithms. They must be above 0. */
sm_status smi_fit_exponential(const double *time_s, const double *value, size_t count,
                              smi_exponential *out, sm_error *error);

/**
 * Least squares of a damped sinusoid through the samples.
 *
 * @param envelope, damped_hz In: the first guess. Out: the fit.
 */
sm_status smi_fit_damped_sinusoid(sm_signal signal, smi_exponential *envelope, double *damped_hz,
                                  sm_error *error);

/** The half-width of a 95 % interval, in known standard deviations: the normal quantile. */
#define SMI_Z95 1.959963984540054

/** The same in standard deviations that are estimated: Student's t. */
double smi_t95(double degrees_of_freedom);

/** The value that this fraction of them lies below. Reorders the values. */
double smi_quantile(double *values, size_t count, double fraction);

#endif
