/* Linear equations of motion, stepped by their matrix exponential. */
#ifndef SMI_EXACT_H
#define SMI_EXACT_H

#include "tmd/equations.h"
#include "tmd/stretch.h"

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
