#include "core/text/decimal.h"

#include "core/base.h"
#include "core/text/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define LONGEST_NUMBER 128 /* bytes, with its unit */
#define LONGEST_LIST 65536

static size_t count_digits(const char *at, const char *end)
{
    size_t count = 0;
    while (at + count < end && smi_is_digit(at[count]))
        count++;
    return count;
}

char smi_mark_of(smi_text text, bool *may_group)
{
    if (smi_text_starts(text, "−"))
        text.begin += sizeof "−" - 1;
    else if (smi_text_starts(text, "-") || smi_text_starts(text, "+"))
        text.begin++;
    const size_t before = count_digits(text.begin, text.end);
    const char *mark = text.begin + before;
    *may_group = false;
    if (mark == text.end || (*mark != '.' && *mark != ','))
        return '\0';
    *may_group = before >= 1 && before <= 3 && *text.begin != '0' &&
                 count_digits(mark + 1, text.end) == 3 &&
                 !smi_text_starts((smi_text){mark + 4, text.end}, "e");
    return *mark;
}

/* Writes 1,405.5 kN or 1 405 kN without the marks for thousands; false if it has none. */
static bool ungroup(smi_text text, char plain[LONGEST_NUMBER])
{
    const char *end = text.begin;
    for (const char *at = text.begin; at < text.end && !smi_is_letter(*at); at++)
        end = smi_is_digit(*at) ? at + 1 : end;
    double value = 0.0;
    if (!smi_parse_grouped((smi_text){text.begin, end}, '.', &value) &&
        !smi_parse_grouped((smi_text){text.begin, end}, ',', &value))
        return false;
    char number[SMI_NUMBER_SIZE];
    smi_format_number(value, number);
    snprintf(plain, LONGEST_NUMBER, "%s%.*s", number, (int)(text.end - end), end);
    return true;
}

sm_status smi_parse_typed(smi_text text, const char *unit, const char *trusted,
                          smi_dimension dimension, double *out, sm_error *error)
{
    char plain[LONGEST_NUMBER] = "";
    text = smi_text_trim(text);
    if (smi_text_size(text) >= sizeof plain)
        return SMI_FAIL(error, SM_EDATA, "\"%.*s...\" is too long for a number", SMI_SHOW(text));
    memcpy(plain, text.begin, smi_text_size(text));
    bool may_group = false;
    const char mark = smi_mark_of(text, &may_group);
    if (ungroup(text, plain))
        may_group = false;
    else if (mark == ',')
        plain[strcspn(plain, ",")] = '.';
    double value = 0.0;
    if (smi_parse_value(smi_text_of(plain), dimension, &value, NULL) != SM_OK)
        return smi_parse_value(text, dimension, out, error); /* fails, and quotes the text */
    if (may_group && !strchr(trusted, mark))
        return SMI_FAIL(error, SM_EDATA,
                        "the %s in \"%.*s\" may mark decimals or thousands; leave out marks for "
                        "thousands, or add a fourth decimal",
                        mark == ',' ? "comma" : "point", SMI_SHOW(text));
    if (*unit && smi_parse_number(smi_text_of(plain), '.', &value)) {
        const smi_unit *known = smi_find_unit(smi_text_of(unit));
        if (!known || known->dimension != dimension)
            return SMI_FAIL(error, SM_EDATA, "the heading's unit, \"%.*s\", is %s",
                            SMI_SHOW(smi_text_of(unit)),
                            known ? "that of another quantity" : "not known");
        value *= known->to_si;
        if (!isfinite(value))
            return SMI_FAIL(error, SM_EDATA, "\"%.*s\" is too large", SMI_SHOW(text));
    }
    *out = value;
    return SM_OK;
}

static bool is_bare_comma(smi_text text, const char *at)
{
    return *at == ',' && at > text.begin && smi_is_digit(at[-1]) && at + 1 < text.end &&
           smi_is_digit(at[1]);
}

/* Spaces part two numbers, but not a number from its unit, nor the groups of 1 405. */
static bool is_parting_space(smi_text text, const char *at)
{
    if ((*at != ' ' && *at != '\t') || at == text.begin || at + 1 == text.end)
        return false;
    const size_t digits = count_digits(at + 1, text.end);
    const bool grouped = digits == 3 && smi_is_digit(at[-1]) &&
                         !memchr(text.begin, '.', (size_t)(at - text.begin)) &&
                         !memchr(text.begin, ',', (size_t)(at - text.begin));
    return !grouped && (digits > 0 || at[1] == '-' || at[1] == '+' || at[1] == '.');
}

bool smi_typed_list_next(smi_typed_list *list, smi_text *item)
{
    const smi_text text = smi_text_trim(list->rest);
    if (text.begin == text.end)
        return false;
    const char *at = text.begin;
    while (at < text.end && *at != ';' && !is_parting_space(text, at) &&
           (*at != ',' || (!list->bare_commas && is_bare_comma(text, at))))
        at++;
    *item = smi_text_trim((smi_text){text.begin, at});
    list->rest = (smi_text){at + (at < text.end), text.end};
    return true;
}

sm_status smi_typed_list_of(smi_text text, bool has_points, smi_typed_list *out, sm_error *error)
{
    if (smi_text_size(text) > LONGEST_LIST)
        return SMI_FAIL(error, SM_EDATA, "\"%.*s...\" is too long for a list", SMI_SHOW(text));
    size_t commas = 0;
    bool leading_zero = false;
    for (const char *at = text.begin; at < text.end; at++)
        if (is_bare_comma(text, at)) {
            commas++;
            leading_zero = leading_zero || (at[1] == '0' && count_digits(at + 1, text.end) > 1);
        }
    *out = (smi_typed_list){text, true};
    if (commas == 0 || (memchr(text.begin, '.', smi_text_size(text)) && !leading_zero))
        return SM_OK;

    /* They are decimal marks if something else parts the items, or a unit ends the only one. */
    smi_typed_list trial = {text, false};
    size_t items = 0;
    for (smi_text item; smi_typed_list_next(&trial, &item);)
        items++;
    if (commas <= items && (items > 1 || leading_zero || !smi_is_digit(text.end[-1])))
        out->bare_commas = false;
    else if (leading_zero || items > 1 || (commas % 2 == 1 && !has_points))
        return SMI_FAIL(error, SM_EDATA,
                        "the commas in \"%.*s\" may mark decimals or part values; write decimals "
                        "with a point, and a space after a comma between values",
                        SMI_SHOW(text));
    return SM_OK;
}
