/* Spectra and their singular values in a record's cache, so that its methods make them once. */
#include "oma/fdd.h"

#include "core/base.h"
#include "core/cache.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    sm_spectra *spectra;
    sm_singular_values singular;
} entry;

static void release(void *value)
{
    entry *own = value;
    sm_spectra_free(own->spectra);
    free(own->singular.values);
    free(own);
}

static const char *name_of(const smi_decomposition *fdd, char name[SMI_CACHE_NAME_SIZE])
{
    snprintf(name, SMI_CACHE_NAME_SIZE, "fdd %zu %d %a %d %d", fdd->options.segment,
             fdd->search.as_published, fdd->options.overlap, (int)fdd->options.window,
             fdd->options.symmetric);
    return name;
}

/* The result owns its singular values, so it gets a copy. */
static bool copy(const sm_singular_values *from, sm_singular_values *to)
{
    const size_t size = from->count * from->lines * sizeof *from->values;
    *to = *from;
    to->values = smi_alloc(size, 1);
    return to->values && memcpy(to->values, from->values, size);
}

bool smi_fdd_from_cache(smi_decomposition *fdd)
{
    char name[SMI_CACHE_NAME_SIZE];
    const entry *kept = smi_cache_find(fdd->record, name_of(fdd, name));
    fdd->lent = kept && copy(&kept->singular, &fdd->modes->singular);
    fdd->spectra = fdd->lent ? kept->spectra : NULL;
    return fdd->lent;
}

void smi_fdd_to_cache(smi_decomposition *fdd)
{
    char name[SMI_CACHE_NAME_SIZE];
    entry *kept = fdd->record->cache ? smi_alloc(1, sizeof *kept) : NULL;
    fdd->lent = kept && copy(&fdd->modes->singular, &kept->singular) &&
                smi_cache_put(fdd->record, name_of(fdd, name), kept, release);
    if (fdd->lent)
        kept->spectra = fdd->spectra;
    else if (kept)
        release(kept);
}
