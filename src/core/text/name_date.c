#include "core/text/name_date.h"

#include "core/text/clock.h"

#include <stdio.h>
#include <string.h>

/* Takes so many digits, and one of the marks if it stands before them. -1 if they are not there. */
static int take(const char **at, const char *marks, int digits)
{
    const char *next = *at + (**at && strchr(marks, **at));
    int value = 0;
    for (int i = 0; i < digits; i++, next++) {
        if (!smi_is_digit(*next))
            return -1;
        value = 10 * value + (*next - '0');
    }
    *at = next;
    return value;
}

/* Hours, minutes and seconds as far as they go. What is no time of day, such as 001, gives 0. */
static long take_time(const char **at)
{
    static const char *const marks[] = {"T_- ./", "-_:.hH/", "-_:.m"};
    static const int limits[] = {24, 60, 60};
    static const long lengths_s[] = {3600, 60, 1};
    const char *next = *at;
    long second = 0;
    for (size_t part = 0; part < 3; part++) {
        const char *trial = next;
        const int value = take(&trial, marks[part], 2);
        if (value < 0 || value >= limits[part])
            return smi_is_digit(*next) ? 0 : second;
        second += value * lengths_s[part];
        *at = next = trial;
    }
    return second;
}

static smi_wall_clock date_at(const char *at)
{
    const int year = take(&at, "", 4);
    const int month = take(&at, "-_./", 2);
    const int day = take(&at, "-_./", 2);
    char text[48];
    snprintf(text, sizeof text, "%d-%d-%d", year, month, day);
    smi_clock_time time;
    if (year < 1990 || year > 2099 || month < 1 || day < 1 ||
        !smi_parse_moment(smi_text_of(text), &time) || time.day[SM_DATES_AUTO] == SMI_NO_DAY)
        return (smi_wall_clock){0};
    const char *const date_end = at;
    time.second = take_time(&at);
    if (at == date_end && smi_is_digit(*at))
        return (smi_wall_clock){0};
    const smi_text rest = smi_text_of(at + (*at == '_' || *at == '-'));
    time.zoned = (*at == 'Z' && !smi_is_letter(at[1])) || smi_text_starts(rest, "UTC");
    const int hours = *at == '+' ? take(&at, "+", 2) : -1;
    if (hours >= 0 && hours <= 14) {
        const int minutes = take(&at, ":", 2);
        time.zoned = true;
        time.zone_s = 3600L * hours + 60L * (minutes > 0 ? minutes : 0);
    }
    return smi_wall_clock_of(&time, SM_DATES_AUTO);
}

smi_wall_clock smi_date_in_name(const char *path)
{
    smi_wall_clock last = {0};
    for (const char *at = path; *at; at++) {
        if (!smi_is_digit(*at) || (at > path && smi_is_digit(at[-1])))
            continue;
        const smi_wall_clock own = date_at(at);
        last = own.known ? own : last;
    }
    return last;
}
