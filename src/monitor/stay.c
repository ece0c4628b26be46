/* What a campaign's tracks say of the stay: its modes, their common shift and its tension. */
#include "monitor/campaign.h"

#include "core/base.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#define POLISHES 3
#define TRIAL_SHIFT (-0.03) /* at which the model's exponent is taken: a loss of about 6 % */

static double median(double *values, size_t count)
{
    return count > 0 ? gsl_stats_median(values, 1, count) : NAN;
}

static void find_references(smi_campaign *campaign, double *work)
{
    for (size_t t = 0; t < campaign->track_count; t++) {
        smi_track *track = &campaign->tracks[t];
        size_t count = 0;
        for (size_t v = 0; v < campaign->count; v++) {
            const smi_visit *visit = &campaign->visits[v];
            const smi_sighting *own = smi_sighting_of(visit, t);
            if (own)
                work[count++] = own->frequency_hz * (track->of_stay ? exp(-visit->shift) : 1.0);
        }
        track->frequency_hz = median(work, count);
    }
}

/* The median over the modes, so that one wrong frequency does not move it. */
static void find_shifts(smi_campaign *campaign, double *work)
{
    for (size_t v = 0; v < campaign->count; v++) {
        smi_visit *visit = &campaign->visits[v];
        size_t count = 0;
        for (size_t s = 0; s < visit->count; s++) {
            const smi_sighting *own = &visit->sightings[s];
            if (own->track != SMI_NO_TRACK && campaign->tracks[own->track].of_stay)
                work[count++] = log(own->frequency_hz / campaign->tracks[own->track].frequency_hz);
        }
        visit->shift = median(work, count);
    }
}

/* Tukey's median polish of the table of records by modes. The median record has a shift of 0. */
static void polish(smi_campaign *campaign, double *work)
{
    for (int round = 0; round < POLISHES; round++) {
        find_shifts(campaign, work);
        size_t count = 0;
        for (size_t v = 0; v < campaign->count; v++)
            if (!isnan(campaign->visits[v].shift))
                work[count++] = campaign->visits[v].shift;
        const double middle = median(work, count);
        for (size_t v = 0; v < campaign->count; v++)
            campaign->visits[v].shift -= middle;
        find_references(campaign, work);
    }
}

/* Without a series of two or more, all tracks count as the stay's. */
static sm_status assign_orders(smi_campaign *campaign, const sm_cable *cable,
                               const sm_model_options *model, sm_error *error)
{
    const size_t count = campaign->track_count;
    sm_cable any = sm_cable_defaults(); /* orders follow from the frequencies' ratios alone */
    any.length_m = 100.0;
    any.mass_kg_m = 50.0;
    sm_modes modes = {.items = smi_alloc(count, sizeof *modes.items), .count = count};
    size_t *orders = smi_alloc(count, sizeof *orders);
    sm_status status = modes.items && orders ? SM_OK : SM_ENOMEM;
    for (size_t t = 0; status == SM_OK && t < count; t++)
        modes.items[t].frequency_hz = campaign->tracks[t].frequency_hz;
    if (status == SM_OK)
        status = sm_cable_series(&modes, cable ? cable : &any, model, &campaign->series, orders,
                                 &campaign->rival_hz, NULL);
    size_t ordered = 0;
    for (size_t k = 0; status == SM_OK && k < campaign->series.count; k++)
        ordered += campaign->series.order[k] > 0;
    const bool found = ordered >= (cable ? 1U : 2U);
    if (!found)
        campaign->series.count = 0;
    for (size_t t = 0; t < count; t++) {
        campaign->tracks[t].order = found ? orders[t] : 0;
        campaign->tracks[t].of_stay = !found || orders[t] > 0;
    }
    free(modes.items);
    free(orders);
    return status == SM_ENOMEM ? SMI_NO_MEMORY(error) : SM_OK;
}

sm_status smi_find_stay(smi_campaign *campaign, const sm_cable *cable,
                        const sm_model_options *model, sm_error *error)
{
    double *work = smi_alloc(smi_max(campaign->count, campaign->track_count), sizeof *work);
    SMI_NEED(work, error);
    /* The second round has the references without the pull of the deck's modes. */
    sm_status status = SM_OK;
    for (int round = 0; status == SM_OK && round < 2; round++) {
        status = assign_orders(campaign, cable, model, error);
        polish(campaign, work);
    }
    if (status == SM_OK)
        status = assign_orders(campaign, cable, model, error);

    campaign->exponent = 2.0;
    size_t count = 0;
    for (size_t v = 0; v < campaign->count; v++) {
        const smi_visit *visit = &campaign->visits[v];
        const double tension_n = visit->own_tension_n * exp(-campaign->exponent * visit->shift);
        if (tension_n > 0.0)
            work[count++] = tension_n;
    }
    campaign->tension_n = median(work, count);
    free(work);
    return status;
}

sm_status smi_scale_tension(smi_campaign *campaign, const sm_cable *cable,
                            const sm_stay_options *options, sm_model_advice *advice,
                            sm_tension **out, sm_error *error)
{
    sm_tension_options chosen = options->tension;
    sm_mode_series lower = campaign->series;
    SMI_TRY(sm_tension_find(cable, &lower, &chosen, options->choose_model, advice, out, error));
    chosen.model.model = advice->model;
    for (size_t k = 0; k < lower.count; k++)
        lower.frequency_hz[k] *= exp(TRIAL_SHIFT);
    sm_tension *trial = NULL;
    const sm_status status = sm_tension_estimate(cable, &lower, &chosen, &trial, error);
    if (status == SM_OK) {
        campaign->tension_n = (*out)->cable.tension_n;
        campaign->exponent = log(trial->cable.tension_n / campaign->tension_n) / TRIAL_SHIFT;
    }
    sm_tension_free(status == SM_OK ? trial : *out);
    return status;
}
