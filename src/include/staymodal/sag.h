/* The shape of a cable under its own weight. */
#ifndef STAYMODAL_SAG_H
#define STAYMODAL_SAG_H

#include <staymodal/cable.h>

#ifdef __cplusplus
extern "C" {
#endif

/** A profile has the ends of 100 equal parts of the span. */
#define SM_SAG_POINTS 101

typedef struct {
    double vertical_m;      /**< The largest sag, straight down from the chord. */
    double normal_m;        /**< The same, at a right angle to the chord. */
    double position_m;      /**< Of the largest sag, horizontally from the lower anchorage. */
    double length_m;        /**< Along the curve, under load. */
    double excess_length_m; /**< Over the chord. */
    double lower_tension_n;
    double upper_tension_n;
    double profile_m[SM_SAG_POINTS]; /**< The vertical sag, from the lower anchorage. */
} sm_sag_curve;

typedef struct {
    double tension_n; /**< Along the chord: the cable's, or a string's of its first frequency. */
    double horizontal_force_n;
    double span_m;
    double rise_m;
    sm_sag_curve catenary;
    sm_sag_curve parabola;
    double parabola_error;    /**< The largest of |parabola / catenary - 1| over the profiles. */
    double ernst_ratio;       /**< Ernst's tangent modulus over the material's. NaN without EA. */
    double ernst_stiffness_n; /**< That ratio times EA. */
    double sag_parameter;     /**< Irvine's. NaN without EA. */
} sm_sag;

/**
 * The catenary and the parabola through both anchorages that have the horizontal force T cos θ.
 * The cable's length is its chord L, and T its force along the chord. Bending is left out.
 *
 * @param[out] out Untouched on failure.
 * @return SM_EINVAL if the cable is impossible, or weighs over ten times its tension.
 */
sm_status sm_sag_solve(const sm_cable *cable, sm_sag *out, sm_error *error);

/** Where the cable is vertical, or too slack for the parabola. */
sm_warnings sm_sag_warnings(const sm_sag *sag);

#ifdef __cplusplus
}
#endif

#endif
