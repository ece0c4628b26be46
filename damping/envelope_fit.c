/*
 * The envelope fit. A free decay, a correlation function and a random decrement signature all are
 *
 *   x(t) = A exp(-σt) cos(ω_d t + θ),   so that   ω = √(ω_d² + σ²)   and   ζ = σ / ω.
 *
 * The peaks of |x| lie on A exp(-σt), half a period apart. Pinto (2022), section 3.3.1, fits them
 * after a band filter has left one mode. envelope_error.c gives the uncertainty of σ.
 */
#include "damping/envelope_fit.h"

#include "core/base.h"
#include "signal/envelope.h"

#include <math.h>

/* 1. The peaks. */
sm_status smi_ringdown_find_envelope(sm_ringdown *ringdown, double frequency_hz, double start_s,
                                     double end_s, sm_error *error)
{
    SMI_TRY(smi_envelope_find(sm_series_signal(ringdown->curve), frequency_hz, &ringdown->envelope,
                              error));
    smi_envelope_keep(&ringdown->envelope, start_s, end_s);
    return SM_OK;
}

sm_status smi_ringdown_fit(sm_ringdown *ringdown, sm_error *error)
{
    const sm_envelope peaks = ringdown->envelope;
    ringdown->start_s = peaks.time_s[0];
    ringdown->end_s = peaks.time_s[peaks.count - 1];

    /* 2. A and σ, by least squares on the peaks' heights. */
    smi_exponential fit;
    SMI_TRY(smi_fit_exponential(peaks.time_s, peaks.amplitude, peaks.count, &fit, error));

    /* 3. ω_d, from a line through their times. */
    double damped_hz = 0.0;
    SMI_TRY(smi_envelope_frequency(peaks, &damped_hz, error));
    smi_ringdown_set(ringdown, fit, damped_hz);
    return SM_OK;
}

/* 4. ω and ζ. */
void smi_ringdown_set(sm_ringdown *ringdown, smi_exponential fit, double damped_hz)
{
    const double omega = hypot(SMI_TWO_PI * damped_hz, fit.rate_per_s);
    ringdown->amplitude = fit.amplitude;
    ringdown->decay_rate_per_s = fit.rate_per_s;
    ringdown->frequency_hz = omega / SMI_TWO_PI;
    ringdown->damping_ratio = fit.rate_per_s / omega;
}

double smi_ringdown_at(const sm_ringdown *ringdown, double time_s)
{
    return ringdown->amplitude * exp(-ringdown->decay_rate_per_s * (time_s - ringdown->start_s));
}

void smi_mode_take_damping(sm_mode *mode, const sm_ringdown *ringdown)
{
    mode->damping_ratio = ringdown->damping_ratio;
    mode->damping_interval[0] = ringdown->damping_interval[0];
    mode->damping_interval[1] = ringdown->damping_interval[1];
}
