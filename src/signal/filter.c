/* The band filter applied to a whole record. */
#include <staymodal/filter.h>

#include "core/base.h"
#include "core/units.h"
#include "signal/band.h"

#include <math.h>

/* Fewer cycles of the band's top than this, and the result is all end effect. */
#define FEWEST_CYCLES 3.0

sm_filter_options sm_filter_defaults(void)
{
    return (sm_filter_options){.high_hz = NAN, .to = SM_OTHER_QUANTITY};
}

static sm_status check_band(const sm_record *record, const smi_passband *band, sm_error *error)
{
    SMI_TRY(
        smi_check_nyquist("the band's lower edge", band->low_hz, record->sample_rate_hz, error));
    if (!(band->low_hz >= 0.0 && band->high_hz > band->low_hz))
        return SMI_FAIL(error, SM_EINVAL,
                        "the band from %g to %g Hz must rise, and start at 0 Hz or above",
                        band->low_hz, band->high_hz);
    if (!(band->taper_hz >= 0.0) || (band->low_hz > 0.0 && band->taper_hz > band->low_hz))
        return SMI_FAIL(error, SM_EINVAL,
                        "the taper must be between 0 and the band's lower edge, %g Hz",
                        band->low_hz);
    SMI_TRY(
        smi_check_nyquist("the band's upper edge", band->high_hz, record->sample_rate_hz, error));
    const double cycles = band->high_hz * smi_record_duration_s(record);
    if (cycles < FEWEST_CYCLES)
        return SMI_FAIL(error, SM_EDATA,
                        "too few cycles: the record holds %.2g of %g Hz and the filter needs %g; "
                        "use a longer stretch",
                        cycles, band->high_hz, FEWEST_CYCLES);
    return SM_OK;
}

static sm_status filter_channel(const sm_record *record, size_t channel, smi_passband band,
                                sm_quantity to, sm_record *result, sm_error *error)
{
    const smi_channel *source = &record->channels[channel];
    SMI_TRY(smi_record_conversion(record, channel, to, &band.conversion, error));
    if (band.conversion.order < 0 && band.low_hz == 0.0)
        return SMI_FAIL(error, SM_EINVAL,
                        "integrating to %s would blow up the lowest frequencies; give a band that "
                        "starts above 0 Hz, such as --band 0.5:",
                        smi_motion_names[to]);
    const bool converted = to != SM_OTHER_QUANTITY;
    SMI_TRY(sm_record_label(result, channel, source->name,
                            converted ? smi_si_unit(to) : source->unit, error));
    result->channels[channel].quantity = converted ? to : source->quantity;

    sm_series series = {smi_record_values(result, channel), record->samples, record->sample_rate_hz,
                        record->start_s};
    sm_record_read(record, channel, 0, series.count, series.values);
    return smi_band_filter(record, &series, &band, error);
}

sm_status sm_filter(const sm_record *record, const sm_filter_options *options, sm_record **out,
                    sm_error *error)
{
    const smi_passband band = {
        .shape = SMI_PASSBAND_FLAT,
        .low_hz = options->low_hz,
        .high_hz = isnan(options->high_hz) ? 0.5 * record->sample_rate_hz : options->high_hz,
        .taper_hz = options->taper_hz,
    };
    SMI_TRY(check_band(record, &band, error));
    SMI_TRY(smi_record_check_varies(record, error));

    sm_record *result = NULL;
    SMI_TRY(smi_record_new(record->samples, record->channel_count, record->sample_rate_hz, &result,
                           error));
    result->start_s = record->start_s;
    result->synthetic = record->synthetic;
    sm_status status = SM_OK;
    for (size_t c = 0; status == SM_OK && c < record->channel_count; c++)
        status = filter_channel(record, c, band, options->to, result, error);
    if (status == SM_OK)
        *out = result;
    else
        sm_record_free(result);
    return status;
}
