/* The options of FDD: their defaults, and the length of segment that suits a record. */
#include "oma/fdd.h"

#include "core/record.h"

#include <stdlib.h>

#define FEWEST_PARTS 4
/*
 * Peaks nearer than this to each other, in units of 1 / segment, or twice this to 0 Hz, call for
 * the longer segment: the filter that parts them would take up most of the shorter one's lags.
 */
#define CROWDED 12.0

sm_fdd_options sm_fdd_defaults(void)
{
    return (sm_fdd_options){.overlap = 0.75, .window = SM_WINDOW_HANN};
}

sm_fdd_options sm_fdd_published_defaults(void)
{
    return (sm_fdd_options){.overlap = 0.5, .window = SM_WINDOW_HAMMING, .symmetric = true};
}

size_t smi_fdd_first_segment(const smi_decomposition *fdd)
{
    const sm_record *record = fdd->record;
    if (!fdd->search.as_published)
        return smi_segment_for(record, SMI_USUAL_PARTS);
    /* Unpadded, it may be twice as long as the longest default in the same memory. */
    const size_t longest = 2 * smi_segment_for(record, 1);
    size_t segment = 8;
    while (segment * SMI_USUAL_PARTS < record->samples && 2 * segment <= longest)
        segment *= 2;
    return segment;
}

size_t smi_fdd_longer_segment(const smi_decomposition *fdd, sm_status status)
{
    const double reach_hz = CROWDED * fdd->record->sample_rate_hz / (double)fdd->options.segment;
    const size_t longer = smi_segment_for(fdd->record, FEWEST_PARTS);
    bool crowded = status != SM_OK;
    for (size_t i = 0; !crowded && i < fdd->peaks.count; i++) {
        const smi_peak peak = fdd->peaks.items[i];
        const sm_band around = {peak.frequency_hz - reach_hz, peak.frequency_hz + reach_hz};
        smi_peaks near = {0};
        crowded = smi_find_peaks(smi_first_singular_value(fdd), around, &near, NULL) != SM_OK ||
                  near.count > 1 || !peak.clear || peak.frequency_hz < 2.0 * reach_hz;
        free(near.items);
    }
    return crowded && fdd->spectra && longer > fdd->options.segment ? longer : 0;
}
