#include "core/text/clock.h"

#include "core/base.h"

#include <stdlib.h>
#include <string.h>

#define UNIX_NANOSECOND_DIGITS 19 /* too many for a double */
#define DAYS_TO_1970 719469       /* in the count of day_number() */

/* Takes up to `most` digits off the text, and returns how many. */
static int take_digits(smi_text *text, int most, long *value)
{
    int count = 0;
    *value = 0;
    for (; count < most && text->begin < text->end && smi_is_digit(*text->begin); count++)
        *value = 10 * *value + (*text->begin++ - '0');
    return count;
}

static bool take_any(smi_text *text, const char *characters)
{
    for (; text->begin < text->end && *characters; characters++)
        if (*text->begin == *characters) {
            text->begin++;
            return true;
        }
    return false;
}

static bool take_word(smi_text *text, const char *word, size_t size)
{
    if (!smi_text_starts(*text, word))
        return false;
    *text = smi_text_trim((smi_text){text->begin + size, text->end});
    return true;
}

static void take_fraction(smi_text *text, smi_clock_time *out)
{
    const char *const begin = text->begin;
    double digits = 0.0;
    double scale = 1.0;
    for (; text->begin < text->end && smi_is_digit(*text->begin); text->begin++)
        if (scale < 1e15) {
            digits = 10.0 * digits + (*text->begin - '0');
            scale *= 10.0;
        }
    out->fraction_s = digits / scale;
    out->decimals = (smi_text){begin, text->begin};
}

/* Counts from March, so that a leap day ends its year. */
static long day_number(long year, long month, long day)
{
    static const long lengths[] = {31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    if (month < 1 || month > 12 || day < 1 || day > lengths[month - 1])
        return SMI_NO_DAY;
    year += year < 69 ? 2000 : year < 100 ? 1900 : 0; /* as strptime() has it */
    year -= month < 3;
    return 365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) % 12) + 2) / 5 +
           day - DAYS_TO_1970;
}

/* A month's English name, whole or cut short. */
static bool take_month(smi_text *text, long *month)
{
    static const char *const names[] = {"jan", "feb", "mar", "apr", "may", "jun",
                                        "jul", "aug", "sep", "oct", "nov", "dec"};
    if (text->begin == text->end || !smi_is_letter(*text->begin))
        return false;
    for (*month = 1; *month <= 12; ++*month)
        if (smi_text_starts(*text, names[*month - 1])) {
            while (text->begin < text->end && smi_is_letter(*text->begin))
                text->begin++;
            return true;
        }
    return false;
}

static bool take_date(smi_text *text, smi_clock_time *out)
{
    smi_text rest = *text;
    long part[3];
    const bool name_first = take_month(&rest, &part[1]);
    if (name_first && !take_any(&rest, " -"))
        return false;
    const int first_digits = take_digits(&rest, 4, &part[0]);
    const char *const mark = rest.begin;
    if (first_digits == 0 || !take_any(&rest, name_first ? " -," : "-/. "))
        return false;
    const bool named = name_first || take_month(&rest, &part[1]);
    if (name_first)
        take_any(&rest, " ");
    else if ((!named && (*mark == ' ' || !take_digits(&rest, 2, &part[1]))) ||
             !take_any(&rest, (const char[]){*mark, '\0'}))
        return false;
    if (!take_digits(&rest, 4, &part[2]))
        return false;

    long *day = out->day;
    const long plain = first_digits == 4 ? day_number(part[0], part[1], part[2])
                                         : day_number(part[2], part[1], part[0]);
    for (int order = SM_DATES_AUTO; order <= SM_DATES_YEAR_FIRST; order++)
        day[order] = plain;
    if (first_digits < 4 && !named) {
        const long other = day[SM_DATES_MONTH_FIRST] = day_number(part[2], part[0], part[1]);
        day[SM_DATES_YEAR_FIRST] = day_number(part[0], part[1], part[2]);
        /* Those who write dates with points put the day first. */
        if (plain == SMI_NO_DAY)
            day[SM_DATES_AUTO] = other;
        else if (other != SMI_NO_DAY && other != plain && *mark != '.')
            day[SM_DATES_AUTO] = SMI_NO_DAY;
    }
    out->dated = true;
    *text = rest;
    return true;
}

/* The names that stand for one zone only. */
static void take_zone_name(smi_text *text, smi_clock_time *out)
{
    static const struct {
        const char *name;
        long hours;
    } zones[] = {{"Z", 0},    {"UTC", 0},  {"GMT", 0},  {"CET", 1},  {"CEST", 2}, {"EET", 2},
                 {"EEST", 3}, {"EST", -5}, {"EDT", -4}, {"PST", -8}, {"PDT", -7}};
    for (size_t i = 0; !out->zoned && i < SMI_COUNT(zones); i++) {
        out->zoned = take_word(text, zones[i].name, strlen(zones[i].name));
        out->zone_s = out->zoned ? 3600 * zones[i].hours : 0;
    }
}

/* Takes AM or PM, and a zone. */
static void take_suffix(smi_text *text, long hour, smi_clock_time *out)
{
    *text = smi_text_trim(*text);
    if (smi_text_starts(*text, "\xe2\x80\xaf")) /* the narrow space of Unicode's time formats */
        text->begin += 3;
    if (take_word(text, "AM", 2))
        out->second -= hour == 12 ? 12 * 3600 : 0;
    else if (take_word(text, "PM", 2))
        out->second += hour < 12 ? 12 * 3600 : 0;
    take_zone_name(text, out);
    smi_text rest = *text;
    long hours = 0;
    long minutes = 0;
    if (!take_any(&rest, "+-") || !take_digits(&rest, 2, &hours))
        return;
    take_any(&rest, ":");
    take_digits(&rest, 2, &minutes);
    out->zoned = true;
    out->zone_s = (*text->begin == '-' ? -1 : 1) * (3600 * hours + 60 * minutes);
    *text = rest;
}

static bool parse_unix_nanoseconds(smi_text text, smi_clock_time *out)
{
    long seconds = 0;
    if (smi_text_size(text) != UNIX_NANOSECOND_DIGITS || take_digits(&text, 10, &seconds) != 10)
        return false;
    const long day = seconds / SMI_DAY_S;
    *out = (smi_clock_time){
        {day, day, day, day}, .dated = true, .zoned = true, .second = seconds % SMI_DAY_S};
    take_fraction(&text, out);
    return text.begin == text.end;
}

/* 20210614T070500.5, with or without the T. Decimals may follow the seconds without a mark. */
static bool parse_compact(smi_text text, smi_clock_time *out)
{
    long date = 0;
    long time = 0;
    if (smi_text_size(text) < 14 || take_digits(&text, 8, &date) != 8)
        return false;
    take_any(&text, "T_ -");
    if (date < 19900000 || date >= 21000000 || take_digits(&text, 6, &time) != 6)
        return false;
    const long day = day_number(date / 10000, date / 100 % 100, date % 100);
    const long hour = time / 10000;
    const long minute = time / 100 % 100;
    take_any(&text, ".,");
    *out = (smi_clock_time){
        {day, day, day, day}, .dated = true, .second = 3600 * hour + 60 * minute + time % 100};
    take_fraction(&text, out);
    take_suffix(&text, hour, out);
    return text.begin == text.end && day != SMI_NO_DAY && hour < 24 && minute < 60 &&
           time % 100 <= 60;
}

static bool parse(smi_text text, bool loosely, smi_clock_time *out)
{
    *out = (smi_clock_time){0};
    if (take_date(&text, out)) {
        if (!take_any(&text, " T_,"))
            return loosely && text.begin == text.end;
        text = smi_text_trim(text);
    }
    long hour = 0;
    long minute = 0;
    long second = 0;
    if (!take_digits(&text, 2, &hour) || !take_any(&text, ":") || !take_digits(&text, 2, &minute))
        return false;
    if (take_any(&text, ":")) {
        if (!take_digits(&text, 2, &second))
            return false;
        /* Some phones put a colon before three digits of milliseconds. */
        if (take_any(&text, smi_text_size(text) == 4 ? ".,:" : ".,"))
            take_fraction(&text, out);
    } else if (!loosely && !out->dated) {
        if (!take_any(&text, ".,") || text.begin == text.end)
            return false;
        *out = (smi_clock_time){.hourless = true, .second = 60 * hour + minute};
        take_fraction(&text, out);
        return text.begin == text.end && minute <= 60;
    }
    out->second = 3600 * hour + 60 * minute + second;
    if (text.begin < text.end)
        take_suffix(&text, hour, out);
    /* A column without dates may count the hours on. */
    return text.begin == text.end && minute < 60 && second <= 60 &&
           (hour <= 24 || (!loosely && !out->dated));
}

bool smi_parse_clock(smi_text text, smi_clock_time *out)
{
    return parse_unix_nanoseconds(text, out) || parse_compact(text, out) || parse(text, false, out);
}

bool smi_parse_moment(smi_text text, smi_clock_time *out)
{
    return parse(smi_text_trim(text), true, out);
}

bool smi_add_date(smi_text text, smi_clock_time *time)
{
    smi_clock_time dated = *time;
    if (time->hourless || !take_date(&text, &dated) || text.begin != text.end)
        return false;
    *time = dated;
    return true;
}

/* Of the two readings of 06/12/21, one that is possible and makes the record run on is right. */
static sm_date_order settle_order(const smi_clock_time *from, const smi_clock_time *to)
{
    if (to->day[SM_DATES_DAY_FIRST] == SMI_NO_DAY)
        return SM_DATES_MONTH_FIRST;
    if (to->day[SM_DATES_MONTH_FIRST] == SMI_NO_DAY)
        return SM_DATES_DAY_FIRST;
    if (!from->dated)
        return SM_DATES_AUTO;
    const long days = labs(to->day[SM_DATES_DAY_FIRST] - from->day[SM_DATES_DAY_FIRST]);
    const long others = labs(to->day[SM_DATES_MONTH_FIRST] - from->day[SM_DATES_MONTH_FIRST]);
    return days == others  ? SM_DATES_AUTO
           : days < others ? SM_DATES_DAY_FIRST
                           : SM_DATES_MONTH_FIRST;
}

bool smi_clock_advance(smi_clock *clock, const smi_clock_time *time, double *out_s)
{
    if (!clock->started)
        *clock = (smi_clock){clock->order, true, *time, *time, 0.0};
    const smi_clock_time *last = &clock->last;
    if (time->dated && clock->order == SM_DATES_AUTO)
        clock->order = settle_order(last, time);
    const sm_date_order order = clock->order == SM_DATES_AUTO ? SM_DATES_DAY_FIRST : clock->order;
    if (time->day[order] == SMI_NO_DAY || time->hourless != last->hourless)
        return false;
    long step_s = time->second - time->zone_s - (last->second - last->zone_s);
    if (time->hourless && last->second >= 3000 && last->second <= 3600 && time->second < 600)
        step_s += 3600;
    const long days = time->dated && last->dated ? time->day[order] - last->day[order]
                      : step_s < -SMI_DAY_S / 2  ? 1
                      : step_s > SMI_DAY_S - 600 ? -1 /* rows repeated across midnight */
                                                 : 0;
    clock->elapsed_s += (double)days * (double)SMI_DAY_S + (double)step_s;
    clock->last = *time;
    *out_s = clock->elapsed_s + (time->fraction_s - clock->first.fraction_s);
    return true;
}

bool smi_clocks_agree(const smi_clock *one, const smi_clock *other)
{
    const smi_clock_time *a = &one->last;
    const smi_clock_time *b = &other->last;
    return one->order == other->order && one->elapsed_s == other->elapsed_s &&
           a->second == b->second && a->zone_s == b->zone_s && a->dated == b->dated &&
           a->hourless == b->hourless && memcmp(a->day, b->day, sizeof a->day) == 0;
}

smi_wall_clock smi_wall_clock_of(const smi_clock_time *time, sm_date_order order)
{
    const bool dated = time->dated && time->day[order] != SMI_NO_DAY;
    const double day = dated ? (double)time->day[order] : 0.0;
    return (smi_wall_clock){.known = true,
                            .dated = dated,
                            .zoned = time->zoned,
                            .zone_s = time->zone_s,
                            .whole_s = day * (double)SMI_DAY_S + (double)time->second,
                            .rest_s = time->fraction_s};
}
