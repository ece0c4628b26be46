/* From a time column to evenly spaced samples: the steps, in their order. */
#ifndef SMI_TIME_H
#define SMI_TIME_H

#include "io/read.h"
#include "io/time/timestamps.h"

/** Gives no stamps, and warns, if the column's unit is not known. */
sm_status smi_read_stamps(smi_table *table, size_t column, smi_stamps *out, sm_error *error);

/**
 * Drops, from the table and its stamps, rows with the stamp and all the values of an earlier one.
 * Sorts in those that a few others have overtaken.
 */
sm_status smi_drop_repeats(smi_table *table, double *time_s, sm_error *error);

/** Refuses, with SM_EINVAL, a start or end by the clock that cannot be read. */
sm_status smi_check_clock_bounds(const sm_read_options *options, sm_error *error);

/**
 * Turns the options' start and end by the clock into start_s and end_s.
 *
 * @param first_s, last_s What the record spans.
 */
sm_status smi_resolve_clock_bounds(const smi_table *table, double first_s, double last_s,
                                   sm_read_options *options, sm_error *error);

/** Says "from 0 to 20 s", and the same by the clock if the record has one. Returns `out`. */
const char *smi_describe_span(const sm_record *record, double first_s, double last_s, char *out,
                              size_t size);

/**
 * Cuts the table's record to the stretch that its options ask for, makes that evenly sampled, and
 * sets its rate: the caller's, or else that of the stamps, or else the header's.
 *
 * @param stamps May be changed.
 */
sm_status smi_set_time_axis(smi_table *table, smi_stamps stamps, sm_error *error);

/** The pace of the first channel, whose rows may alternate with those of another logger. */
sm_status smi_find_own_pace(const smi_table *table, const double *time_s, smi_pace *out,
                            sm_error *error);

/**
 * Makes the table's record evenly sampled, and sets its rate and start. Long gaps and steps back in
 * time are dealt with as the table's options say.
 *
 * @param time_s  One for each row; finite.
 * @param rate_hz 0 takes it from the stamps.
 */
sm_status smi_mend_record(smi_table *table, const double *time_s, double rate_hz, sm_error *error);

#endif
