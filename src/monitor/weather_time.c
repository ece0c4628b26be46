/* The times of a weather table's rows, in the ways that stations write them. */
#include "monitor/weather_columns.h"

#include "core/base.h"
#include "core/text/clock.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define NONE SMI_SHEET_COLUMNS
#define TEXT_SIZE 128
#define TIME_WORDS "time* date* unix* epoch dt t seconds hours days elapsed"
#define EXCEL_1970_DAYS 25569.0

enum {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    PARTS
};

typedef struct {
    size_t date; /* perhaps with the time of day */
    size_t time;
    size_t parts[PARTS]; /* or these */
} layout;

/* Besides what a clock shows, 20210614, 2021061407 and 202106140705. */
static bool parse_stamp(const char *cell, smi_clock_time *out)
{
    const size_t size = strlen(cell);
    char text[TEXT_SIZE];
    if (size >= 8 && size <= 12 && size % 2 == 0 && strspn(cell, "0123456789") == size) {
        snprintf(text, sizeof text, "%s%.*s", cell, (int)(14 - size), "000000");
        cell = text;
    }
    return smi_parse_clock(smi_text_of(cell), out) || smi_parse_moment(smi_text_of(cell), out);
}

static bool parse_row(const smi_sheet *sheet, const layout *own, size_t row, smi_clock_time *out)
{
    char text[TEXT_SIZE];
    if (own->date == NONE) {
        const char *parts[PARTS];
        for (size_t p = 0; p < PARTS; p++)
            parts[p] = own->parts[p] == NONE ? "0" : smi_sheet_text(sheet, row, own->parts[p]);
        snprintf(text, sizeof text, "%s-%s-%s %s:%s", parts[YEAR], parts[MONTH], parts[DAY],
                 parts[HOUR], parts[MINUTE]);
    } else if (own->time == NONE) {
        snprintf(text, sizeof text, "%s", smi_sheet_text(sheet, row, own->date));
    } else {
        snprintf(text, sizeof text, "%s %s", smi_sheet_text(sheet, row, own->date),
                 smi_sheet_text(sheet, row, own->time));
    }
    return parse_stamp(text, out) && out->dated;
}

static bool find_layout(smi_weather_table table, layout *out)
{
    static const char *const names[PARTS] = {"year yyyy yy", "month mo", "day dd", "hour hh hr",
                                             "minute min mn"};
    *out = (layout){NONE, NONE, {NONE, NONE, NONE, NONE, NONE}};
    for (size_t c = table.sheet->columns; c-- > 0;) {
        smi_clock_time time;
        const char *cell = smi_sheet_text(table.sheet, table.first, c);
        if (parse_stamp(cell, &time) && !smi_heading_has(table.sheet, c, "station* id sun*"))
            *(time.dated ? &out->date : &out->time) = c;
        for (size_t p = 0; p < PARTS; p++)
            if (!strchr(table.sheet->headings[c].name, '_') &&
                smi_heading_has(table.sheet, c, names[p]))
                out->parts[p] = c;
    }
    if (out->date != NONE && strchr(smi_sheet_text(table.sheet, table.first, out->date), ':'))
        out->time = NONE;
    return out->date != NONE ||
           (out->parts[YEAR] != NONE && out->parts[MONTH] != NONE && out->parts[DAY] != NONE);
}

static size_t column_of(const layout *own)
{
    return own->date != NONE ? own->date : own->parts[YEAR];
}

/* Of day first and month first, the one that is possible and makes the table run on. */
static sm_status settle_order(smi_weather_table table, const layout *own, sm_date_order *order,
                              sm_error *error)
{
    static const sm_date_order orders[] = {SM_DATES_DAY_FIRST, SM_DATES_MONTH_FIRST};
    double days[2] = {0.0, 0.0};
    double last[2] = {NAN, NAN};
    size_t unclear = 0;
    for (size_t row = table.first; row < table.sheet->rows; row++) {
        smi_clock_time time;
        if (!parse_row(table.sheet, own, row, &time))
            continue;
        unclear = unclear == 0 && time.day[SM_DATES_AUTO] == SMI_NO_DAY ? row + 1 : unclear;
        for (size_t k = 0; k < 2; k++) {
            const double day = (double)time.day[orders[k]];
            days[k] += time.day[orders[k]] == SMI_NO_DAY ? 1e9 : fmax(fabs(day - last[k]), 0.0);
            last[k] = time.day[orders[k]] == SMI_NO_DAY ? last[k] : day;
        }
    }
    if (unclear > 0 && days[0] == days[1] && days[0] < 1e9) {
        smi_set_error(error, SM_EDATA,
                      "the dates may be day-first or month-first; say which with --date-order");
        return smi_sheet_fail(table.sheet, unclear - 1, column_of(own), error);
    }
    *order = unclear > 0 ? orders[days[1] < days[0]] : SM_DATES_AUTO;
    return SM_OK;
}

static sm_status read_clocks(smi_weather_table table, const layout *own, sm_date_order order,
                             double *times_s, smi_weather *weather, sm_error *error)
{
    const size_t column = column_of(own);
    if (order == SM_DATES_AUTO)
        SMI_TRY(settle_order(table, own, &order, error));
    weather->dated = true;
    weather->zoned = smi_heading_has(table.sheet, column, "utc gmt") ||
                     (own->time != NONE && smi_heading_has(table.sheet, own->time, "utc gmt"));
    bool daily = true;
    long zone_s = 0;
    for (size_t row = table.first; row < table.sheet->rows; row++) {
        const char *cell = smi_sheet_text(table.sheet, row, column);
        smi_clock_time time;
        times_s[row] = NAN;
        if (!*cell || smi_sheet_is_summary(cell))
            continue;
        if (!parse_row(table.sheet, own, row, &time) || time.day[order] == SMI_NO_DAY) {
            smi_set_error(error, SM_EDATA,
                          "\"%.*s\" gives no date and time, such as 2021-06-14 07:05",
                          SMI_SHOW(smi_text_of(cell)));
            return smi_sheet_fail(table.sheet, row, column, error);
        }
        zone_s = time.zoned ? time.zone_s : zone_s;
        weather->zone_s = weather->zoned ? weather->zone_s : zone_s;
        weather->zoned = weather->zoned || time.zoned;
        daily = daily && time.second == 0;
        times_s[row] = smi_wall_clock_of(&time, order).whole_s + time.fraction_s - (double)zone_s;
    }
    /* A day's value belongs to its middle. */
    for (size_t row = table.first; daily && row < table.sheet->rows; row++)
        times_s[row] += 0.5 * (double)SMI_DAY_S;
    return SM_OK;
}

/* Unix seconds or milliseconds, a spreadsheet's days, or the records' own seconds. */
static sm_status read_numbers(smi_weather_table table, size_t column, double *times_s,
                              smi_weather *weather, sm_error *error)
{
    for (size_t row = table.first; row < table.sheet->rows; row++)
        SMI_TRY(smi_sheet_number(table.sheet, row, column, SMI_TIME, &times_s[row], error));
    const double first = times_s[table.first];
    const double day_s = (double)SMI_DAY_S;
    const double serial_s = (first - EXCEL_1970_DAYS) * day_s;
    const bool serial = serial_s > SMI_UNIX_1990_S && serial_s < SMI_UNIX_2100_S &&
                        !*table.sheet->headings[column].unit &&
                        !smi_heading_has(table.sheet, column, "s sec seconds elapsed");
    weather->zoned = first > SMI_UNIX_1990_S;
    weather->dated = weather->zoned || serial;
    for (size_t row = table.first; row < table.sheet->rows; row++)
        times_s[row] = serial                    ? round((times_s[row] - EXCEL_1970_DAYS) * day_s)
                       : first > SMI_UNIX_2100_S ? times_s[row] / 1e3
                                                 : times_s[row];
    return SM_OK;
}

sm_status smi_read_weather_times(smi_weather_table table, sm_date_order order, double *times_s,
                                 smi_weather *weather, sm_error *error)
{
    layout own;
    if (find_layout(table, &own))
        return read_clocks(table, &own, order, times_s, weather, error);
    for (size_t c = 0; own.time == NONE && c < table.sheet->columns; c++)
        if (smi_heading_has(table.sheet, c, TIME_WORDS))
            return read_numbers(table, c, times_s, weather, error);
    return SMI_FAIL(error, SM_EDATA,
                    "%s has no column of dates and times, such as 2021-06-14 07:05, and none of "
                    "seconds under the heading \"time\"",
                    table.sheet->name);
}
