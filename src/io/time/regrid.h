/* From rows with jitter, lost samples or channels stamped apart, to evenly spaced samples. */
#ifndef SMI_REGRID_H
#define SMI_REGRID_H

#include "io/reader.h"
#include "io/time/timestamps.h"

#define SMI_PLACES_NAMED 5

/** The samples that one channel has in some rows. */
typedef struct {
    size_t count;
    size_t *row;
    size_t *place;
    double *time_s;
    double *value;
} smi_track;

/** What was filled in a channel. */
typedef struct {
    size_t samples;
    size_t holes;
    double after_s[SMI_PLACES_NAMED];
} smi_losses;

typedef struct {
    smi_table *table;
    const double *time_s; /**< One for each row. */
    smi_track track;
    smi_pace *paces;    /**< One for each channel, for the caller to fill. */
    smi_losses *losses; /**< Likewise. */
    double rate_hz;     /**< Of the result; for the caller to set. */
    double start_s;
    double *values; /**< The result, row after row. */
    size_t rows;
    size_t capacity;
    double jitter_s[2]; /**< The shortest and the longest step, if jitter was resampled. */
    size_t skewed;      /**< A channel that was resampled to the first one's times; or 0. */
} smi_regrid;

/** Follow with smi_regrid_clear() whatever the status. */
sm_status smi_regrid_start(smi_regrid *own, smi_table *table, const double *time_s,
                           sm_error *error);
void smi_regrid_clear(smi_regrid *own);

/** Puts a channel's samples in the rows from `first` to before `stop` in the track. */
sm_status smi_regrid_load(smi_regrid *own, size_t channel, size_t first, size_t stop,
                          sm_error *error);

/** Numbers and fits the two or more stamps in the track. */
smi_stamp_fit smi_regrid_fit(smi_regrid *own, size_t channel);

/** Adds to the result what all channels cover in these rows, where time only runs forward. */
sm_status smi_regrid_rows(smi_regrid *own, size_t first, size_t stop, sm_error *error);

/** Says what was done, and puts the result in the table, whose rows are then no longer lines. */
sm_status smi_regrid_finish(smi_regrid *own, sm_error *error);

#endif
