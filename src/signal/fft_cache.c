/*
 * Planning a long transform costs more than running it. While a record has a cache, transforms that
 * are given back wait there for the next who needs that length. Safe for threads.
 */
#include "signal/fft.h"

#include "core/base.h"
#include "core/cache.h"

#include <stdlib.h>

#define MOST_SPARES 16
#define MOST_SAMPLES ((size_t)1 << 21) /* of all spares together: about 50 MB with their plans */

typedef struct {
    smi_fft *items[MOST_SPARES]; /* the latest last */
    size_t count;
    size_t samples;
} spares;

static smi_fft *take(spares *kept, size_t index)
{
    smi_fft *fft = kept->items[index];
    kept->count--;
    kept->samples -= fft->length;
    for (size_t i = index; i < kept->count; i++)
        kept->items[i] = kept->items[i + 1];
    return fft;
}

static void release(void *value)
{
    spares *kept = value;
    while (kept->count > 0)
        smi_fft_free(take(kept, 0));
    free(kept);
}

static spares *spares_of(const sm_record *record)
{
    spares *kept = record ? smi_cache_find(record, __func__) : NULL;
    if (kept || !record)
        return kept;
    kept = smi_alloc(1, sizeof *kept);
    if (kept && smi_cache_put(record, __func__, kept, release))
        return kept;
    free(kept);
    return NULL;
}

smi_fft *smi_fft_borrow(const sm_record *record, size_t length)
{
    smi_fft *fft = NULL;
#pragma omp critical(smi_spares)
    {
        spares *kept = spares_of(record);
        for (size_t i = 0; kept && !fft && i < kept->count; i++)
            if (kept->items[i]->length == length)
                fft = take(kept, i);
    }
    return fft ? fft : smi_fft_new(length);
}

void smi_fft_give_back(const sm_record *record, smi_fft *fft)
{
#pragma omp critical(smi_spares)
    {
        spares *kept = fft && fft->length <= MOST_SAMPLES ? spares_of(record) : NULL;
        if (kept) {
            while (kept->count == MOST_SPARES || kept->samples + fft->length > MOST_SAMPLES)
                smi_fft_free(take(kept, 0));
            kept->items[kept->count++] = fft;
            kept->samples += fft->length;
            fft = NULL;
        }
    }
    smi_fft_free(fft);
}
