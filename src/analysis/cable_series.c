/* Which of a record's modes are its cable's. */
#include <staymodal/analyze.h>

#include "analysis/symptoms.h"
#include "core/base.h"
#include "oma/modes.h"

#include <math.h>

/* Twins are nearer to each other than this share of the way to the next order. */
#define TWIN_SPACINGS 0.25

static bool can_follow(const sm_mode_series *series, const sm_mode *mode)
{
    return !(mode->flags & SM_FLAG_NO_PEAK) && series->count < SM_CABLE_MODES &&
           (series->count == 0 || mode->frequency_hz > series->frequency_hz[series->count - 1]);
}

/* The modes of one order, by rising frequency. */
typedef struct {
    const sm_mode *first;
    const sm_mode *last;
} twins;

static twins twins_of(const sm_modes *modes, const size_t *orders, size_t order)
{
    twins out = {NULL, NULL};
    for (size_t i = 0; i < modes->count; i++)
        if (orders[i] == order)
            out = (twins){out.first ? out.first : &modes->items[i], &modes->items[i]};
    return out;
}

/* Whether the upper twin follows `lead`: by its direction, or else by the side of `lead`. */
static bool follows(twins own, const sm_mode *lead, bool lead_is_upper, size_t channels)
{
    if (!own.first->shape || !own.last->shape || !lead->shape ||
        sm_shape_mac(own.first->shape, own.last->shape, channels) > SMI_ALIKE_MAC)
        return lead_is_upper;
    return sm_shape_mac(own.last->shape, lead->shape, channels) >
           sm_shape_mac(own.first->shape, lead->shape, channels);
}

/*
 * A mix of sway and heave would bend the series, and pass for stiffness. The lowest twins, which
 * sag parts most, keep the one that fitted better; the others follow it. True if there are any.
 */
static bool keep_one_plane(const sm_modes *modes, const size_t *orders, sm_mode_series *series)
{
    sm_mode_series kept = {0};
    const sm_mode *lead = NULL;
    bool lead_is_upper = false;
    for (size_t i = 0, k = 0; i < modes->count && kept.count < SM_CABLE_MODES; i++) {
        const sm_mode *mode = &modes->items[i];
        if (orders[i] > 0) {
            const twins own = twins_of(modes, orders, orders[i]);
            while (k + 1 < series->count && series->order[k] < orders[i])
                k++;
            if (!lead && own.first != own.last) {
                lead_is_upper = series->frequency_hz[k] > own.first->frequency_hz;
                lead = lead_is_upper ? own.last : own.first;
            }
            const bool upper = lead && follows(own, lead, lead_is_upper, modes->channels);
            if (mode != (upper ? own.last : own.first))
                continue;
        }
        if (can_follow(&kept, mode))
            kept.frequency_hz[kept.count++] = mode->frequency_hz;
    }
    if (lead)
        *series = kept;
    return lead != NULL;
}

static void number_modes(const sm_modes *modes, const sm_mode_series *series, size_t *orders)
{
    for (size_t i = 0; i < modes->count; i++)
        orders[i] = 0;
    for (size_t k = 0; k < series->count; k++) {
        if (series->order[k] == 0)
            continue;
        const double reach = fmin(SMI_TWIN_REACH, TWIN_SPACINGS / (double)series->order[k]);
        for (size_t i = 0; i < modes->count; i++)
            if (!(modes->items[i].flags & SM_FLAG_NO_PEAK) &&
                fabs(modes->items[i].frequency_hz / series->frequency_hz[k] - 1.0) < reach)
                orders[i] = series->order[k];
    }
}

sm_status sm_cable_series(const sm_modes *modes, const sm_cable *cable,
                          const sm_model_options *options, sm_mode_series *series, size_t *orders,
                          double *rival_hz, sm_error *error)
{
    *series = (sm_mode_series){0};
    number_modes(modes, series, orders);
    for (size_t i = 0; i < modes->count; i++)
        if (can_follow(series, &modes->items[i]))
            series->frequency_hz[series->count++] = modes->items[i].frequency_hz;
    if (series->count == 0)
        return SMI_FAIL(error, SM_EDATA, "there is no mode");
    SMI_TRY(sm_assign_orders(cable, options, series, rival_hz, error));
    number_modes(modes, series, orders);
    if (keep_one_plane(modes, orders, series)) {
        SMI_TRY(sm_assign_orders(cable, options, series, rival_hz, error));
        number_modes(modes, series, orders);
    }
    return SM_OK;
}
