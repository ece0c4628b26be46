#include "analysis/handling.h"

#include "core/base.h"
#include "core/record.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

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

smi_handling smi_find_handling(const sm_record *record)
{
    const size_t length = smi_index(round(BLOCK_S * record->sample_rate_hz), record->samples);
    smi_handling found = {{0, 0}};
    if (length < SHORTEST_BLOCK)
        return found;
    const size_t loud[] = {loud_blocks(record, length, false), loud_blocks(record, length, true)};
    /* One block more, for what is left of the last knock. */
    for (size_t end = 0; end < 2; end++)
        if (loud[end] >= (loud[1 - end] > 0 ? 1 : SHORTEST_ALONE))
            found.samples[end] = (loud[end] + 1) * length;
    return found;
}
