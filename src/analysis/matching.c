/* Which of the methods' modes are the same mode. */
#include "analysis/steps.h"

#include "core/base.h"
#include "numeric/pairing.h"

#include <math.h>

/* Of the frequency: a drifting peak is that wide, and a pull moves a mode that far. */
#define NEAR 0.01
#define NEAR_WIDTHS 2.0 /* half-power half-widths on top of that */
#define MOST_DAMPING 0.03

size_t smi_row_leader(const sm_mode *const *row)
{
    size_t run = 0;
    while (!row[run])
        run++;
    return run;
}

/* In units of the distance that still counts as near. */
static double distance(const sm_mode *a, const sm_mode *b)
{
    const double damping = fmin(fmax(fmax(a->damping_ratio, b->damping_ratio), 0.0), MOST_DAMPING);
    return fabs(a->frequency_hz / b->frequency_hz - 1.0) / (NEAR + NEAR_WIDTHS * damping);
}

bool smi_modes_near(const sm_mode *a, const sm_mode *b)
{
    return distance(a, b) < 1.0;
}

double smi_modes_likeness(const sm_mode *a, const sm_mode *b, size_t channels)
{
    return a->shape && b->shape ? sm_shape_mac(a->shape, b->shape, channels) : 1.0;
}

static bool is_placed(const smi_matches *matches, size_t run, const sm_mode *mode)
{
    for (size_t row = 0; row < matches->rows; row++)
        if (smi_match_row(matches, row)[run] == mode)
            return true;
    return false;
}

typedef struct {
    const smi_matches *matches;
    const sm_modes *modes;
    size_t run;
} placing;

static double cost_of(const void *context, size_t row, size_t index)
{
    const placing *own = context;
    const sm_mode **cells = smi_match_row(own->matches, row);
    const sm_mode *leader = cells[smi_row_leader(cells)];
    const sm_mode *mode = &own->modes->items[index];
    return smi_modes_near(leader, mode) ? distance(leader, mode) + 1.0 -
                                              smi_modes_likeness(leader, mode, own->modes->channels)
                                        : HUGE_VAL;
}

static void place(void *context, size_t row, size_t index)
{
    const placing *own = context;
    smi_match_row(own->matches, row)[own->run] = &own->modes->items[index];
}

sm_status smi_match_modes(const sm_method_run *runs, size_t count, smi_matches *out,
                          sm_error *error)
{
    size_t most = 0;
    for (size_t run = 0; run < count; run++)
        most += runs[run].modes ? runs[run].modes->count : 0;
    *out = (smi_matches){smi_alloc(most * count, sizeof(const sm_mode *)), 0, count};
    SMI_NEED(out->cells, error);
    for (size_t run = 0; run < count; run++) {
        const sm_modes *modes = runs[run].modes;
        SMI_TRY(smi_pair_off((smi_pairing){out->rows, modes ? modes->count : 0, cost_of, place},
                             &(placing){out, modes, run}, error));
        for (size_t i = 0; modes && i < modes->count; i++)
            if (!is_placed(out, run, &modes->items[i]))
                smi_match_row(out, out->rows++)[run] = &modes->items[i];
    }
    return SM_OK;
}
