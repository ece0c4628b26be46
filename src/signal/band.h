/* Filtering one signal in the frequency domain. */
#ifndef SMI_BAND_H
#define SMI_BAND_H

#include "core/record.h"

typedef enum {
    /** Gain 1 between the edges, with a raised-cosine skirt of taper_hz outside each. */
    SMI_PASSBAND_FLAT,
    /**
     * A Blackman window from edge to edge. Its impulse response is as good as over after
     * smi_bell_settling_s(), and past that a filtered exponential is the same exponential.
     */
    SMI_PASSBAND_BELL
} smi_passband_shape;

typedef struct {
    smi_passband_shape shape;
    double low_hz;
    double high_hz;
    double taper_hz;
    smi_conversion conversion;
} smi_passband;

/** A band that reaches half_width_hz to each side, with no skirts and no conversion. */
smi_passband smi_passband_around(smi_passband_shape shape, double centre_hz, double half_width_hz);

/** The magnitude of the filter's response, conversion included. */
double smi_passband_gain(const smi_passband *band, double frequency_hz);

/** The first zero of a bell's impulse response; all beyond it is 58 dB down. */
double smi_bell_settling_s(double half_width_hz);

/** The half-width of the bell that settles in this time. */
double smi_bell_half_width_hz(double settling_s);

/**
 * Filters in place. Sharp edges act on the transform of the signal as it is; smooth ones on the
 * signal padded with zeros, so that its end does not leak into its start.
 *
 * @param source The record whose spare transforms may be used, or NULL.
 */
sm_status smi_band_filter(const sm_record *source, sm_series *series, const smi_passband *band,
                          sm_error *error);

/** Refuses, with SM_EDATA, a frequency above the Nyquist frequency. `what` names it. */
sm_status smi_check_nyquist(const char *what, double frequency_hz, double sample_rate_hz,
                            sm_error *error);

#endif
