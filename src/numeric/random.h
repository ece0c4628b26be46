/* Seeded random numbers. */
#ifndef SMI_RANDOM_H
#define SMI_RANDOM_H

#include <gsl/gsl_rng.h>

typedef enum {
    SMI_STREAM_MODE,
    SMI_STREAM_TONE,
    SMI_STREAM_NOISE,
    SMI_STREAM_FORCE
} smi_stream;

/** For gsl_rng_free(). NULL if memory runs out. */
gsl_rng *smi_random_new(void);

/** Starts the index'th stream of a kind. Each is independent of how many others there are. */
void smi_random_start(gsl_rng *rng, unsigned long seed, smi_stream kind, size_t index);

#endif
