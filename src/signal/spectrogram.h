/* A record's spectrum as it changes, at the size of a picture. */
#ifndef SMI_SPECTROGRAM_H
#define SMI_SPECTROGRAM_H

#include <staymodal/record.h>

/** Row k lies at k × step_hz, and column j at first_s + j × step_s. */
typedef struct {
    double *level_db; /**< [row × columns + column], below the highest; for free(). */
    size_t columns;
    size_t rows;
    double first_s;
    double step_s;
    double step_hz;
    double quiet_db; /**< The level that a quarter of the cells lie under. */
} smi_spectrogram;

/** Of all channels' power together, up to `high_hz`. The record needs 64 samples or more. */
sm_status smi_spectrogram_of(const sm_record *record, double high_hz, smi_spectrogram *out,
                             sm_error *error);

#endif
