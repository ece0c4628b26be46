/*
 * The debiased Whittle likelihood of resonances in one signal's periodogram. Frequency is counted
 * in lines from the band's first, and time in records.
 */
#ifndef SMI_WHITTLE_H
#define SMI_WHITTLE_H

#include "core/base.h"

#define SMI_MOST_POLES 6
#define SMI_MOST_BINS 1024

typedef struct {
    const double *power;
    size_t lines;
} smi_periodogram;

typedef struct {
    double centre;      /**< The damped frequency. */
    double decay_times; /**< σT */
    double variance;    /**< The sum of the resonance over all lines. */
    double skew;        /**< Its odd part, in the same unit. */
} smi_pole;

typedef struct {
    smi_pole poles[SMI_MOST_POLES];
    size_t count;
    double noise;    /**< The background in the middle of the band. */
    double slope;    /**< Its rise from there to the upper edge. */
    bool correlated; /**< The poles share their load, so each has a skew. Else only the first. */
    double cost;     /**< Minus the log likelihood. HUGE_VAL if the fit failed. */
} smi_whittle;

/** Neighbouring lines, between which the model hardly changes. */
typedef struct {
    double line;
    double count;
    double power; /**< Their mean. */
} smi_line_bin;

typedef struct {
    smi_line_bin items[SMI_MOST_BINS];
    size_t count;
    size_t lines;
} smi_line_bins;

/** The half-power half-width. */
static inline double smi_pole_width(smi_pole pole)
{
    return pole.decay_times / SMI_TWO_PI;
}

/** The expected periodogram at each line. */
void smi_whittle_expect(const smi_whittle *model, size_t lines, double *out);

/** That of one pole alone, without its skew. */
void smi_pole_expect(smi_pole pole, size_t lines, double *out);

double smi_whittle_background(const smi_whittle *model, size_t lines, double line);

/** Averages values, one for each line, in bins that widen away from the model's poles. */
void smi_whittle_bin(const smi_whittle *model, smi_periodogram data, smi_line_bins *out);

/** Moves the model to the nearest maximum of the likelihood, and sets its cost. */
void smi_whittle_fit(smi_whittle *model, smi_periodogram data);

/** The decay times of a fitted pole, below and above, at which the least cost is `rise` higher. */
void smi_whittle_profile(const smi_whittle *model, size_t pole, smi_periodogram data, double rise,
                         double out[2]);

#endif
