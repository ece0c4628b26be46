/* Mixing a band's channels into signals that each hold as little as possible but one mode. */
#ifndef SMI_DIRECTIONS_H
#define SMI_DIRECTIONS_H

#include <staymodal/error.h>

#include <complex.h>

#define SMI_MOST_DIRECTIONS 12

/** The same lines of several signals' transforms. `values` is for free(). */
typedef struct {
    double complex *values; /**< [signal × lines + line] */
    size_t count;
    size_t lines;
} smi_band_lines;

/** Σ conj(a) b */
double complex smi_inner(const double complex *a, const double complex *b, size_t count);

/**
 * The principal components of the signals, each scaled to a mean power of 1: uncorrelated, and
 * free of the signals' units. At most SMI_MOST_DIRECTIONS, and far fewer than there are lines.
 *
 * @param[out] out Its values are for free(), whatever the status.
 */
sm_status smi_whiten(smi_band_lines signals, smi_band_lines *out, sm_error *error);

/** out = Σ conj(mix) × signal, at each line. */
void smi_mix(smi_band_lines signals, const double complex *mix, double complex *out);

/**
 * The unit mix of whitened signals whose power, summed over the lines with these weights, is the
 * largest or the smallest.
 */
sm_status smi_extreme_mix(smi_band_lines white, const double *weights, bool largest,
                          double complex *mix, sm_error *error);

/**
 * One step towards the mixes of whitened signals that are most nearly independent: mix `index`
 * becomes the likeliest for the weights, given the others (Ono 2011).
 *
 * @param mixes `count` unit vectors, SMI_MOST_DIRECTIONS apart.
 */
sm_status smi_independent_mix(smi_band_lines white, const double *weights, double complex *mixes,
                              size_t count, size_t index, sm_error *error);

/**
 * Leaves of whitened signals what is uncorrelated with one mix of them: one signal fewer.
 *
 * @param[in,out] basis Each signal as a mix of the first ones, SMI_MOST_DIRECTIONS apart.
 */
void smi_leave_out(smi_band_lines *white, const double complex *mix, double complex *basis);

#endif
