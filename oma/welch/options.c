/* The options of Welch's method: their defaults, and their checks against a record. */
#include "oma/welch/welch.h"

#include "core/base.h"
#include "core/record.h"

#define SHORTEST_SEGMENT 8
#define LARGEST_OVERLAP 0.95
/* Segment × channels² beyond which the default stops growing: about 64 MB of padded spectra. */
#define DEFAULT_BUDGET (1 << 23)
#define LONGEST_DEFAULT_SEGMENT (1 << 18)

sm_welch_options sm_welch_defaults(void)
{
    return (sm_welch_options){.overlap = 0.5,
                              .window = SM_WINDOW_HANN,
                              .detrend = SM_DETREND_MEAN,
                              .to = SM_OTHER_QUANTITY};
}

size_t smi_segment_for(const sm_record *record, size_t parts)
{
    return smi_segment_within(record, parts, DEFAULT_BUDGET);
}

size_t smi_segment_within(const sm_record *record, size_t parts, size_t budget)
{
    const size_t affordable = budget / record->channel_count / record->channel_count;
    size_t segment = smi_min(record->samples / parts, smi_min(affordable, LONGEST_DEFAULT_SEGMENT));
    while (segment > SHORTEST_SEGMENT && smi_fft_fast_length(segment) != segment)
        segment--;
    return smi_max(segment, SHORTEST_SEGMENT);
}

sm_status smi_resolve_welch(const sm_record *record, sm_welch_options *options, sm_error *error)
{
    if (options->segment == 0)
        options->segment = smi_segment_for(record, SMI_USUAL_PARTS);
    if (options->fft_length == 0)
        options->fft_length = options->segment;
    if (options->segment < SHORTEST_SEGMENT)
        return SMI_FAIL(error, SM_EINVAL, "a segment needs %d samples or more, not %zu",
                        SHORTEST_SEGMENT, options->segment);
    if (!(options->overlap >= 0.0 && options->overlap <= LARGEST_OVERLAP))
        return SMI_FAIL(error, SM_EINVAL, "the overlap is a fraction from 0 to %g, not %g",
                        LARGEST_OVERLAP, options->overlap);
    if (options->window > SM_WINDOW_RECTANGULAR || options->detrend > SM_DETREND_LINEAR ||
        options->to > SM_OTHER_QUANTITY)
        return SMI_FAIL(error, SM_EINVAL, "unknown window, detrending or quantity");
    if (options->segment > record->samples)
        return SMI_FAIL(error, SM_EDATA,
                        "a segment of %zu samples (%g s) is longer than the record's %zu (%g s); "
                        "use a smaller --segment, a coarser --resolution or a longer record",
                        options->segment, (double)options->segment / record->sample_rate_hz,
                        record->samples, smi_record_duration_s(record));
    if (options->fft_length < options->segment)
        return SMI_FAIL(error, SM_EINVAL, "the FFT length %zu is below the segment's %zu samples",
                        options->fft_length, options->segment);
    for (size_t c = 0; c < record->channel_count; c++) {
        smi_conversion unused;
        SMI_TRY(smi_record_conversion(record, c, options->to, &unused, error));
    }
    return smi_record_check_varies(record, error);
}
