/* A cable's tension from its measured frequencies. docs/tension.md has the methods. */
#ifndef STAYMODAL_TENSION_H
#define STAYMODAL_TENSION_H

#include <staymodal/frequencies.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Both lists rise, but for the order 0, which marks a frequency that is not the cable's. */
typedef struct {
    size_t count;
    double frequency_hz[SM_CABLE_MODES];
    size_t order[SM_CABLE_MODES];
} sm_mode_series;

/**
 * Fills in the orders. Modes may be missing, and other frequencies mixed in. The cable's tension,
 * if known, serves as a rough guess. The options' model is ignored.
 *
 * @param[out] rival_hz The first mode of another series that fits nearly as well; else 0.
 */
sm_status sm_assign_orders(const sm_cable *cable, const sm_model_options *options,
                           sm_mode_series *series, double *rival_hz, sm_error *error);

/** Uncertainties are standard deviations, as shares of their values. */
typedef struct {
    sm_model_options model;
    double frequency_uncertainty; /**< The least; the scatter counts where it is larger. */
    double length_uncertainty;
    double mass_uncertainty;
    double length_bounds_m[2];      /**< For SM_MODEL_ELEMENTS_FIT. NaN: within 2 %. */
    double stiffness_bounds_nm2[2]; /**< Likewise. NaN: within a factor of 3. */
} sm_tension_options;

sm_tension_options sm_tension_defaults(void);

typedef struct {
    /** With the tension found, and what else was fitted. A fitted EI may be negative. */
    sm_cable cable;
    double std_n; /**< Of the next four together. */
    double fit_std_n;
    double ends_std_n; /**< From not knowing the ends' restraint. */
    double length_std_n;
    double mass_std_n;
    double interval_n[2]; /**< 95 %. */
    double
        restraint_bounds_n[2]; /**< With pinned and with clamped ends; NaN if they play no part. */
    double stiffness_std_nm2;  /**< NaN unless EI was fitted. */
    double scatter_n;          /**< The population deviation of the modes' own tensions. */
    double misfit;             /**< The RMS of the frequencies' relative residuals. */
    /** For each frequency of the series; NaN for one that was not used. */
    double mode_tension_n[SM_CABLE_MODES];
    double model_frequency_hz[SM_CABLE_MODES];
    sm_warnings warnings;
} sm_tension;

/** @param[out] out Owned by the caller: sm_tension_free(). Untouched on failure. */
sm_status sm_tension_estimate(const sm_cable *cable, const sm_mode_series *series,
                              const sm_tension_options *options, sm_tension **out, sm_error *error);

/** Accepts NULL. */
void sm_tension_free(sm_tension *tension);

typedef struct {
    sm_cable_model model;
    char reason[256];
} sm_model_advice;

/** The simplest model that leaves out nothing which matters. The options' own is ignored. */
sm_status sm_tension_recommend(const sm_cable *cable, const sm_mode_series *series,
                               const sm_tension_options *options, sm_model_advice *out,
                               sm_error *error);

/**
 * sm_tension_estimate() by the recommended model, or by the options' own if `choose_model` is
 * false.
 *
 * @param[out] advice The model that was used; without a reason if it was the options'.
 */
sm_status sm_tension_find(const sm_cable *cable, const sm_mode_series *series,
                          const sm_tension_options *options, bool choose_model,
                          sm_model_advice *advice, sm_tension **out, sm_error *error);

/**
 * The estimate's own warnings, after those that its orders may be wrong.
 *
 * @param rival_hz From sm_assign_orders(), or 0.
 */
sm_warnings sm_tension_warnings(const sm_cable *cable, const sm_tension *tension, double rival_hz);

#ifdef __cplusplus
}
#endif

#endif
