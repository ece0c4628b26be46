/* A campaign's records. */
#include "monitor/campaign.h"

#include "core/base.h"

#include <math.h>
#include <stdlib.h>

void smi_visit_empty(smi_visit *visit)
{
    for (size_t s = 0; s < visit->count; s++)
        free(visit->sightings[s].shape);
    visit->count = 0;
}

void smi_campaign_clear(smi_campaign *campaign)
{
    for (size_t v = 0; v < campaign->count; v++) {
        smi_visit_empty(&campaign->visits[v]);
        free(campaign->visits[v].sightings);
    }
    free(campaign->visits);
    free(campaign->tracks);
    *campaign = (smi_campaign){0};
}

smi_visit *smi_campaign_add(smi_campaign *campaign, size_t sightings)
{
    smi_visit *visits =
        smi_grow(campaign->visits, &campaign->capacity, campaign->count + 1, sizeof *visits);
    if (!visits)
        return NULL;
    campaign->visits = visits;
    smi_sighting *room = smi_alloc(sightings, sizeof *room);
    if (!room)
        return NULL;
    visits[campaign->count] =
        (smi_visit){campaign->count, NAN, NAN, NAN, NAN, NAN, NAN, .sightings = room};
    return &visits[campaign->count++];
}

static int by_time(const void *one, const void *other)
{
    const smi_visit *a = one;
    const smi_visit *b = other;
    const double first = isnan(a->time_s) ? HUGE_VAL : a->time_s;
    const double second = isnan(b->time_s) ? HUGE_VAL : b->time_s;
    return smi_compare_then(first, second, smi_compare((double)a->number, (double)b->number));
}

void smi_campaign_sort(smi_campaign *campaign)
{
    smi_sort(campaign->visits, campaign->count, sizeof *campaign->visits, by_time);
}

const smi_sighting *smi_sighting_of(const smi_visit *visit, size_t track)
{
    for (size_t s = 0; s < visit->count; s++)
        if (visit->sightings[s].track == track)
            return &visit->sightings[s];
    return NULL;
}
