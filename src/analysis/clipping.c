/*
 * Clipping in a record's channels.
 * A signal's values thin out towards its extremes. A clipped one has more samples at the extreme
 * itself than just inside it.
 */
#include "analysis/steps.h"

#include "core/base.h"
#include "core/record.h"
#include "oma/scan.h"

#include <math.h>
#include <stdlib.h>

#define BLOCK 2048
#define JUST_INSIDE 0.01 /* of the range */
#define FEWEST_CLIPPED 5
/* The top step of a coarsely rounded sine holds up to 1 / (√2 - 1) times the next one's samples. */
#define PILED_UP 3

typedef struct {
    double extreme; /* with the sign that makes it a maximum */
    double inside;
    double next; /* the highest value below the extreme */
    size_t at_extreme;
    size_t at_next;
    size_t just_inside;
} pile;

static void add(pile *own, double value)
{
    if (value >= own->extreme) {
        own->at_extreme++;
        return;
    }
    own->just_inside += value >= own->inside;
    if (value >= own->next) {
        own->at_next = value > own->next ? 1 : own->at_next + 1;
        own->next = value;
    }
}

static bool is_clipped(const pile *own)
{
    return own->at_extreme >= FEWEST_CLIPPED &&
           own->at_extreme > PILED_UP * smi_max(own->just_inside, own->at_next);
}

/* Once one end is clipped, the other needs less proof. */
static size_t piled_up(const pile *own)
{
    return own->at_extreme > smi_max(own->at_next, 1) && 2 * own->at_extreme > own->just_inside
               ? own->at_extreme
               : 0;
}

typedef struct {
    pile top;
    pile bottom;
} ends;

static ends ends_of(sm_statistics values)
{
    const double margin = JUST_INSIDE * (values.max - values.min);
    return (ends){{.extreme = values.max, .inside = values.max - margin, .next = -HUGE_VAL},
                  {.extreme = -values.min, .inside = -values.min - margin, .next = -HUGE_VAL}};
}

static void add_block(const sm_record *record, size_t channel, size_t first, ends *own)
{
    double block[BLOCK];
    const size_t count = smi_min(BLOCK, record->samples - first);
    sm_record_read(record, channel, first, count, block);
    /* Nearly every sample lies too far inside to count for either end. */
    const double high = fmin(own->top.inside, own->top.next);
    const double low = -fmin(own->bottom.inside, own->bottom.next);
    for (size_t i = 0; i < count; i++)
        if (block[i] >= high || block[i] <= low) {
            add(&own->top, block[i]);
            add(&own->bottom, -block[i]);
        }
}

static size_t clipped_at(const ends *own)
{
    const bool varies = own->top.extreme > -own->bottom.extreme;
    return varies && (is_clipped(&own->top) || is_clipped(&own->bottom))
               ? piled_up(&own->top) + piled_up(&own->bottom)
               : 0;
}

size_t smi_clipped_samples(const sm_record *record, size_t channel)
{
    ends own = ends_of(sm_record_statistics(record, channel));
    for (size_t first = 0; first < record->samples; first += BLOCK)
        add_block(record, channel, first, &own);
    return clipped_at(&own);
}

sm_status smi_note_clipping(const sm_record *record, size_t threads, size_t *clipped,
                            sm_warnings *warnings, sm_error *error)
{
    const size_t channels = record->channel_count;
    smi_channel_scan *scans = NULL;
    SMI_TRY(smi_scan_record(record, threads, &scans, error));
    ends *all = smi_alloc(channels, sizeof *all);
    for (size_t c = 0; all && c < channels; c++)
        all[c] = ends_of(scans[c].values);
    free(scans);
    SMI_NEED(all, error);
    for (size_t first = 0; first < record->samples; first += BLOCK)
        for (size_t c = 0; c < channels; c++)
            add_block(record, c, first, &all[c]);
    for (size_t c = 0; c < channels; c++) {
        clipped[c] = clipped_at(&all[c]);
        if (clipped[c] > 0)
            smi_warn(
                warnings,
                "channel \"%s\" is clipped: %zu samples (%.3g %%) lie at the ends of its range; "
                "leave it out with --channels, or the loud part with --start and --end",
                record->channels[c].name, clipped[c],
                100.0 * (double)clipped[c] / (double)record->samples);
    }
    free(all);
    return SM_OK;
}
