/* Between clock times and a record's own axis of seconds. */
#include "io/time/time.h"

#include "core/base.h"
#include "core/text/clock.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define YEAR_9999_S 2.5e11

bool sm_record_clock(const sm_record *record, double time_s, char out[SM_CLOCK_SIZE])
{
    const smi_wall_clock *clock = &record->clock;
    const double microseconds = round(1e6 * (clock->rest_s + time_s));
    const double seconds = floor(microseconds / 1e6);
    struct tm parts;
    *out = '\0';
    if (!clock->known || !(fabs(seconds) < YEAR_9999_S) || !(fabs(clock->whole_s) < YEAR_9999_S) ||
        !gmtime_r(&(time_t){(time_t)(clock->whole_s + seconds)}, &parts))
        return false;
    size_t size = clock->dated ? strftime(out, SM_CLOCK_SIZE, "%Y-%m-%dT%H:%M:%S", &parts)
                               : strftime(out, SM_CLOCK_SIZE, "%H:%M:%S", &parts);
    size += (size_t)snprintf(out + size, SM_CLOCK_SIZE - size, ".%06zu",
                             smi_index(microseconds - 1e6 * seconds, 999999));
    while (out[size - 1] == '0')
        size--;
    size -= out[size - 1] == '.';
    out[size] = '\0';
    const long minutes = labs(clock->zone_s) / 60;
    if (clock->zoned && minutes == 0)
        snprintf(out + size, SM_CLOCK_SIZE - size, "Z");
    else if (clock->zoned)
        snprintf(out + size, SM_CLOCK_SIZE - size, "%c%02ld:%02ld", clock->zone_s < 0 ? '-' : '+',
                 minutes / 60, minutes % 60);
    return true;
}

const char *smi_describe_span(const sm_record *record, double first_s, double last_s, char *out,
                              size_t size)
{
    char first[SM_CLOCK_SIZE];
    char last[SM_CLOCK_SIZE];
    if (sm_record_clock(record, first_s, first) && sm_record_clock(record, last_s, last))
        snprintf(out, size, "from %.9g to %.9g s (%s to %s)", first_s, last_s, first, last);
    else
        snprintf(out, size, "from %.9g to %.9g s", first_s, last_s);
    return out;
}

static sm_status read_bound(const char *option, const char *text, sm_date_order order,
                            smi_wall_clock *out, sm_error *error)
{
    smi_clock_time time;
    if (!smi_parse_moment(smi_text_of(text), &time))
        return SMI_FAIL(error, SM_EINVAL,
                        "%s: \"%.*s\" is not a time, such as 30, 40min, 07:05 or "
                        "2021-06-14T07:05:30",
                        option, SMI_SHOW(smi_text_of(text)));
    *out = smi_wall_clock_of(&time, order);
    if (time.dated && !out->dated)
        return SMI_FAIL(error, SM_EINVAL,
                        "%s: the date in \"%.*s\" is impossible or could be read in two ways; "
                        "write it as 2021-06-14",
                        option, SMI_SHOW(smi_text_of(text)));
    return SM_OK;
}

sm_status smi_check_clock_bounds(const sm_read_options *options, sm_error *error)
{
    smi_wall_clock bound;
    if (options->start_clock)
        SMI_TRY(read_bound("--start", options->start_clock, options->date_order, &bound, error));
    if (options->end_clock)
        SMI_TRY(read_bound("--end", options->end_clock, options->date_order, &bound, error));
    return SM_OK;
}

static sm_status check_comparable(const smi_table *table, const char *option, smi_wall_clock bound,
                                  sm_error *error)
{
    const smi_wall_clock *clock = &table->record->clock;
    if (!clock->known)
        return SMI_FAIL(error, SM_EDATA, "%s holds no clock times; give %s in seconds",
                        table->file_name, option);
    if (bound.dated && !clock->dated)
        return SMI_FAIL(error, SM_EDATA, "%s %s give %s as a time of day", table->file_name,
                        table->dates_ambiguous
                            ? "has dates that may be day-first or month-first; say which with "
                              "--date-order, or"
                            : "holds no dates;",
                        option);
    if (bound.zoned && !clock->zoned)
        return SMI_FAIL(error, SM_EDATA, "%s names no time zone; give %s without one",
                        table->file_name, option);
    if (!bound.zoned && clock->zoned && clock->zone_s == 0)
        smi_warn(&table->record->warnings,
                 "the file's clock is UTC, and so the stretch is; write a local time with its "
                 "zone, as 07:05+02:00");
    return SM_OK;
}

/*
 * A time of day is the one between first_s and last_s, or else the nearest to them.
 *
 * @param earliest Whether the first of several is meant.
 */
static sm_status resolve(const smi_table *table, const char *option, const char *text,
                         const double span_s[2], bool earliest, double *out_s, sm_error *error)
{
    const smi_wall_clock *clock = &table->record->clock;
    smi_wall_clock bound;
    SMI_TRY(read_bound(option, text, table->options->date_order, &bound, error));
    SMI_TRY(check_comparable(table, option, bound, error));
    double whole_s = bound.whole_s - clock->whole_s;
    whole_s += bound.zoned ? (double)(clock->zone_s - bound.zone_s) : 0.0;
    const double rest_s = bound.rest_s - clock->rest_s;
    if (!bound.dated) {
        whole_s += SMI_DAY_S * ceil((span_s[0] - whole_s - rest_s) / SMI_DAY_S);
        const double time_s = whole_s + rest_s;
        if (!earliest && time_s + SMI_DAY_S <= span_s[1])
            return SMI_FAIL(error, SM_EDATA, "%s passes %s more than once; give %s with its date",
                            table->file_name, text, option);
        if (time_s - span_s[1] > span_s[0] - (time_s - SMI_DAY_S))
            whole_s -= SMI_DAY_S;
    }
    *out_s = whole_s + rest_s;
    return SM_OK;
}

sm_status smi_resolve_clock_bounds(const smi_table *table, double first_s, double last_s,
                                   sm_read_options *options, sm_error *error)
{
    double span_s[2] = {first_s, last_s};
    if (options->start_clock)
        SMI_TRY(resolve(table, "--start", options->start_clock, span_s, false, &options->start_s,
                        error));
    const bool started = options->start_s >= first_s && options->start_s < last_s;
    if (started)
        span_s[0] = options->start_s + 1e-3;
    if (options->end_clock)
        SMI_TRY(
            resolve(table, "--end", options->end_clock, span_s, started, &options->end_s, error));
    if (options->end_s <= options->start_s)
        return SMI_FAIL(error, SM_EDATA,
                        "%s: the end, at %.9g s, must come after the start, at %.9g s",
                        table->file_name, options->end_s, options->start_s);
    return SM_OK;
}
