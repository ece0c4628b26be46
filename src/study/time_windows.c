#include "study/time_windows.h"

#include "core/base.h"
#include "core/record.h"
#include "study/store.h"

#include <math.h>

size_t smi_window_start(smi_windows windows, size_t window)
{
    return (size_t)round((double)(window - 1) * windows.step);
}

sm_status smi_cut_windows(const sm_record *record, double length_s, double step_s, smi_windows *out,
                          sm_error *error)
{
    const double length = round(length_s * record->sample_rate_hz);
    const double step = step_s * record->sample_rate_hz;
    if (length > (double)record->samples)
        return SMI_FAIL(error, SM_EDATA, "the record's %g s are less than one window of %g s",
                        smi_record_duration_s(record), length_s);
    if (length < 2.0 || step < 1.0)
        return SMI_FAIL(error, SM_EDATA,
                        "at %g Hz a window needs %g s or more, and a step half of that",
                        record->sample_rate_hz, 2.0 / record->sample_rate_hz);
    /* Starts are rounded to a sample, so the last may lie just under half a sample past this. */
    const double count = floor(((double)record->samples - length + 0.499) / step) + 1.0;
    if (count > SMI_MOST_CASES)
        return SMI_FAIL(error, SM_EDATA, "that makes %.0f windows, past the limit of %d", count,
                        SMI_MOST_CASES);
    *out = (smi_windows){(size_t)count, (size_t)length, count > 1.0 ? step : 0.0, 0};
    out->left = record->samples - smi_window_start(*out, out->count) - out->length;
    return SM_OK;
}
