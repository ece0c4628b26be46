#include "numeric/pairing.h"

#include "core/base.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double cost;
    size_t place; /* left × rights + right */
} pair;

static int by_cost(const void *one, const void *other)
{
    const pair *a = one;
    const pair *b = other;
    return smi_compare_then(a->cost, b->cost, smi_compare((double)a->place, (double)b->place));
}

sm_status smi_pair_off(smi_pairing pairing, void *context, sm_error *error)
{
    bool *taken = smi_alloc(pairing.lefts + pairing.rights, sizeof *taken);
    pair *pairs = NULL;
    size_t capacity = 0;
    size_t count = 0;
    bool room = taken != NULL;
    for (size_t place = 0; room && place < pairing.lefts * pairing.rights; place++) {
        const double cost = pairing.cost(context, place / pairing.rights, place % pairing.rights);
        if (!isfinite(cost))
            continue;
        pair *grown = smi_grow(pairs, &capacity, count + 1, sizeof *pairs);
        room = grown != NULL;
        if (room)
            (pairs = grown)[count++] = (pair){cost, place};
    }
    smi_sort(pairs, count, sizeof *pairs, by_cost);
    for (size_t i = 0; room && i < count; i++) {
        const size_t left = pairs[i].place / pairing.rights;
        const size_t right = pairs[i].place % pairing.rights;
        if (taken[left] || taken[pairing.lefts + right])
            continue;
        taken[left] = taken[pairing.lefts + right] = true;
        pairing.take(context, left, right);
    }
    free(pairs);
    free(taken);
    return room ? SM_OK : SMI_NO_MEMORY(error);
}
