#include "signal/spectrogram.h"

#include "core/base.h"
#include "core/record.h"
#include "numeric/fit.h"
#include "signal/periodogram.h"
#include "signal/window.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COLUMNS 240
#define ROWS 256
#define FEWEST_SEGMENTS 16 /* end to end in the record */
#define SHORTEST_SEGMENT 16
#define DEEPEST 1e-12 /* of the highest power */

/* Where columns are longer than half a segment each takes several, so that no blow is missed. */
static void fill(const sm_record *record, smi_taper taper, smi_fft *fft, double *power,
                 smi_spectrogram *out)
{
    const size_t last = record->samples - fft->length;
    const size_t each = 2 * last / (COLUMNS * fft->length) + 1;
    const double hop = (double)last / (double)(COLUMNS * each - 1);
    for (size_t column = 0; column < COLUMNS; column++) {
        memset(power, 0, fft->lines * sizeof *power);
        for (size_t i = column * each; i < (column + 1) * each; i++)
            for (size_t c = 0; c < record->channel_count; c++)
                smi_add_periodogram(record, c, smi_index(hop * (double)i, last), taper, fft, power);
        for (size_t k = 0; k < out->rows; k++)
            out->level_db[k * COLUMNS + column] = power[k];
    }
    out->step_s = hop * (double)each / record->sample_rate_hz;
    out->first_s = record->start_s +
                   0.5 * ((double)fft->length + hop * (double)(each - 1)) / record->sample_rate_hz;
}

sm_status smi_spectrogram_of(const sm_record *record, double high_hz, smi_spectrogram *out,
                             sm_error *error)
{
    const size_t wanted =
        smi_index(ROWS * record->sample_rate_hz / high_hz, record->samples / FEWEST_SEGMENTS);
    const size_t segment = smi_fft_fast_length(smi_max(wanted, SHORTEST_SEGMENT));
    *out =
        (smi_spectrogram){.columns = COLUMNS, .step_hz = record->sample_rate_hz / (double)segment};
    out->rows = smi_index(high_hz / out->step_hz + 1.0, segment / 2) + 1;
    const size_t cells = COLUMNS * out->rows;
    out->level_db = smi_alloc(cells, sizeof *out->level_db);
    double *scratch = smi_alloc(smi_max(2 * segment, cells), sizeof *scratch);
    smi_fft *fft = smi_fft_new(segment);
    const sm_status status = out->level_db && scratch && fft ? SM_OK : SMI_NO_MEMORY(error);
    if (status == SM_OK) {
        smi_window_fill(SM_WINDOW_HANN, false, segment, scratch);
        fill(record, (smi_taper){scratch, segment, SM_DETREND_MEAN}, fft, scratch + segment, out);
        const double highest = gsl_stats_max(out->level_db, 1, cells);
        for (size_t i = 0; i < cells; i++)
            out->level_db[i] = 10.0 * log10(fmax(out->level_db[i] / highest, DEEPEST));
        out->quiet_db =
            smi_quantile(memcpy(scratch, out->level_db, cells * sizeof *scratch), cells, 0.25);
    }
    smi_fft_free(fft);
    free(scratch);
    return status;
}
