/* What a record made by phone holds beside the structure's motion. */
#include <staymodal/analyze.h>

#include "core/base.h"
#include "core/record.h"
#include "core/text/text.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

#define AXES 3
#define BLOCK_S 1.0
#define SHORTEST_BLOCK 8 /* samples */
#define LONGEST 30       /* blocks: time to fix a phone to a cable */
#define CALM 3           /* blocks, so that a node of a beat is not taken for calm */
#define EDGE 2 /* blocks, within which the noise must begin, and within which it must stop */
#define OVER_CALM 4.0
#define SHORTEST_ALONE 3 /* blocks: a blow's decay that falls so fast is over sooner */

/* The number of loud blocks at one end. */
static size_t loud_blocks(const sm_record *record, size_t length, bool from_end)
{
    const size_t reach = smi_min(LONGEST, record->samples / length / 4);
    double level[LONGEST + CALM] = {0.0};
    for (size_t b = 0; reach >= CALM && b < reach + CALM; b++) {
        const size_t first = from_end ? record->samples - (b + 1) * length : b * length;
        for (size_t c = 0; c < record->channel_count; c++)
            level[b] = hypot(level[b], smi_stretch_statistics(record, c, first, length).std);
    }
    for (size_t b = 1; b <= reach; b++) {
        const double loud = OVER_CALM * gsl_stats_max(level + b, 1, CALM);
        const size_t edge = smi_min(b, EDGE);
        if (gsl_stats_max(level, 1, edge) > loud)
            return gsl_stats_max(level + b - edge, 1, edge) > loud ? b : 0;
    }
    return 0;
}

static sm_status leave_out_handling(sm_record *record, sm_error *error)
{
    const size_t length = smi_index(round(BLOCK_S * record->sample_rate_hz), record->samples);
    if (length < SHORTEST_BLOCK)
        return SM_OK;
    const size_t loud[] = {loud_blocks(record, length, false), loud_blocks(record, length, true)};
    size_t cut[2] = {0, 0};
    /* One block more, for what is left of the last knock. */
    for (size_t end = 0; end < 2; end++)
        if (loud[end] >= (loud[1 - end] > 0 ? 1 : SHORTEST_ALONE))
            cut[end] = (loud[end] + 1) * length;
    const size_t kept = record->samples - cut[0] - cut[1];
    const double start_s = smi_record_time_s(record, cut[0]);
    const double end_s = start_s + (double)kept / record->sample_rate_hz;
    if (cut[0] > 0 && cut[1] > 0) {
        smi_warn(&record->warnings,
                 "both ends are loud, as when a phone is handled, so only %.1f to %.1f s "
                 "is used; --start and --end choose otherwise",
                 start_s, end_s);
        return sm_record_crop(record, cut[0], kept, error);
    }
    /* One loud end may be the test itself. */
    const char *side = cut[0] > 0 ? "start" : "end";
    if (kept < record->samples)
        smi_warn(&record->warnings,
                 "the record's %s is loud; if the sensor was handled then, give --%s %.1f", side,
                 side, cut[0] > 0 ? start_s : end_s);
    return SM_OK;
}

/* The size of a vector is not linear in the motion: without gravity it doubles each frequency. */
static sm_status leave_out_magnitude(sm_record *record, sm_error *error)
{
    static const size_t axes[AXES] = {0, 1, 2};
    if (record->channel_count != AXES + 1 ||
        !smi_text_is(smi_text_of(record->channels[AXES].name), "absolute acceleration"))
        return SM_OK;
    smi_warn(&record->warnings,
             "channel \"%s\" is no direction, and is left out; --channels chooses others",
             record->channels[AXES].name);
    return sm_record_select(record, axes, AXES, error);
}

sm_status sm_record_clean(sm_record *record, sm_error *error)
{
    if (!record->settled.channels)
        SMI_TRY(leave_out_magnitude(record, error));
    if (!record->settled.stretch)
        SMI_TRY(leave_out_handling(record, error));
    record->settled.channels = record->settled.stretch = true;
    return SM_OK;
}
