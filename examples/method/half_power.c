/*
 * The half-power bandwidth method: a resonance at f is 2 ζ f wide at half its height.
 * docs/extending.md adds it to staymodal, and shows why it does not suit a stay cable.
 */
#include <staymodal/fdd.h>

#include "oma/modes.h"

#include <math.h>

#define HANN_WIDTH 1.44     /* of a pure tone at half its height, times the segment's duration */
#define RESOLVED_WIDTHS 3.0 /* the window widens a peak narrower than this by over a tenth */

sm_status smi_half_power(const sm_record *record, const sm_search *search, sm_modes **out,
                         sm_error *error);

/* How many lines from the peak the spectrum falls to half its height. NaN if it never does. */
static double half_width(const sm_singular_values *spectrum, size_t peak, bool upward)
{
    const double *power = spectrum->values; /* the first singular value */
    const double half = 0.5 * power[peak];
    const size_t room = upward ? spectrum->lines - 1 - peak : peak;
    double last = power[peak];
    for (size_t k = 1; k <= room; k++) {
        const double next = power[upward ? peak + k : peak - k];
        if (next < half)
            return (double)k - (half - next) / (last - next);
        last = next;
    }
    return NAN;
}

static void find_damping(const sm_singular_values *spectrum, sm_record_info record, sm_mode *mode)
{
    const size_t peak = (size_t)lround(mode->frequency_hz / spectrum->step_hz);
    const double width_hz =
        spectrum->step_hz * (half_width(spectrum, peak, false) + half_width(spectrum, peak, true));
    if (isnan(width_hz)) {
        SMI_FLAG(mode, SM_FLAG_LOST_IN_NOISE, "the peak does not fall to half its height");
        return;
    }
    mode->damping_ratio = width_hz / (2.0 * mode->frequency_hz);

    /* The least scatter that any method can have: the Cramér-Rao bound 1 / √(2π ζ f T). */
    const double duration_s = (double)record.samples / record.sample_rate_hz;
    const double scatter = 1.0 / sqrt(SMI_PI * width_hz * duration_s);
    mode->damping_interval[0] = mode->damping_ratio * exp(-1.96 * scatter);
    mode->damping_interval[1] = mode->damping_ratio * exp(1.96 * scatter);

    const double window_hz = HANN_WIDTH * record.sample_rate_hz / (double)spectrum->segment;
    if (width_hz < RESOLVED_WIDTHS * window_hz)
        SMI_FLAG(mode, SM_FLAG_SHORT_RECORD,
                 "the window alone is %.2g Hz wide and the peak %.2g Hz, so the damping may be far "
                 "too high; use mle",
                 window_hz, width_hz);
}

sm_status smi_half_power(const sm_record *record, const sm_search *search, sm_modes **out,
                         sm_error *error)
{
    SMI_TRY(sm_fdd(record, search, NULL, out, error));
    sm_modes *modes = *out;
    for (size_t i = 0; i < modes->count; i++)
        if (!(modes->items[i].flags & SM_FLAG_NO_PEAK))
            find_damping(&modes->singular, sm_record_describe(record), &modes->items[i]);
    return SM_OK;
}
