/*
 * Planning a long transform costs more than running it. While a record has a cache, transforms that
 * are given back wait there for the next who needs that length. Safe for threads.
 */
#ifndef SMI_FFT_CACHE_H
#define SMI_FFT_CACHE_H

#include "signal/fft.h"

/** As smi_fft_new(). The record may be NULL. */
smi_fft *smi_fft_borrow(const sm_record *record, size_t length);

/** As smi_fft_free(). */
void smi_fft_give_back(const sm_record *record, smi_fft *fft);

#endif
