/*
 * A straight elastic string between level, rigid supports, prestressed and then loaded across its
 * span (Beivydas, Juozapaitis and Paeglite 2023). The theory is that of small slopes.
 */
#ifndef STAYMODAL_PRESTRESS_H
#define STAYMODAL_PRESTRESS_H

#include <staymodal/error.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    double length_m;          /**< The span. */
    double axial_stiffness_n; /**< EA. */
    double dead_load_n_m;     /**< Over the whole span, own weight included; 0 or more. */
    double live_load_n_m;     /**< 0 or more; one of the loads must be above 0. */
    bool half_span;           /**< The live load covers only the left half. */
} sm_prestress_string;

/** The string under its load. Deflections are from the chord, and positive along the load. */
typedef struct {
    double prestress_n;     /**< N0, the force before any load. */
    double force_n;         /**< H, the horizontal force. */
    double largest_force_n; /**< Along the string, at the left support. */
    double midspan_deflection_m;
    double largest_deflection_m;
    double largest_deflection_at_m; /**< From the left support. */
    double largest_slope;           /**< The theory holds to 1 % up to 0.2. */
    double largest_strain;          /**< No steel is elastic beyond 0.01. */
} sm_prestress_state;

/** Nothing known, and no load. */
sm_prestress_string sm_prestress_defaults(void);

/**
 * The state with a prestress of 0 or more: the positive root of H²(H - N0) = EA q² L² / 24, where
 * q = g + v, or q² = (g + v/2)² + v²/16 with the live load v on half of the span.
 *
 * @param[out] out Untouched on failure, here and below.
 */
sm_status sm_prestress_solve(const sm_prestress_string *string, double prestress_n,
                             sm_prestress_state *out, sm_error *error);

/** The state in which the prestress is this share of the force: n = N0 / H, from 0 to below 1. */
sm_status sm_prestress_for_ratio(const sm_prestress_string *string, double ratio,
                                 sm_prestress_state *out, sm_error *error);

/** The state with the least prestress, perhaps 0, that keeps every deflection within a limit. */
sm_status sm_prestress_for_deflection(const sm_prestress_string *string, double limit_m,
                                      sm_prestress_state *out, sm_error *error);

/**
 * The state with a known horizontal force.
 *
 * @return SM_EDATA if the load alone causes more: such a string was slack.
 */
sm_status sm_prestress_for_force(const sm_prestress_string *string, double force_n,
                                 sm_prestress_state *out, sm_error *error);

/** The deflection of a solved string at a distance from the left support. NaN outside the span. */
double sm_prestress_deflection(const sm_prestress_string *string, const sm_prestress_state *state,
                               double position_m);

/** Where a state passes the theory's limits of slope and strain, or the yield stress unless NaN. */
sm_warnings sm_prestress_warnings(const sm_prestress_string *string,
                                  const sm_prestress_state *state, double area_m2,
                                  double yield_stress_pa);

#ifdef __cplusplus
}
#endif

#endif
