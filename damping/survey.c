#include "damping/survey.h"

#include "core/base.h"
#include "core/cache.h"

#include <stdio.h>
#include <string.h>

static void release(void *spectra)
{
    sm_spectra_free(spectra);
}

static sm_status copy(const sm_spectra *from, sm_spectra **out, sm_error *error)
{
    sm_spectra *to = smi_spectra_new(from->lines, from->channels, false);
    SMI_NEED(to, error);
    double *density = to->density;
    *to = *from;
    to->density = memcpy(density, from->density, from->channels * from->lines * sizeof *density);
    *out = to;
    return SM_OK;
}

sm_status smi_survey_spectra(const sm_record *record, size_t segment, size_t threads,
                             sm_spectra **out, sm_error *error)
{
    char name[SMI_CACHE_NAME_SIZE];
    snprintf(name, sizeof name, "survey %zu", segment);
    const sm_spectra *known = smi_cache_find(record, name);
    if (known)
        return copy(known, out, error);
    sm_welch_options options = sm_welch_defaults();
    options.overlap = 0.75;
    options.segment = segment;
    options.threads = threads;
    SMI_TRY(sm_welch(record, &options, out, error));
    return smi_cache_put(record, name, *out, release) ? copy(*out, out, error) : SM_OK;
}
