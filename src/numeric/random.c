#include "numeric/random.h"

#include "core/base.h"

#include <stdint.h>

gsl_rng *smi_random_new(void)
{
    smi_gsl_ready();
    return gsl_rng_alloc(gsl_rng_mt19937);
}

void smi_random_start(gsl_rng *rng, unsigned long seed, smi_stream kind, size_t index)
{
    const uint64_t words[] = {seed, kind, index};
    uint64_t hash = 0;
    for (size_t i = 0; i < SMI_COUNT(words); i++) {
        hash = (hash + words[i] + 1) * UINT64_C(0x9e3779b97f4a7c15); /* 2^64 / golden ratio */
        hash ^= hash >> 29;
    }
    gsl_rng_set(rng, (unsigned long)(hash >> 32));
}
