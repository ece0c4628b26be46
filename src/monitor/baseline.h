/*
 * A quantity against its baseline. Records that follow each other share their errors, and the
 * daily cycle is never modelled in full, so the evidence is counted in blocks: days, as a rule.
 */
#ifndef SMI_BASELINE_H
#define SMI_BASELINE_H

#include <staymodal/error.h>

#define SMI_LEAST_BLOCKS 5 /* in a baseline */

typedef struct {
    double time_s;   /**< Rising. */
    double value;    /**< Finite. */
    double cause;    /**< Such as the temperature; finite, and constant if there is none. */
    size_t visit;    /**< The caller's own. */
    double residual; /**< Out: the value less what the baseline expects. */
    double limit;    /**< Out: chance passes it, up or down, once in SMI_SINGLE_ODDS records. */
} smi_reading;

#define SMI_SINGLE_ODDS 1000.0

typedef struct {
    double start_s; /**< The blocks are counted from here. */
    double end_s;
    double block_s;
} smi_period;

typedef struct {
    size_t first; /**< Reading. */
    size_t count;
    bool in_baseline;
    double value; /**< The means; of the values, without the stray ones. */
    double cause;
    double residual;
    double deviation; /**< The standard one of the residual, if nothing has changed. */
} smi_time_block;

/** value = level + slope × (block's cause - centre) + quick_slope × (cause - block's cause). */
typedef struct {
    smi_time_block *blocks; /**< For free(). */
    size_t block_count;
    size_t readings; /**< In the baseline. */
    double level;
    double centre;
    double slope;
    double slope_std; /**< NaN if the cause is constant. */
    double quick_slope;
    double freedom;       /**< 0 if the baseline is too short; nothing else is then set. */
    double block_scatter; /**< Standard deviations: of a block, and of a reading. */
    double scatter;
    double persistence; /**< The correlation of one reading's residual with the next. */
    bool has_step;      /**< The baseline itself changes abruptly. */
} smi_baseline;

/**
 * The first quarter of the times, but a week or seven records if that is no more than half.
 *
 * @param times_s Rising; one or more.
 * @param stated  Its start and end; NaN leaves either to the rule.
 */
sm_status smi_choose_period(const double *times_s, size_t count, const double stated[2],
                            smi_period *out, sm_error *error);

/** Fits the baseline, and sets the readings' residuals and limits. */
sm_status smi_fit_baseline(smi_reading *readings, size_t count, smi_period period,
                           smi_baseline *out, sm_error *error);

typedef struct {
    size_t first; /**< Reading. */
    size_t stop;  /**< The first that is back, or at another level; the count if there is none. */
    size_t first_interval[2]; /**< 95 %. */
    double size;              /**< From the baseline. */
    double size_interval[2];
} smi_departure;

typedef struct {
    smi_departure *items; /**< For free(). */
    size_t count;
    double detectable; /**< What a block at the baseline's usual cause must pass. */
} smi_departures;

/**
 * Finds where two blocks in a row, or more, lie to one side of the baseline.
 *
 * @param false_alarms The most that the chance of finding any may be, if nothing has changed.
 * @param least_size   Smaller ones are let pass, however sure.
 */
sm_status smi_find_departures(const smi_reading *readings, size_t count,
                              const smi_baseline *baseline, double false_alarms, double least_size,
                              smi_departures *out, sm_error *error);

/** Whether a reading lies in one of them. */
bool smi_is_lasting(const smi_departures *departures, size_t reading);

#endif
