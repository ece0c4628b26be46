/* Which parts of a record are free decays, and which is ambient. */
#include "analysis/steps.h"

#include "core/base.h"

#include <gsl/gsl_math.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#define BLOCKS 64
#define FEWEST_BLOCKS 16
#define SHORTEST_BLOCK 8 /* samples */
#define BEFORE_BLOW 0.2  /* of the top level */
/* Of all changes of a falling level. Ambient wandering goes up as much as down. */
#define MOST_RISES 0.04
#define SHORTEST_QUIET 0.2 /* of the record: less is the tail of a decay, or the wait for it */
/* So many decays are a broadband load themselves, and beat a quiet stretch of under a third. */
#define MANY_DECAYS 3

/* The root mean square of all channels in equal blocks of a stretch. */
static void measure(const sm_record *record, smi_stretch stretch, size_t blocks, double *level)
{
    const size_t length = stretch.count / blocks;
    for (size_t b = 0; b < blocks; b++) {
        double squares = 0.0;
        for (size_t c = 0; c < record->channel_count; c++)
            squares += gsl_pow_2(
                smi_stretch_statistics(record, c, stretch.first + b * length, length).std);
        level[b] = sqrt(squares);
    }
}

/* In blocks long enough to hide the beats between modes, if short ones do not. */
static bool keeps_falling(const double *fine, size_t count)
{
    for (size_t joined = 1; joined == 1 || count / joined >= FEWEST_BLOCKS; joined *= 2) {
        double rises = 0.0;
        double changes = 0.0;
        double before = NAN;
        for (size_t b = 0; b + joined <= count; b += joined) {
            const double level = gsl_stats_mean(fine + b, 1, joined);
            rises += level > before ? level - before : 0.0;
            changes += b > 0 ? fabs(level - before) : 0.0;
            before = level;
        }
        if (rises < MOST_RISES * changes)
            return true;
    }
    return false;
}

/* The sample after the loudest of a few parts of a block. */
static size_t after_blow(const sm_record *record, smi_stretch block)
{
    double level[SHORTEST_BLOCK];
    measure(record, block, SHORTEST_BLOCK, level);
    return block.first +
           (gsl_stats_max_index(level, 1, SHORTEST_BLOCK) + 1) * (block.count / SHORTEST_BLOCK);
}

/* A record with no onset may be one decay: from its start, or from a blow too short to be one. */
static smi_stretch lone_decay(const sm_record *record)
{
    const size_t length = record->samples / BLOCKS;
    if (length < SHORTEST_BLOCK)
        return (smi_stretch){0, 0};
    double level[BLOCKS];
    measure(record, (smi_stretch){0, record->samples}, BLOCKS, level);
    /* Where the fall is slow, beats between the modes may put the top well after the start. */
    if (keeps_falling(level, BLOCKS) &&
        gsl_stats_min(level, 1, 2) >= BEFORE_BLOW * gsl_stats_max(level, 1, BLOCKS))
        return (smi_stretch){0, record->samples};
    const size_t top = gsl_stats_max_index(level, 1, BLOCKS);
    if (top + FEWEST_BLOCKS > BLOCKS || !keeps_falling(level + top, BLOCKS - top))
        return (smi_stretch){0, 0};
    const double top_level = level[top];
    const bool blow = top > 0 && gsl_stats_min(level, 1, top) < BEFORE_BLOW * top_level;
    if (!blow && top > BLOCKS / FEWEST_BLOCKS)
        return (smi_stretch){0, 0};
    const size_t first = blow ? after_blow(record, (smi_stretch){top * length, length}) : 0;
    return (smi_stretch){first, record->samples - first};
}

/* A gap before a decay ends in the pull or the blow, where its level climbs. */
static smi_stretch without_climb(const sm_record *record, smi_stretch gap)
{
    const size_t length = gap.count / BLOCKS;
    if (length < SHORTEST_BLOCK)
        return (smi_stretch){0, 0};
    double level[BLOCKS];
    measure(record, gap, BLOCKS, level);
    const double usual = gsl_stats_max(level, 1, BLOCKS / 2);
    size_t blocks = BLOCKS;
    while (level[blocks - 1] > usual)
        blocks--;
    return (smi_stretch){gap.first, (blocks - 1) * length};
}

static smi_stretch longest_quiet(const sm_record *record, smi_stretches decays)
{
    smi_stretch longest = {0, 0};
    size_t first = 0;
    for (size_t d = 0; d <= decays.count; d++) {
        const size_t stop = d < decays.count ? decays.items[d].first : record->samples;
        smi_stretch gap = {first, stop > first ? stop - first : 0};
        if (d < decays.count && gap.count > longest.count)
            gap = without_climb(record, gap);
        /* Weak modes may ring on after a decay, and must not fill what follows it. */
        const bool tail = d > 0 && gap.count < decays.items[d - 1].count;
        longest = gap.count > longest.count && !tail ? gap : longest;
        first = d < decays.count ? stop + decays.items[d].count : stop;
    }
    return longest;
}

sm_status smi_divide_record(const sm_record *record, const sm_search *search, smi_division *out,
                            sm_error *error)
{
    const smi_stretch whole = {0, record->samples};
    *out = (smi_division){.searched = whole, .ambient = whole};
    SMI_TRY(smi_find_decays(record, search, &out->decays, error));
    if (out->decays.count == 0) {
        out->searched = lone_decay(record);
        if (out->searched.count == 0)
            return SM_OK;
        free(out->decays.items);
        out->decays.items = smi_alloc(1, sizeof *out->decays.items);
        SMI_NEED(out->decays.items, error);
        out->decays.items[out->decays.count++] = out->searched;
    }
    const smi_stretch quiet = longest_quiet(record, out->decays);
    if (out->decays.count < MANY_DECAYS || 3 * quiet.count >= record->samples)
        out->ambient = (double)quiet.count >= SHORTEST_QUIET * (double)record->samples
                           ? quiet
                           : (smi_stretch){0, 0};
    return SM_OK;
}
