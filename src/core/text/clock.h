/* Dates and times of day, as loggers and people write them. */
#ifndef SMI_CLOCK_H
#define SMI_CLOCK_H

#include "core/record.h"
#include "core/text/text.h"

#include <staymodal/io.h>

#include <limits.h>

#define SMI_DAY_S 86400L
#define SMI_NO_DAY LONG_MIN

/** A bare number between these is taken for Unix seconds. */
#define SMI_UNIX_1990_S 6.3e8
#define SMI_UNIX_2100_S 4.1e9

typedef struct {
    /** Days from 1970 in each sm_date_order, or SMI_NO_DAY; for SM_DATES_AUTO, if it is plain. */
    long day[SM_DATES_YEAR_FIRST + 1];
    bool dated;
    bool hourless; /**< Only minutes and seconds, as Excel saves a time with decimals. */
    bool zoned;
    long zone_s; /**< Ahead of UTC. */
    long second; /**< Of the day, as it was written. */
    double fraction_s;
    smi_text decimals; /**< The digits that gave the fraction, in the text that was read. */
} smi_clock_time;

/** Reads 2021-06-14T07:05:00.5+02:00, 14.06.2021 07:05:00, 07:05:00, 05:00.5,
 * 20210614T070500 and Unix nanoseconds. */
bool smi_parse_clock(smi_text text, smi_clock_time *out);

/** The same for a time that a person gives, where 07:05 and a date alone will do. */
bool smi_parse_moment(smi_text text, smi_clock_time *out);

/** Gives a time the date that the text holds, if it holds nothing else. */
bool smi_add_date(smi_text text, smi_clock_time *time);

/** Follows a column of clock times. Start from zeros and the order, which may get settled. */
typedef struct {
    sm_date_order order;
    bool started;
    smi_clock_time first;
    smi_clock_time last;
    double elapsed_s; /**< Whole seconds. */
} smi_clock;

/** Seconds from the column's first time to this, its next. False for an impossible date. */
bool smi_clock_advance(smi_clock *clock, const smi_clock_time *time, double *out_s);

/** Whether the two would go on alike, if they started from the same time. */
bool smi_clocks_agree(const smi_clock *one, const smi_clock *other);

/** The time in that order of dates. It has no date if the date could be either of two. */
smi_wall_clock smi_wall_clock_of(const smi_clock_time *time, sm_date_order order);

#endif
