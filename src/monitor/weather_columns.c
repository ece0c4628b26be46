#include "monitor/weather_columns.h"

#include "core/base.h"
#include "core/text/number.h"
#include "io/delimited/sheet_layout.h"

#include <stdio.h>
#include <string.h>

#define WORD_SIZE 32
#define HEADING_SIZE 256

typedef struct {
    const char *name; /* as in its options */
    const char *what;
    const char *sure;     /* words that name it; a last * stands for any ending */
    const char *likely;   /* whole names that may */
    const char *best;     /* words that make a column the better choice */
    const char *doubtful; /* and the worse */
    const char *never;
    smi_weather_unit units[5];
} quantity;

static const quantity quantities[SMI_WEATHER_KINDS] = {
    [SMI_WIND] = {"wind",
                  "wind speed",
                  "wind* vind* middelvind vent viento vento wspd ws wdsp sknt sped",
                  "u v ff f fh speed",
                  "speed spd windspeed mean avg average",
                  "gust* max* peak min",
                  "dir* winddir* deg degrees ° bearing *richtung *retning chill windchill std sd "
                  "flag quality run",
                  {{"m/s", "ms mps msec meterssecond meterspersecond metrespersecond", 1.0, 0.0},
                   {"km/h", "kmh kph kmph kmhr kmt", 1.0 / 3.6, 0.0},
                   {"kn", "kn kt kts knot knots sknt", 1852.0 / 3600.0, 0.0},
                   {"mph", "mph mih sped", 0.44704, 0.0}}},
    [SMI_TEMPERATURE] = {"temperature",
                         "temperature",
                         "temp* températ* *temperatur airtemp* airtc tair tmpc tmpf tavg",
                         "t ta tt tt_tu t2m",
                         "cable stay steel",
                         "max* min* soil ground water sea road panel logger",
                         "dew* wet feels apparent chill flag quality std sd temps tempo",
                         {{"°C", "c degc degreec degreesc celsius degreescelsius oc tmpc airtc",
                           1.0, 0.0},
                          {"°F", "f degf degreef degreesf fahrenheit tmpf", 1.0 / 1.8, -32.0 / 1.8},
                          {"K", "k kelvin degk", 1.0, -273.15}}},
};

static bool matches(smi_text word, smi_text pattern)
{
    const bool any_start = *pattern.begin == '*';
    const bool any_end = pattern.end[-1] == '*';
    pattern = (smi_text){pattern.begin + any_start, pattern.end - any_end};
    const size_t size = smi_text_size(pattern);
    char plain[WORD_SIZE];
    snprintf(plain, sizeof plain, "%.*s", (int)size, pattern.begin);
    if (smi_text_size(word) < size)
        return false;
    return smi_text_is(any_start ? (smi_text){word.end - size, word.end}
                       : any_end ? (smi_text){word.begin, word.begin + size}
                                 : word,
                       plain);
}

static bool is_listed(smi_text word, const char *list)
{
    smi_text rest = smi_text_of(list);
    for (smi_text pattern; smi_text_next_item(&rest, ' ', &pattern);)
        if (matches(word, pattern))
            return true;
    return false;
}

static bool has_word(smi_text text, const char *list)
{
    for (const char *at = text.begin; at < text.end; at++) {
        const char *const start = at;
        while (at < text.end && (smi_is_letter(*at) || (unsigned char)*at > 0x7f))
            at++;
        if (at > start && is_listed((smi_text){start, at}, list))
            return true;
        if (at == text.end)
            break;
    }
    return false;
}

bool smi_heading_has(const smi_sheet *sheet, size_t column, const char *words)
{
    return has_word(smi_text_of(sheet->headings[column].name), words) ||
           has_word(smi_text_of(sheet->headings[column].unit), words);
}

bool smi_is_weather_heading(smi_text line, const smi_weather_options *options)
{
    bool found = false;
    for (size_t k = 0; k < SMI_WEATHER_KINDS; k++) {
        found = found || has_word(line, quantities[k].sure);
        for (smi_text rest = line; options->columns[k] && rest.begin < rest.end; rest.begin++)
            found =
                found || (smi_is_letter(*rest.begin) && smi_text_starts(rest, options->columns[k]));
    }
    return found;
}

/* By its letters alone, so that "km/h", "km h-1" and "km_h" are one. */
static const smi_weather_unit *unit_of(const quantity *own, const char *text)
{
    char letters[WORD_SIZE];
    size_t size = 0;
    for (; *text && size < sizeof letters; text++)
        if (smi_is_letter(*text))
            letters[size++] = *text;
    for (const smi_weather_unit *unit = own->units; unit->symbol; unit++)
        if (is_listed((smi_text){letters, letters + size}, unit->spellings))
            return unit;
    return NULL;
}

/* 0 if the column does not hold the quantity. */
static int score(const smi_sheet *sheet, size_t column, const quantity *own)
{
    const smi_text name = smi_text_of(sheet->headings[column].name);
    if (has_word(name, own->never))
        return 0;
    const bool has_unit = unit_of(own, sheet->headings[column].unit) != NULL;
    if (!has_unit && smi_heading_has(sheet, column, own->never))
        return 0;
    const int base = has_word(name, own->sure) ? 8 : is_listed(name, own->likely) ? 4 : 0;
    return base == 0 ? 0
                     : base + has_word(name, own->best) + has_unit -
                           3 * smi_heading_has(sheet, column, own->doubtful);
}

static sm_status find_named(const smi_sheet *sheet, const quantity *own, const char *wanted,
                            size_t *column, sm_error *error)
{
    double number = 0.0;
    if (smi_parse_number(smi_text_of(wanted), '.', &number) && number >= 1.0 &&
        number <= (double)sheet->columns) {
        *column = (size_t)number - 1;
        return SM_OK;
    }
    smi_text name;
    smi_text unit;
    char folded[HEADING_SIZE];
    smi_split_unit(smi_text_of(wanted), &name, &unit);
    snprintf(folded, sizeof folded, "%.*s", (int)smi_text_size(name), name.begin);
    smi_fold_name(folded);
    for (*column = 0; *column < sheet->columns; ++*column)
        if (strcmp(sheet->headings[*column].name, folded) == 0 &&
            (unit.begin == unit.end ||
             smi_text_equals(unit, smi_text_of(sheet->headings[*column].unit))))
            return SM_OK;
    return SMI_FAIL(error, SM_EDATA,
                    "%s has no column \"%.*s\"; give --%s-column a heading, or a number up to %zu",
                    sheet->name, SMI_SHOW(smi_text_of(wanted)), own->name, sheet->columns);
}

static bool find_best(const smi_sheet *sheet, const quantity *own, size_t *column,
                      sm_warnings *warnings)
{
    int most = 0;
    size_t rivals = 0;
    for (size_t c = 0; c < sheet->columns; c++) {
        const int points = score(sheet, c, own);
        rivals = points > most ? 0 : rivals + (points == most);
        *column = points > most ? c : *column;
        most = points > most ? points : most;
    }
    if (most > 0 && (rivals > 0 || most < 8))
        smi_warn(warnings, "%s: column \"%.*s\" is taken as the %s; --%s-column names another",
                 sheet->name, SMI_SHOW(smi_text_of(sheet->headings[*column].name)), own->what,
                 own->name);
    return most > 0;
}

/* In brackets, in a row under the heading, or at the end of the name. NULL if none is stated. */
static const char *stated_unit(smi_weather_table table, size_t column, const quantity *own)
{
    const smi_sheet_column *heading = &table.sheet->headings[column];
    if (unit_of(own, heading->unit))
        return heading->unit;
    for (size_t row = 0; row < table.first; row++)
        if (unit_of(own, smi_sheet_text(table.sheet, row, column)))
            return smi_sheet_text(table.sheet, row, column);
    for (const char *at = heading->name; *at; at++)
        if ((at == heading->name || !smi_is_letter(at[-1])) && unit_of(own, at))
            return at;
    return *heading->unit ? heading->unit : NULL;
}

sm_status smi_find_weather_column(smi_weather_table table, const smi_weather_options *options,
                                  smi_weather_kind kind, size_t *column,
                                  const smi_weather_unit **unit, sm_warnings *warnings,
                                  sm_error *error)
{
    const quantity *own = &quantities[kind];
    const char *const wanted = options->columns[kind];
    *unit = NULL;
    if (wanted && strcmp(wanted, "none") == 0)
        return SM_OK;
    if (wanted)
        SMI_TRY(find_named(table.sheet, own, wanted, column, error));
    else if (!find_best(table.sheet, own, column, warnings))
        return SM_OK;
    const smi_text name = smi_text_of(table.sheet->headings[*column].name);
    const char *symbol =
        options->units[kind] ? options->units[kind] : stated_unit(table, *column, own);
    *unit = symbol ? unit_of(own, symbol) : own->units;
    if (!*unit)
        return SMI_FAIL(error, SM_EDATA,
                        "%s: column \"%.*s\": \"%.*s\" is no unit of %s; state it with --%s-unit",
                        table.sheet->name, SMI_SHOW(name), SMI_SHOW(smi_text_of(symbol)), own->what,
                        own->name);
    if (!symbol)
        smi_warn(warnings,
                 "%s: column \"%.*s\" has no unit and is taken to be in %s; --%s-unit states it",
                 table.sheet->name, SMI_SHOW(name), own->units->symbol, own->name);
    return SM_OK;
}
