/* The fit to one mode in one free decay. */
#include "damping/decay/fit.h"

#include "core/base.h"
#include "damping/envelope_fit.h"
#include "oma/modes.h"
#include "signal/envelope.h"

#include <gsl/gsl_math.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* In root mean squares of the floor's envelope, which passes 3 once in 8000 independent times. */
#define ABOVE_FLOOR 3.0
#define CLEAR_OF_FLOOR 4.5
#define FILTER_FLOOR 1e-3 /* of the largest peak: the far ringing of the filter */
/* The floor is reached if the first third falls this many times as far as the second, in logs. */
#define LEVELLING_OFF 2.5
#define POOR_FIT 0.05     /* residuals over the fit, in root mean square */
#define BEYOND_CHANCE 3.0 /* deviations of the wandering that random forcing causes */
/*
 * Of the variance that forcing adds over the fit's span. A random walk's mean square about a fitted
 * line is a fifteenth of that, and five times as much about once in a hundred times.
 */
#define BY_FORCING (1.0 / 3.0)
#define ROUGH_FIT 0.2   /* flagged whatever its cause */
#define GLIDE_BAND 0.15 /* of the frequency: holds a glide of a few per cent */
#define GLIDE_PARTS 8
#define LEAST_FALL 0.002 /* nepers: less is within the filter's own error */

static sm_envelope part_of(sm_envelope peaks, size_t index, size_t parts)
{
    const size_t first = index * peaks.count / parts;
    return (sm_envelope){(index + 1) * peaks.count / parts - first, peaks.time_s + first,
                         peaks.amplitude + first};
}

static bool falls_steadily(sm_envelope peaks)
{
    enum {
        PARTS = 6
    };
    for (size_t i = 1; i < PARTS; i++)
        if (!(smi_envelope_rms(part_of(peaks, i, PARTS)) <
              smi_envelope_rms(part_of(peaks, i - 1, PARTS))))
            return false;
    return true;
}

/*
 * Wind and traffic keep a mode moving, inside its own band, where no spectrum tells them from the
 * decay. They show as an envelope that levels off and wanders. Returns that level, or 0.
 */
static double ambient_floor(sm_envelope peaks)
{
    const double first = smi_envelope_rms(part_of(peaks, 0, 3));
    const double middle = smi_envelope_rms(part_of(peaks, 1, 3));
    const double last = smi_envelope_rms(part_of(peaks, 2, 3));
    const bool levels_off = log(first / middle) > LEVELLING_OFF * log(middle / last) &&
                            smi_envelope_max(part_of(peaks, 0, 3)) > 2.0 * ABOVE_FLOOR * last &&
                            !falls_steadily(part_of(peaks, 2, 3));
    return levels_off ? last : 0.0;
}

/*
 * The time, later or earlier than the peak `top`, at which the envelope sinks below a level for
 * good. A beat's dip is brief; what follows a long one is noise, however high it gets.
 */
static double edge_above(sm_envelope peaks, size_t top, bool later, double level, double settling_s)
{
    const size_t steps = later ? peaks.count - 1 - top : top;
    double edge_s = peaks.time_s[top];
    for (size_t step = 1; step <= steps; step++) {
        const size_t i = later ? top + step : top - step;
        if (fabs(peaks.time_s[i] - edge_s) > settling_s + 0.5 * fabs(edge_s - peaks.time_s[top]))
            break;
        edge_s = peaks.amplitude[i] >= level ? peaks.time_s[i] : edge_s;
    }
    return edge_s;
}

/* Keeps the peaks above the floor. False if they are too few to fit. */
static bool keep_above_floor(sm_envelope *peaks, double noise, double settling_s)
{
    const double largest = smi_envelope_max(*peaks);
    const double floor = fmax(fmax(noise, ambient_floor(*peaks)), FILTER_FLOOR * largest);
    if (largest < CLEAR_OF_FLOOR * floor)
        return false;
    const size_t top = gsl_stats_max_index(peaks->amplitude, 1, peaks->count);
    smi_envelope_keep(peaks, edge_above(*peaks, top, false, ABOVE_FLOOR * floor, settling_s),
                      edge_above(*peaks, top, true, ABOVE_FLOOR * floor, settling_s));

    /* Noise lifts the mean of an envelope A to about √(A² + noise² / 2) (Rice). */
    for (size_t i = 0; i < peaks->count; i++)
        if (peaks->amplitude[i] > noise)
            peaks->amplitude[i] = sqrt(gsl_pow_2(peaks->amplitude[i]) - 0.5 * noise * noise);
    return peaks->count >= SMI_FEWEST_PEAKS &&
           peaks->time_s[peaks->count - 1] - peaks->time_s[0] >= 0.5 * settling_s;
}

static sm_status refit_as_sinusoid(sm_ringdown *ringdown, sm_error *error)
{
    const sm_signal samples =
        smi_series_between(ringdown->curve, ringdown->start_s, ringdown->end_s);
    smi_exponential fit = {ringdown->amplitude, ringdown->decay_rate_per_s};
    double damped_hz = ringdown->frequency_hz * sqrt(1.0 - gsl_pow_2(ringdown->damping_ratio));
    SMI_TRY(smi_fit_damped_sinusoid(samples, &fit, &damped_hz, error));
    fit.amplitude *= exp(fit.rate_per_s * (samples.start_s - ringdown->start_s));
    smi_ringdown_set(ringdown, fit, damped_hz);
    return SM_OK;
}

/*
 * A bend crosses the fit twice and never turns back. A beat crosses it more often, or makes the
 * envelope run against its trend. `margin` is the least departure that counts.
 */
static bool beats(const sm_ringdown *ringdown, double margin)
{
    const sm_envelope peaks = ringdown->envelope;
    const double trend = ringdown->decay_rate_per_s >= 0.0 ? 1.0 : -1.0;
    double furthest = trend * peaks.amplitude[0];
    double side = 0.0;
    size_t crossings = 0;
    for (size_t i = 0; i < peaks.count; i++) {
        const double residual = peaks.amplitude[i] - smi_ringdown_at(ringdown, peaks.time_s[i]);
        if (fabs(residual) > margin && residual * side <= 0.0) {
            crossings += side != 0.0;
            side = residual;
        }
        furthest = fmin(furthest, trend * peaks.amplitude[i]);
        if (trend * peaks.amplitude[i] - furthest > 2.0 * margin)
            return true;
    }
    return crossings > 2;
}

static void judge(sm_ringdown *ringdown, smi_disturbance disturbance, double settling_s)
{
    const double noise = disturbance.noise;
    const smi_scatter scatter = smi_ringdown_scatter(ringdown, settling_s);
    const double residual = scatter.relative_rms * smi_envelope_rms(ringdown->envelope);
    const double span_s = ringdown->end_s - ringdown->start_s;
    const bool forced = scatter.relative_rms < ROUGH_FIT &&
                        residual * residual < BY_FORCING * disturbance.forcing * span_s;
    if (scatter.relative_rms > POOR_FIT && residual > 2.0 * noise && !forced)
        ringdown->flags |= beats(ringdown, fmax(0.5 * residual, 2.0 * noise))
                               ? SM_FLAG_BEATING
                               : SM_FLAG_NOT_EXPONENTIAL;

    const double rate = ringdown->decay_rate_per_s;
    const double reach = smi_t95(scatter.degrees_of_freedom) * sqrt(scatter.walk_variance);
    const double fall = fabs(rate) * span_s;
    const double change = fabs(ringdown->amplitude - smi_ringdown_at(ringdown, ringdown->end_s));
    const bool level =
        fall < LEAST_FALL || (fabs(rate) < reach && fall < 2.0 * scatter.relative_rms);
    const bool wanders = scatter.relative_rms > POOR_FIT &&
                         change < BEYOND_CHANCE * sqrt(disturbance.forcing * span_s);
    if (level || wanders) {
        ringdown->flags = SM_FLAG_NO_DECAY | (wanders ? 0 : ringdown->flags);
        ringdown->damping_ratio = NAN;
        return;
    }
    if (rate < 0.0)
        ringdown->flags |= SM_FLAG_GROWING;
    const double omega = SMI_TWO_PI * ringdown->frequency_hz;
    const double error = smi_ringdown_rate_error(ringdown, settling_s, disturbance.noise_density);
    ringdown->damping_interval[0] = (rate - error) / omega;
    ringdown->damping_interval[1] = (rate + error) / omega;
}

/* Filters the decay and finds its peaks, leaving out edge_s at each end. Flags too few. */
static sm_status find_peaks(const sm_record *record, smi_stretch decay, const sm_mode *mode,
                            const smi_passband *band, double edge_s, sm_ringdown *out,
                            sm_error *error)
{
    SMI_TRY(smi_isolate(record, mode->channel, decay, band, &out->curve, error));
    const double start_s = out->curve->start_s;
    const double end_s = start_s + (double)decay.count / record->sample_rate_hz;
    SMI_TRY(smi_ringdown_find_envelope(out, mode->frequency_hz, start_s + edge_s, end_s - edge_s,
                                       error));
    if (out->envelope.count < SMI_FEWEST_PEAKS)
        out->flags |= SM_FLAG_SHORT_RECORD;
    return SM_OK;
}

static sm_status fit_peaks(sm_ringdown *ringdown, sm_decay_fit fit, sm_error *error)
{
    SMI_TRY(smi_ringdown_fit(ringdown, error));
    return fit == SM_FIT_SINUSOID ? refit_as_sinusoid(ringdown, error) : SM_OK;
}

sm_status smi_fit_decay(const sm_record *record, smi_stretch decay, const sm_mode *mode,
                        sm_decay_fit fit, sm_ringdown *out, sm_error *error)
{
    const smi_passband band = smi_mode_passband(record, mode, false);
    const double settling_s = smi_bell_settling_s(mode->half_width_hz);
    SMI_TRY(find_peaks(record, decay, mode, &band, settling_s, out, error));
    if (out->flags & SM_FLAG_SHORT_RECORD)
        return SM_OK;

    smi_disturbance disturbance;
    SMI_TRY(smi_decay_disturbance(record, mode->channel, decay, &band, &disturbance, error));
    if (!keep_above_floor(&out->envelope, disturbance.noise, settling_s)) {
        out->flags |= SM_FLAG_LOST_IN_NOISE;
        out->envelope.count = 0;
        return SM_OK;
    }
    SMI_TRY(fit_peaks(out, fit, error));
    judge(out, disturbance, settling_s);
    return SM_OK;
}

sm_status smi_fit_decay_as_published(const sm_record *record, smi_stretch decay,
                                     const sm_mode *mode, sm_decay_fit fit, sm_ringdown *out,
                                     sm_error *error)
{
    /* The sharp filter's ringing would pass for beating, so the doubts come from the smooth one. */
    sm_ringdown smooth = *out;
    const sm_status status = smi_fit_decay(record, decay, mode, fit, &smooth, error);
    smi_ringdown_clear(&smooth);
    SMI_TRY(status);

    const smi_passband band = smi_mode_passband(record, mode, true);
    SMI_TRY(find_peaks(record, decay, mode, &band, 0.0, out, error));
    if (out->flags & SM_FLAG_SHORT_RECORD)
        return SM_OK;
    SMI_TRY(fit_peaks(out, fit, error));
    out->flags = smooth.flags & ~(unsigned)SM_FLAG_GROWING;
    out->flags |= out->damping_ratio < 0.0 ? SM_FLAG_GROWING : 0;
    return SM_OK;
}

static sm_status glide_of(const sm_ringdown *ringdown, sm_band *out, sm_error *error)
{
    const sm_envelope peaks = ringdown->envelope;
    double early_hz = 0.0;
    double late_hz = 0.0;
    if (isnan(ringdown->damping_ratio) || ringdown->flags & SM_FLAG_BEATING ||
        peaks.count < (size_t)GLIDE_PARTS * SMI_FEWEST_PEAKS)
        return SM_OK;
    SMI_TRY(smi_envelope_frequency(part_of(peaks, 0, GLIDE_PARTS), &early_hz, error));
    SMI_TRY(smi_envelope_frequency(part_of(peaks, GLIDE_PARTS - 2, GLIDE_PARTS), &late_hz, error));
    /* Noise can move the phase of a part by a fraction of a cycle, but no more. */
    if (fabs(early_hz - late_hz) * (ringdown->end_s - ringdown->start_s) > 2.0)
        *out = (sm_band){fmin(early_hz, late_hz), fmax(early_hz, late_hz)};
    return SM_OK;
}

sm_status smi_find_glide(const sm_record *record, smi_stretch decay, size_t channel,
                         double frequency_hz, sm_band *out, sm_error *error)
{
    const sm_mode wide = {.frequency_hz = frequency_hz,
                          .half_width_hz = GLIDE_BAND * frequency_hz,
                          .channel = channel};
    sm_ringdown ringdown = {.damping_ratio = NAN};
    *out = (sm_band){NAN, NAN};
    sm_status status = smi_fit_decay(record, decay, &wide, SM_FIT_ENVELOPE, &ringdown, error);
    if (status == SM_OK)
        status = glide_of(&ringdown, out, error);
    smi_ringdown_clear(&ringdown);
    return status;
}
