#include "signal/envelope.h"

#include "core/base.h"
#include "numeric/fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void smi_envelope_clear(sm_envelope *envelope)
{
    free(envelope->time_s);
    free(envelope->amplitude);
    *envelope = (sm_envelope){0};
}

static void add_peak(sm_envelope *envelope, sm_signal signal, size_t at, double radians_per_sample)
{
    const double *y = signal.values + at;
    const double quadrature = copysign(0.5, y[0]) * (y[1] - y[-1]) / sin(radians_per_sample);
    const double shift = atan2(quadrature, fabs(y[0])) / radians_per_sample;
    envelope->time_s[envelope->count] =
        signal.start_s + ((double)at + fmax(-0.5, fmin(0.5, shift))) / signal.sample_rate_hz;
    envelope->amplitude[envelope->count++] = hypot(y[0], quadrature);
}

sm_status smi_envelope_find(sm_signal signal, double frequency_hz, sm_envelope *out,
                            sm_error *error)
{
    const double *y = signal.values;
    size_t half_cycles = 1;
    for (size_t i = 1; i < signal.count; i++)
        half_cycles += (y[i] < 0.0) != (y[i - 1] < 0.0);
    sm_envelope envelope = {0, smi_alloc(half_cycles, sizeof(double)),
                            smi_alloc(half_cycles, sizeof(double))};
    if (!envelope.time_s || !envelope.amplitude) {
        smi_envelope_clear(&envelope);
        return SMI_NO_MEMORY(error);
    }

    const double radians_per_sample = SMI_TWO_PI * frequency_hz / signal.sample_rate_hz;
    size_t largest = 0;
    for (size_t i = 1; i <= signal.count; i++) {
        if (i < signal.count && (y[i] < 0.0) == (y[largest] < 0.0)) {
            largest = fabs(y[i]) > fabs(y[largest]) ? i : largest;
            continue;
        }
        if (largest > 0 && largest + 1 < signal.count && y[largest] != 0.0)
            add_peak(&envelope, signal, largest, radians_per_sample);
        largest = i;
    }
    *out = envelope;
    return SM_OK;
}

/* The number of peaks before a time. */
static size_t count_before(sm_envelope envelope, double time_s)
{
    size_t low = 0;
    size_t high = envelope.count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (envelope.time_s[middle] < time_s)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

sm_envelope smi_envelope_between(sm_envelope envelope, double start_s, double end_s)
{
    const size_t first = count_before(envelope, start_s);
    const size_t stop = smi_max(first, count_before(envelope, nextafter(end_s, HUGE_VAL)));
    return (sm_envelope){stop - first, envelope.time_s + first, envelope.amplitude + first};
}

void smi_envelope_keep(sm_envelope *envelope, double start_s, double end_s)
{
    const sm_envelope kept = smi_envelope_between(*envelope, start_s, end_s);
    memmove(envelope->time_s, kept.time_s, kept.count * sizeof(double));
    memmove(envelope->amplitude, kept.amplitude, kept.count * sizeof(double));
    envelope->count = kept.count;
}

sm_status smi_envelope_frequency(sm_envelope envelope, double *out_hz, sm_error *error)
{
    double *work = smi_alloc(envelope.count, 2 * sizeof *work);
    SMI_NEED(work, error);
    double *cycles = work;
    double *weight = work + envelope.count;
    for (size_t i = 0; i < envelope.count; i++) {
        cycles[i] = 0.5 * (double)i;
        weight[i] = envelope.amplitude[i] * envelope.amplitude[i];
    }
    *out_hz = smi_fit_line(envelope.time_s, cycles, weight, envelope.count).slope;
    free(work);
    return SM_OK;
}

double smi_envelope_rms(sm_envelope envelope)
{
    double squares = 0.0;
    for (size_t i = 0; i < envelope.count; i++)
        squares += envelope.amplitude[i] * envelope.amplitude[i];
    return sqrt(squares / (double)envelope.count);
}

double smi_envelope_max(sm_envelope envelope)
{
    double largest = 0.0;
    for (size_t i = 0; i < envelope.count; i++)
        largest = fmax(largest, envelope.amplitude[i]);
    return largest;
}
