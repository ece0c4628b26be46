/* A cable, and its modes as a taut string. */
#ifndef STAYMODAL_CABLE_H
#define STAYMODAL_CABLE_H

#include <staymodal/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The most frequencies in a list, and the highest order in a series. */
#define SM_CABLE_MODES 64

/** An end of a cable. All 0 is a pin that cannot move, with no socket. */
typedef struct {
    double rotation_stiffness_nm; /**< Per radian. INFINITY clamps the end. */
    double flexibility_m_n;       /**< Of the support, across the chord. */
    double socket_length_m;       /**< Part of the cable's length. */
    double socket_mass_kg_m;      /**< 0 is the cable's own. */
    double socket_stiffness_nm2;  /**< In bending. 0 is the cable's own. */
} sm_cable_end;

/** What is not known is 0. The lists run from the first mode. */
typedef struct {
    double length_m;
    double mass_kg_m;
    double tension_n;
    double bending_stiffness_nm2;
    double diameter_m;
    size_t frequency_count;
    double frequency_hz[SM_CABLE_MODES]; /**< Measured. */
    size_t damping_count;
    double damping_ratio[SM_CABLE_MODES]; /**< The last one serves for all higher modes. */
    double inclination_rad;               /**< Of the chord, from the horizontal. */
    double axial_stiffness_n;             /**< EA. Without it the modes take no account of sag. */
    sm_cable_end ends[2];                 /**< The lower one, then the upper. */
    bool ends_stated; /**< Their rotation stiffnesses are known, even if they are 0. */
} sm_cable;

/** Nothing known. */
sm_cable sm_cable_defaults(void);

/** Refuses an impossible cable with SM_EINVAL. Only its length and mass must be known. */
sm_status sm_cable_check(const sm_cable *cable, sm_error *error);

/** Irvine's λ². NaN if the axial stiffness is unknown. */
double sm_cable_sag_parameter(const sm_cable *cable);

/** ε = √(EI / T) / L, as Foti et al. have it; Zui and Mehrabi use its inverse. */
double sm_cable_bending_parameter(const sm_cable *cable);

/** A mode as an oscillator, for its motion at an antinode. */
typedef struct {
    size_t order; /**< The shape is sin(order × π x / length). */
    double mass_kg;
    double stiffness_n_m;
    double damping_ratio;
} sm_cable_mode;

/**
 * The measured frequency if there is one; else that of a pinned beam under the tension; else that
 * of the string that fits the measured frequencies.
 *
 * @return SM_EINVAL if the cable is impossible, or too little is known of it.
 */
sm_status sm_cable_mode_of(const sm_cable *cable, size_t order, sm_cable_mode *out,
                           sm_error *error);

double sm_cable_mode_frequency_hz(sm_cable_mode mode);

/** Two definitions are in use, and they differ by 4π. */
typedef enum {
    SM_SCRUTON_PTI,      /**< m ζ / ρ D², as in PTI DC45.1-18 and FHWA-HRT-05-083. */
    SM_SCRUTON_DECREMENT /**< 2 δ m / ρ D² with δ = 2π ζ, as in Pinto (2022), Eq. 19. */
} sm_scruton;

/** At sea level and 15 °C, in kg/m³. */
#define SM_AIR_DENSITY 1.225

/** NaN if the cable's mass or diameter is unknown. */
double sm_cable_scruton(const sm_cable *cable, double damping_ratio, sm_scruton definition,
                        double air_density_kg_m3);

/** A diameter or a tension that was probably meant in mm or kN. */
sm_warnings sm_cable_warnings(const sm_cable *cable);

#ifdef __cplusplus
}
#endif

#endif
