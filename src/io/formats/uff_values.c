/* The numbers of a Universal File: in Fortran's columns, between spaces, or binary. */
#include "io/formats/uff.h"

#include "core/base.h"
#include "core/text/number.h"

#define MOST_FIELDS 64 /* on a line; the format has up to six */
#define SINGLE_WIDTH 13
#define DOUBLE_WIDTH 20

smi_text smi_uff_field(smi_text line, size_t first, size_t width)
{
    const size_t size = smi_text_size(line);
    return smi_text_trim(
        (smi_text){line.begin + smi_min(first, size), line.begin + smi_min(first + width, size)});
}

bool smi_uff_next_word(smi_text *rest, smi_text *word)
{
    *rest = smi_text_trim(*rest);
    *word = (smi_text){rest->begin, rest->begin};
    while (word->end < rest->end && *word->end != ' ' && *word->end != '\t')
        word->end++;
    rest->begin = word->end;
    return word->begin < word->end;
}

bool smi_uff_number(smi_text text, double *out)
{
    return smi_parse_number(text, '.', out) || smi_parse_number(text, ',', out);
}

/* A line's numbers, by spaces or by columns. False, with the field in `bad`, if one is not. */
static bool split(const smi_uff_function *function, smi_text line, bool fixed,
                  double out[MOST_FIELDS], size_t *count, smi_text *bad)
{
    *count = 0;
    while (smi_text_size(smi_text_trim(line)) > 0) {
        const bool single = function->value_size == 4 || (!function->even && *count % 2 == 0);
        const size_t width = single ? SINGLE_WIDTH : DOUBLE_WIDTH;
        if (fixed) {
            *bad = smi_uff_field(line, 0, width);
            line.begin += smi_min(width, smi_text_size(line));
        } else {
            smi_uff_next_word(&line, bad);
        }
        if (*count == MOST_FIELDS || !smi_uff_number(*bad, &out[*count]))
            return false;
        ++*count;
    }
    return true;
}

/* Numbers that fill their columns touch, and only then are they cut by columns. */
static bool parse_line(const smi_uff_function *function, smi_text line, double out[MOST_FIELDS],
                       size_t *count, smi_text *bad)
{
    if (split(function, line, false, out, count, bad))
        return true;
    smi_text other;
    size_t marks = 0;
    for (const char *at = line.begin; at < line.end; at++)
        marks += *at == '.' || *at == ',';
    return split(function, line, true, out, count, &other) && *count == marks;
}

static sm_status read_text(const smi_uff_function *function, const char *name, double *time,
                           double *values, sm_error *error)
{
    const size_t per_point = function->even ? 1 : 2;
    const size_t expected = function->count * per_point;
    size_t found = 0;
    smi_lines lines = function->values;
    for (smi_text line; smi_lines_next(&lines, &line);) {
        double numbers[MOST_FIELDS];
        size_t count = 0;
        smi_text bad = line;
        if (!parse_line(function, line, numbers, &count, &bad))
            return SMI_FAIL(error, SM_EDATA, "%s:%zu: function %zu: \"%.*s\" is not a number", name,
                            lines.number, function->number, SMI_SHOW(bad));
        /* Some writers fill the last line with zeros. */
        while (found < expected && found + count > expected && numbers[count - 1] == 0.0)
            count--;
        for (size_t i = 0; i < count; i++, found++)
            if (found < expected)
                (found % per_point + 1 < per_point ? time : values)[found / per_point] = numbers[i];
    }
    if (found != expected)
        return SMI_FAIL(error, SM_EDATA, "%s:%zu: function %zu promises %zu numbers but has %zu",
                        name, lines.number, function->number, expected, found);
    return SM_OK;
}

sm_status smi_uff_values(const smi_uff_function *function, const char *name, double *time,
                         double *values, sm_error *error)
{
    if (!function->binary)
        return read_text(function, name, time, values, error);
    smi_samples samples = {(const unsigned char *)function->values.rest.begin,
                           function->time_size + function->value_size,
                           function->time_size == 4 ? SMI_FLOAT32 : SMI_FLOAT64, function->swapped};
    if (!function->even)
        smi_samples_read(samples, 0, function->count, time);
    samples.first += function->time_size;
    samples.type = function->value_size == 4 ? SMI_FLOAT32 : SMI_FLOAT64;
    smi_samples_read(samples, 0, function->count, values);
    return SM_OK;
}
