/* Linear equations of motion, stepped by their matrix exponential. */
#ifndef SMI_EXACT_H
#define SMI_EXACT_H

#include "tmd/equations.h"
#include "tmd/force.h"
#include "tmd/stretch.h"

typedef struct {
    const smi_force *force;
    double step_s;
    size_t terms;    /**< 0 for no force. */
    double *waves;   /**< For free(). Rows of cos ωt and sin ωt over a stretch, for each sine. */
    double *weights; /**< Of the waves, for each term; in the same block. */
} smi_force_series;

/** Whether steps at this rate end on every corner of the force. */
bool smi_force_fits(const smi_force *force, double rate_hz);

/** Takes so many terms that the rest is under `tolerance` times the force's size. */
sm_status smi_force_series_make(const smi_force *force, double step_s, double tolerance,
                                smi_force_series *out, sm_error *error);

/** Writes a row for each term, with its value at the start of each step of the stretch. */
void smi_force_terms(const smi_force_series *series, const smi_run_stretch *stretch, double *rows);

/** Matrices are square and row-major. */
typedef struct {
    size_t size;
    const double *rates;  /**< A */
    double fastest_per_s; /**< A bound on the norm of A, once its variables are scaled alike. */
    size_t power_count;
    const double *powers; /**< The symmetric matrices L, one after another. */
} smi_linear;

/** @param[out] out Φ, and then each Q. */
sm_status smi_transition(const smi_linear *linear, double step_s, double *out, sm_error *error);

/** Replaces a matrix by its power 2^times. `work` has room for one. */
void smi_square(size_t size, double *matrix, size_t times, double *work);

typedef struct smi_exact smi_exact;

/** Whether the equations are linear, and can be stepped at this rate with no loss of digits. */
bool smi_exact_suits(const smi_equations *equations, double rate_hz);

/**
 * @param tolerance Of the series for a force of sines; all else is exact but for rounding.
 * @param energies  Whether the stretches will ask for them.
 * @param[out] out  Owned by the caller: smi_exact_free(), whatever the status.
 */
sm_status smi_exact_new(const smi_equations *equations, double step_s, double tolerance,
                        bool energies, smi_exact **out, sm_error *error);
void smi_exact_free(smi_exact *exact);

/**
 * Fills a stretch from its sample 0. Stretches must come in order, and only the last two may be
 * short of SMI_STRETCH steps, and only the last have a step of another length.
 */
sm_status smi_exact_advance(smi_exact *exact, const smi_run_stretch *stretch, sm_error *error);

#endif
