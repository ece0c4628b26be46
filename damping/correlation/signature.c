/*
 * The fast form of smi_sum_stretches_plainly() in rdt.c. The sum is the correlation of the train of
 * triggers with the signal. It adds up over blocks, whose transforms stay in the processor's cache.
 */
#include "damping/correlation/rdt.h"

#include "core/base.h"
#include "signal/fft.h"

#include <stdlib.h>
#include <string.h>

#define LAGS_PER_TRANSFORM 3 /* at least */
#define SHORTEST_TRANSFORM 1024

sm_status smi_sum_stretches_by_fft(const sm_record *source, sm_signal signal, smi_trigger trigger,
                                   sm_series *sums, size_t *count, sm_error *error)
{
    const size_t lags = sums->count;
    size_t length = SHORTEST_TRANSFORM;
    while (length < LAGS_PER_TRANSFORM * lags)
        length *= 2;
    length = smi_min(length, smi_fft_fast_length(signal.count));
    smi_fft *train = smi_fft_borrow(source, length);
    smi_fft *motion = smi_fft_borrow(source, length);
    double complex *products = smi_alloc(length / 2 + 1, sizeof *products);
    const bool ready = train && motion && products;
    for (size_t first = 1; ready && first + lags < signal.count; first += length - lags) {
        const size_t block = smi_min(length - lags, signal.count - lags - first);
        *count += smi_mark_triggers(signal.values + first, block, trigger, train->time);
        smi_fft_forward(train, block + 1);
        memcpy(motion->time, signal.values + first, (block + lags) * sizeof *motion->time);
        smi_fft_forward(motion, block + lags);
        for (size_t k = 0; k < motion->lines; k++)
            products[k] += motion->spectrum[k] * conj(train->spectrum[k]);
    }
    if (ready) {
        memcpy(motion->spectrum, products, motion->lines * sizeof *products);
        smi_fft_inverse(motion);
        for (size_t k = 0; k < lags; k++)
            sums->values[k] = motion->time[k] / (double)length;
    }
    smi_fft_give_back(source, motion);
    smi_fft_give_back(source, train);
    free(products);
    return ready ? SM_OK : SMI_NO_MEMORY(error);
}
