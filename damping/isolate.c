#include "damping/isolate.h"

#include "core/base.h"

#include <math.h>

smi_passband smi_mode_passband(const sm_record *record, const sm_mode *mode, bool as_published)
{
    smi_passband band = smi_passband_around(as_published ? SMI_PASSBAND_FLAT : SMI_PASSBAND_BELL,
                                            mode->frequency_hz, mode->half_width_hz);
    if (record->channels[mode->channel].quantity != SM_OTHER_QUANTITY)
        smi_record_conversion(record, mode->channel, SM_DISPLACEMENT, &band.conversion, NULL);
    return band;
}

sm_status smi_isolate(const sm_record *record, size_t channel, smi_stretch stretch,
                      const smi_passband *band, sm_series **out, sm_error *error)
{
    sm_series *motion = smi_record_series(record, channel, stretch.first, stretch.count);
    const sm_status status =
        motion ? smi_band_filter(record, motion, band, error) : SMI_NO_MEMORY(error);
    if (status == SM_OK)
        *out = motion;
    else
        sm_series_free(motion);
    return status;
}

sm_signal smi_series_between(const sm_series *series, double start_s, double end_s)
{
    const double rate_hz = series->sample_rate_hz;
    const size_t first = smi_index(ceil((start_s - series->start_s) * rate_hz), series->count);
    const size_t stop = smi_index((end_s - series->start_s) * rate_hz + 1.0, series->count);
    return (sm_signal){series->values + first, smi_max(stop, first) - first, rate_hz,
                       series->start_s + (double)first / rate_hz};
}
