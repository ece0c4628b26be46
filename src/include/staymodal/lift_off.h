/* A cable's force from a lift-off test: where the jack's two lines meet. */
#ifndef STAYMODAL_LIFT_OFF_H
#define STAYMODAL_LIFT_OFF_H

#include <staymodal/error.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    double tension_n;
    double tension_std_n;         /**< From the readings' scatter and the jack's calibration. */
    double tension_interval_n[2]; /**< 95 % */
    double displacement_m;        /**< At lift-off. */
    double compliance_m_n[2];     /**< Displacement per force, before lift-off and after. */
    size_t readings[2];           /**< On each line, 3 or more; none after the highest force. */
    double scatter_m;             /**< The standard deviation about the lines. */
    bool reloaded;                /**< The force fell, and rose again, on the way to its highest. */
    bool curved;                  /**< The readings leave the lines in runs, not at random. */
} sm_lift_off;

/**
 * Least squares of displacement on force, for two lines that meet at a force that is fitted too
 * (Hudson 1966). The minimum is the global one.
 *
 * @param force_n, displacement_m In the order in which they were read.
 * @param calibration The relative standard uncertainty of the jack's force, from 0 to below 1.
 * @return SM_EDATA if the readings show no break, or grow stiffer at it.
 */
sm_status sm_lift_off_fit(const double *force_n, const double *displacement_m, size_t count,
                          double calibration, sm_lift_off *out, sm_error *error);

/** What speaks against a fit to `count` readings. */
sm_warnings sm_lift_off_warnings(const sm_lift_off *fit, size_t count);

#ifdef __cplusplus
}
#endif

#endif
