/* Between clock times and a record's own axis of seconds. */
#ifndef SMI_WALL_CLOCK_H
#define SMI_WALL_CLOCK_H

#include "io/reader.h"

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

#endif
