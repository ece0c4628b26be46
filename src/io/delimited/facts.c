/* What a header's lines state beside the columns' names: rate, length, start and date order. */
#include "io/delimited/header.h"

#include "core/base.h"
#include "core/text/number.h"
#include "core/units.h"

#include <math.h>
#include <string.h>

static smi_text skip_any(smi_text text, const char *characters)
{
    while (text.begin < text.end && *text.begin && strchr(characters, *text.begin))
        text.begin++;
    return text;
}

static smi_text leading_word(smi_text text)
{
    smi_text word = {text.begin, text.begin};
    while (word.end < text.end &&
           (smi_is_letter(*word.end) || *word.end == '/' || (unsigned char)*word.end > 0x7f))
        word.end++;
    return word;
}

/* Half a unit of a number's last digit, over the number. */
static double rounding_of(smi_text number)
{
    double digits = 0.0;
    for (const char *at = number.begin; at < number.end && !smi_is_letter(*at); at++)
        if (smi_is_digit(*at))
            digits = 10.0 * digits + (*at - '0');
    return 0.5 / digits;
}

/* 1,024 and 2 048 and 1/256 all start with a number that is not their value. */
static bool is_whole_number(smi_text number, smi_text line)
{
    const char *comma = memchr(number.begin, ',', smi_text_size(number));
    const char *stop = comma ? comma : number.end;
    const smi_text after = skip_any((smi_text){stop, line.end}, " ");
    if (smi_text_starts(after, "/"))
        return false;
    if (stop == line.end || (*stop != ',' && *stop != ' ') || stop - number.begin > 3 ||
        *number.begin == '0' || memchr(number.begin, '.', (size_t)(stop - number.begin)))
        return true;
    const smi_text group = {stop + 1, skip_any((smi_text){stop + 1, line.end}, "0123456789").begin};
    /* A rate may be repeated for each channel. */
    return smi_text_size(group) != 3 ||
           (stop - number.begin == 3 && memcmp(number.begin, group.begin, 3) == 0);
}

/* Reads what follows a key, as in " [Hz]: 64" or " =20 ms". */
static void read_rate(smi_text text, char delimiter, smi_dimension dimension, smi_text_facts *facts)
{
    if (smi_text_starts(text, "_") && smi_text_size(text) > 1 && smi_is_digit(text.begin[1]))
        return;
    text = skip_any(text, " _[(");
    smi_text symbol = leading_word(text);
    text = skip_any((smi_text){symbol.end, text.end}, " \t])=:,;|\"");
    smi_text number = {text.begin, text.begin};
    while (number.end < text.end && *number.end != delimiter &&
           (smi_is_digit(*number.end) || (*number.end && strchr(".,eE+-", *number.end))))
        number.end++;
    if (symbol.begin == symbol.end)
        symbol = leading_word(skip_any((smi_text){number.end, text.end}, " \t,;\""));

    const smi_unit *unit = smi_find_unit(symbol);
    double value = 0.0;
    if ((!smi_parse_number(number, '.', &value) && !smi_parse_number(number, ',', &value)) ||
        !(value > 0.0) || !is_whole_number(number, text) ||
        (symbol.begin < symbol.end && (!unit || unit->dimension != dimension)))
        return;
    value *= unit ? unit->to_si : 1.0;
    facts->sample_rate_hz = dimension == SMI_TIME ? 1.0 / value : value;
    facts->rate_spread = 0.0;
    const double rate_hz = facts->sample_rate_hz;
    if (fabs(rate_hz - round(rate_hz)) < 1e-9 * rate_hz)
        facts->sample_rate_hz = round(rate_hz);
    else if (dimension == SMI_TIME)
        facts->rate_spread = rounding_of(number);
}

static void look_for_rate(smi_text line, char delimiter, smi_text_facts *facts)
{
    static const struct {
        const char *key;
        smi_dimension dimension;
    } keys[] = {
        {"sample rate", SMI_FREQUENCY},
        {"sample_rate", SMI_FREQUENCY},
        {"samplerate", SMI_FREQUENCY},
        {"sampling rate", SMI_FREQUENCY},
        {"sampling frequency", SMI_FREQUENCY},
        {"sampling_rate", SMI_FREQUENCY},
        {"sample frequency", SMI_FREQUENCY},
        {"fs", SMI_FREQUENCY},
        {"Delta_X", SMI_TIME},
        {"dt", SMI_TIME},
        {"sample interval", SMI_TIME},
        {"sampling interval", SMI_TIME},
    };
    for (size_t i = 0; i < SMI_COUNT(keys); i++) {
        /* FS may also be a full scale, so a key that is spelt out overrules a short one. */
        if (!smi_text_starts(line, keys[i].key) ||
            (facts->sample_rate_hz > 0.0 && strlen(keys[i].key) == 2))
            continue;
        /* FS1 and DT2 are sensors. */
        const smi_text rest = {line.begin + strlen(keys[i].key), line.end};
        if (rest.begin < rest.end && !smi_is_digit(*rest.begin))
            read_rate(rest, delimiter, keys[i].dimension, facts);
    }
}

/* Whether the line starts with one of the keys; the value is the cell that follows. */
static bool value_of(smi_text line, const char *const *keys, char delimiter, smi_text *value)
{
    for (; *keys; keys++) {
        if (!smi_text_starts(line, *keys))
            continue;
        const smi_text rest = {line.begin + strlen(*keys), line.end};
        *value = skip_any(rest, " \t=:,;|\"");
        if (value->begin == rest.begin)
            continue;
        const char *stop = value->begin;
        while (stop < line.end && *stop != '"' && (*stop != delimiter || delimiter == ' '))
            stop++;
        *value = smi_text_trim((smi_text){value->begin, stop});
        return true;
    }
    return false;
}

static void look_for_rows(smi_text line, char delimiter, smi_text_facts *facts)
{
    static const char *const keys[] = {
        "samples", "number of samples", "num. samples",     "sample count",
        "rows",    "number of rows",    "number of points", "MAXLINES",
        NULL};
    smi_text value;
    double rows = 0.0;
    if (value_of(line, keys, delimiter, &value) && is_whole_number(value, line) &&
        skip_any(value, "0123456789").begin == value.end && smi_parse_number(value, '.', &rows))
        facts->rows = smi_index(rows, (size_t)-1 / 2);
}

/* A plain "Time" may be that of the export, except in LabVIEW's files. */
static void look_for_start(smi_text line, char delimiter, smi_text_facts *facts)
{
    static const char *const dates[] = {"start date", "date", NULL};
    static const char *const times[] = {"time",  "start time", "start_time", "starttime",
                                        "start", "T0",         NULL};
    static const char *const formats[] = {"DateTimeFormat", NULL};
    smi_text value;
    smi_clock_time time;
    if (value_of(line, formats, delimiter, &value)) {
        facts->date_order = smi_text_starts(value, "D")   ? SM_DATES_DAY_FIRST
                            : smi_text_starts(value, "M") ? SM_DATES_MONTH_FIRST
                            : smi_text_starts(value, "Y") ? SM_DATES_YEAR_FIRST
                                                          : SM_DATES_AUTO;
    } else if (value_of(line, dates, delimiter, &value)) {
        facts->date = value;
    } else if (value_of(line, times + !facts->labview, delimiter, &value) &&
               smi_parse_clock(value, &time)) {
        facts->start = time;
        facts->has_start = true;
    }
}

bool smi_note_facts(smi_text line, char delimiter, smi_text_facts *facts)
{
    const double before_hz = facts->sample_rate_hz;
    line = skip_any(line, " \t\"");
    look_for_rate(line, delimiter, facts);
    look_for_rows(line, delimiter, facts);
    look_for_start(line, delimiter, facts);
    return facts->sample_rate_hz != before_hz;
}

void smi_note_rate(smi_text cell, smi_text_facts *facts)
{
    if (facts->sample_rate_hz == 0.0)
        read_rate(cell, '\0', SMI_FREQUENCY, facts);
}
