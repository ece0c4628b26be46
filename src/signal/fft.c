#include "signal/fft.h"

#include "core/base.h"

#include <fftw3.h>
#include <limits.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* FFTW's planner is shared by the process; only execution is safe for threads. */
static pthread_mutex_t planner = PTHREAD_MUTEX_INITIALIZER;

smi_fft *smi_fft_new(size_t length)
{
    smi_fft *fft = length <= INT_MAX ? smi_alloc(1, sizeof *fft) : NULL;
    if (!fft)
        return NULL;
    fft->length = length;
    fft->lines = length / 2 + 1;
    fft->time = smi_alloc_aligned(length, sizeof *fft->time);
    fft->spectrum = smi_alloc_aligned(fft->lines, sizeof *fft->spectrum);
    if (!fft->time || !fft->spectrum) {
        smi_fft_free(fft);
        return NULL;
    }
    return fft;
}

void smi_fft_free(smi_fft *fft)
{
    if (!fft)
        return;
    pthread_mutex_lock(&planner);
    if (fft->forward)
        fftw_destroy_plan(fft->forward);
    if (fft->inverse)
        fftw_destroy_plan(fft->inverse);
    pthread_mutex_unlock(&planner);
    free(fft->time);
    free(fft->spectrum);
    free(fft);
}

size_t smi_fft_bytes(size_t length)
{
    return 2 * length * sizeof(double);
}

/*
 * Plans are made on first use. FFTW_ESTIMATE leaves the arrays alone, and picks the same algorithm
 * in every run, so that results repeat to the last digit.
 */
void smi_fft_forward(smi_fft *fft, size_t count)
{
    if (!fft->forward) {
        pthread_mutex_lock(&planner);
        fft->forward =
            fftw_plan_dft_r2c_1d((int)fft->length, fft->time, fft->spectrum, FFTW_ESTIMATE);
        pthread_mutex_unlock(&planner);
    }
    memset(fft->time + count, 0, (fft->length - count) * sizeof *fft->time);
    fftw_execute(fft->forward);
}

void smi_fft_inverse(smi_fft *fft)
{
    if (!fft->inverse) {
        pthread_mutex_lock(&planner);
        fft->inverse =
            fftw_plan_dft_c2r_1d((int)fft->length, fft->spectrum, fft->time, FFTW_ESTIMATE);
        pthread_mutex_unlock(&planner);
    }
    fftw_execute(fft->inverse);
}

size_t smi_fft_fast_length(size_t least)
{
    size_t best = 2;
    while (best < least)
        best *= 2;
    for (size_t fives = 2; fives < best; fives *= 5)
        for (size_t threes = fives; threes < best; threes *= 3) {
            size_t length = threes;
            while (length < least)
                length *= 2;
            best = smi_min(best, length);
        }
    return best;
}
