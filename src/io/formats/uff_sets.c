/*
 * The datasets of a Universal File: the functions of datasets 58 and 58b, and the units of 164.
 * The layout is that of the University of Cincinnati's SDRL: each dataset lies between two lines of
 * -1 and starts with its number. A function has eleven lines of header in Fortran's fixed columns.
 */
#include "io/formats/uff.h"

#include "core/base.h"

#include <math.h>
#include <string.h>

#define HEADER_LINES 11
#define MOST_FUNCTIONS 65536

enum {
    REAL_SINGLE = 2,
    REAL_DOUBLE = 4,
    COMPLEX_SINGLE = 5,
    COMPLEX_DOUBLE = 6,
    TIME_RESPONSE = 1,
    AXIS_TIME = 17
};

typedef struct {
    smi_lines lines;
    const char *name;
} cursor;

static smi_text unless_none(smi_text text)
{
    return smi_text_is(text, "NONE") ? (smi_text){text.begin, text.begin} : text;
}

/* `otherwise` unless the text is a whole number of a size that the format's fields can hold. */
static long whole(smi_text text, long otherwise)
{
    double value = 0.0;
    return smi_uff_number(text, &value) && fabs(value) < 1e12 && value == floor(value) ? (long)value
                                                                                       : otherwise;
}

static long first_whole(smi_text line, long otherwise)
{
    smi_text word;
    return smi_uff_next_word(&line, &word) ? whole(word, otherwise) : otherwise;
}

static bool is_delimiter(smi_text line)
{
    return smi_text_is(smi_text_trim(line), "-1");
}

static bool next_filled(smi_lines *lines, smi_text *line)
{
    while (smi_lines_next(lines, line))
        if (smi_text_size(smi_text_trim(*line)) > 0)
            return true;
    return false;
}

/* The number on a dataset's first line, or 0. Leaves `line` at what follows it and any "b". */
static long dataset_number(smi_text *line, bool *binary)
{
    smi_text word;
    smi_uff_next_word(line, &word);
    *binary = word.begin < word.end && (word.end[-1] == 'b' || word.end[-1] == 'B');
    word.end -= *binary;
    for (const char *at = word.begin; at < word.end; at++)
        if (!smi_is_digit(*at))
            return 0;
    return whole(word, 0);
}

/* A column of integers may start with -1 and 58 too, but goes on with one number to a line. */
bool smi_is_uff(smi_text text)
{
    smi_lines lines = smi_lines_of(text);
    smi_text line;
    bool binary = false;
    if (!next_filled(&lines, &line) || !is_delimiter(line) || !next_filled(&lines, &line) ||
        dataset_number(&line, &binary) < 15)
        return false;
    double value = 0.0;
    for (size_t i = 0; !binary && i < HEADER_LINES && next_filled(&lines, &line); i++)
        if (!smi_uff_number(smi_text_trim(line), &value))
            return i < 5 ? !smi_text_starts(smi_text_trim(line), "#") : smi_text_size(line) > 20;
    return binary;
}

static sm_status cut_off(const cursor *at, const char *where, sm_error *error)
{
    return SMI_FAIL(error, SM_EDATA, "%s is cut off: it ends %s; copy or export it again", at->name,
                    where);
}

/* Record 7: the type of the values, their count, and whether and how they are evenly spaced. */
static bool parse_form(smi_text line, bool fixed, long *type, smi_uff_function *out)
{
    smi_text fields[5] = {smi_uff_field(line, 0, 10), smi_uff_field(line, 10, 10),
                          smi_uff_field(line, 20, 10), smi_uff_field(line, 30, 13),
                          smi_uff_field(line, 43, 13)};
    for (size_t i = 0; !fixed && i < SMI_COUNT(fields); i++)
        smi_uff_next_word(&line, &fields[i]);
    *type = whole(fields[0], 0);
    const long count = whole(fields[1], -1);
    const long spacing = whole(fields[2], -1);
    out->count = count > 0 ? (size_t)count : 0;
    out->even = spacing == 1;
    out->step_text = fields[4];
    return (*type == REAL_SINGLE || (*type >= REAL_DOUBLE && *type <= COMPLEX_DOUBLE)) &&
           count >= 0 &&
           (spacing == 0 ||
            (out->even && smi_uff_number(fields[3], &out->start) &&
             smi_uff_number(fields[4], &out->step) && isfinite(out->start + out->step)));
}

/* Gives the number of values to a point: 2 if they are complex. */
static sm_status read_header(cursor *at, smi_uff_function *out, size_t *parts, sm_error *error)
{
    smi_text lines[HEADER_LINES];
    for (size_t i = 0; i < HEADER_LINES; i++)
        if (!smi_lines_next(&at->lines, &lines[i]))
            return cut_off(at, "in a function's header", error);
    /* Where lines end in CR alone, an LF after the header is a byte of the first value. */
    const smi_text *last = &lines[HEADER_LINES - 1];
    if (out->binary && last->begin[-1] == '\r' && last->end < at->lines.rest.end)
        at->lines.rest.begin = last->end + 1;
    /* A number that fills its columns touches the one before; only then do the columns matter. */
    long type = 0;
    if (!parse_form(lines[6], false, &type, out) && !parse_form(lines[6], true, &type, out))
        return SMI_FAIL(error, SM_EDATA,
                        "%s: function %zu: \"%.*s\" is not the type, count and spacing of its "
                        "values, which the seventh line of dataset 58 must be",
                        at->name, out->number, SMI_SHOW(smi_text_trim(lines[6])));
    for (size_t i = 0; i < SMI_COUNT(out->id); i++)
        out->id[i] = unless_none(smi_uff_field(lines[i], 0, 256));
    out->entity = unless_none(smi_uff_field(lines[5], 31, 10));
    out->node = whole(smi_uff_field(lines[5], 41, 10), 0);
    out->direction = whole(smi_uff_field(lines[5], 51, 4), 0);
    out->time_unit = unless_none(smi_uff_field(lines[7], 46, 40));
    out->data_type = first_whole(lines[8], 0);
    out->label = unless_none(smi_uff_field(lines[8], 26, 20));
    out->unit = unless_none(smi_uff_field(lines[8], 46, 40));
    *parts = type >= COMPLEX_SINGLE ? 2 : 1;
    out->value_size = type == REAL_SINGLE || type == COMPLEX_SINGLE ? 4 : 8;
    out->time_size = out->even ? 0 : 4;

    /* Type 0 is "general or unknown", and so is an abscissa of type 0 or 1. */
    const long kind = first_whole(lines[5], -1);
    const long axis = first_whole(lines[7], 0);
    out->is_history = *parts == 1 && out->count > 0 && (kind == TIME_RESPONSE || kind == 0) &&
                      (axis == AXIS_TIME || axis <= 1);
    return SM_OK;
}

/* Writers leave any number of line ends between the last byte and the closing -1. */
static sm_status skip_bytes(cursor *at, size_t size, sm_error *error)
{
    smi_text *rest = &at->lines.rest;
    if (size > smi_text_size(*rest))
        return SMI_FAIL(error, SM_EDATA,
                        "%s is cut off: a header promises %zu bytes but %zu follow", at->name, size,
                        smi_text_size(*rest));
    rest->begin += size;
    while (rest->begin < rest->end && strchr("\r\n \t", *rest->begin))
        rest->begin++;
    smi_text line;
    if (smi_lines_next(&at->lines, &line) && !is_delimiter(line))
        return SMI_FAIL(error, SM_EDATA,
                        "%s is damaged: no -1 follows %zu bytes of values; was it copied as text?",
                        at->name, size);
    return SM_OK;
}

/* Gives the text before the closing -1. */
static sm_status skip_lines(cursor *at, smi_lines *body, sm_error *error)
{
    *body = at->lines;
    for (smi_text line; smi_lines_next(&at->lines, &line);)
        if (is_delimiter(line)) {
            body->rest.end = line.begin;
            return SM_OK;
        }
    return cut_off(at, "before a dataset's closing -1", error);
}

/* What follows the number of a binary dataset. */
typedef struct {
    long byte_order;    /* 1: little-endian; 2: big-endian */
    long number_format; /* 2: IEEE 754 */
    long text_lines;
    long bytes;
} binary_layout;

static binary_layout parse_layout(smi_text line)
{
    long fields[4];
    for (size_t i = 0; i < SMI_COUNT(fields); i++) {
        smi_text word;
        fields[i] = smi_uff_next_word(&line, &word) ? whole(word, 0) : 0;
    }
    return (binary_layout){fields[0], fields[1], fields[2], fields[3] > 0 ? fields[3] : 0};
}

static sm_status read_function(cursor *at, binary_layout layout, smi_uff_function *out,
                               sm_error *error)
{
    size_t parts = 1;
    SMI_TRY(read_header(at, out, &parts, error));
    if (!out->binary) {
        SMI_TRY(skip_lines(at, &out->values, error));
        if (out->is_history && out->count > smi_text_size(out->values.rest) / 2)
            return SMI_FAIL(error, SM_EDATA,
                            "%s: function %zu promises %zu values, but far fewer follow", at->name,
                            out->number, out->count);
        return SM_OK;
    }
    if (layout.number_format != 2 || (layout.byte_order != 1 && layout.byte_order != 2))
        return SMI_FAIL(error, SM_EDATA,
                        "%s: function %zu is not in IEEE numbers of a known byte order; export it "
                        "as ASCII",
                        at->name, out->number);
    out->swapped = (layout.byte_order == 1) != smi_is_little_endian();
    /* The format has a single-precision abscissa, but some write it as they do the values. */
    if (!out->even && (size_t)layout.bytes == out->count * (parts + 1) * out->value_size)
        out->time_size = out->value_size;
    out->values = at->lines;
    return skip_bytes(at, out->count * (out->time_size + parts * out->value_size), error);
}

static sm_status read_other(cursor *at, long number, const binary_layout *layout,
                            smi_uff_contents *out, sm_error *error)
{
    smi_text line;
    if (layout) {
        for (long i = 0; i < layout->text_lines; i++)
            if (!smi_lines_next(&at->lines, &line))
                return cut_off(at, "in a dataset's header", error);
        return skip_bytes(at, (size_t)layout->bytes, error);
    }
    smi_lines body;
    smi_text word;
    SMI_TRY(skip_lines(at, &body, error));
    if (number == 164 && smi_lines_next(&body, &line) && smi_lines_next(&body, &line) &&
        smi_uff_next_word(&line, &word) && !smi_uff_number(word, &out->units_a_metre))
        out->units_a_metre = 0.0;
    return SM_OK;
}

sm_status smi_uff_scan(smi_text text, const char *name, smi_uff_contents *out, sm_error *error)
{
    *out = (smi_uff_contents){0};
    cursor at = {smi_lines_of(text), name};
    size_t capacity = 0;
    for (smi_text line; next_filled(&at.lines, &line);) {
        if (is_delimiter(line) || *line.begin == '\0' || *line.begin == '\x1a')
            continue;
        bool binary = false;
        const smi_text first = smi_text_trim(line);
        const long number = dataset_number(&line, &binary);
        const binary_layout layout = parse_layout(line);
        if (number == 0)
            return SMI_FAIL(error, SM_EDATA, "%s: \"%.*s\" stands where a dataset's number should",
                            name, SMI_SHOW(first));
        if (number != 58) {
            SMI_TRY(read_other(&at, number, binary ? &layout : NULL, out, error));
            continue;
        }
        if (out->count == MOST_FUNCTIONS)
            return SMI_FAIL(error, SM_EDATA, "%s holds more functions than the limit of %d", name,
                            MOST_FUNCTIONS);
        smi_uff_function *grown =
            smi_grow(out->functions, &capacity, out->count + 1, sizeof *grown);
        SMI_NEED(grown, error);
        out->functions = grown;
        grown[out->count] = (smi_uff_function){.number = out->count + 1, .binary = binary};
        SMI_TRY(read_function(&at, layout, &grown[out->count++], error));
    }
    return SM_OK;
}
