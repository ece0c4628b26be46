#include "io/delimited/cells.h"

#include "core/text/clock.h"
#include "core/text/number.h"

#include <string.h>

#define DATE_DIGITS 8  /* 20210614 */
#define MOST_BREAKS 32 /* inside the quoted cells of one row */

static bool is_space(char c)
{
    return c == ' ' || c == '\t';
}

/* Printable ASCII, which no kind of space starts or ends in. */
static bool is_plain(char c)
{
    return c > ' ' && c <= '~';
}

/* The quote that closes the one at `at`, or NULL. A doubled quote stands for itself. */
static const char *closing_quote(const char *at, const char *end)
{
    for (at++; at < end; at++)
        if (*at == '"' && (++at == end || *at != '"'))
            return at - 1;
    return NULL;
}

bool smi_next_cell(smi_text *line, char delimiter, smi_text *cell)
{
    if (!line->begin)
        return false;
    const char *at = line->begin;
    const char *const end = line->end;
    while (at < end && (*at == ' ' || (delimiter == ' ' && *at == '\t')))
        at++;
    if (delimiter == ' ' && at == end) {
        *line = (smi_text){NULL, NULL};
        return false;
    }

    const char *const close = at < end && *at == '"' ? closing_quote(at, end) : NULL;
    const char *stop = close ? close : at;
    while (stop < end && *stop != delimiter && !(delimiter == ' ' && *stop == '\t'))
        stop++;
    *cell = (smi_text){at, stop};
    if (at == stop || !is_plain(*at) || !is_plain(stop[-1]))
        *cell = smi_text_trim(*cell);
    if (close && cell->end == close + 1)
        *cell = smi_text_trim((smi_text){at + 1, close});
    *line = stop < end ? (smi_text){stop + 1, end} : (smi_text){NULL, NULL};
    return true;
}

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && smi_is_digit(*at))
        at++;
    return at;
}

/* Digits with at most a minus and a decimal mark, and too few before that for a date. */
static bool is_plain_number(smi_text cell)
{
    const char *const first = cell.begin + (*cell.begin == '-');
    const char *at = skip_digits(first, cell.end);
    if (at == first || at - first >= DATE_DIGITS || smi_text_size(cell) >= SMI_NUMBER_SIZE)
        return false;
    return at == cell.end ||
           ((*at == '.' || *at == ',') && skip_digits(at + 1, cell.end) == cell.end);
}

smi_cell_kind smi_cell_kind_of(smi_text cell)
{
    smi_clock_time time;
    double value = 0.0;
    if (cell.begin == cell.end)
        return SMI_CELL_EMPTY;
    if (is_plain_number(cell))
        return SMI_CELL_NUMBER;
    if (smi_parse_clock(cell, &time))
        return SMI_CELL_CLOCK;
    return smi_parse_number(cell, '.', &value) || smi_parse_number(cell, ',', &value) ||
                   smi_parse_grouped(cell, '.', &value) || smi_parse_grouped(cell, ',', &value)
               ? SMI_CELL_NUMBER
               : SMI_CELL_TEXT;
}

bool smi_is_blank_line(smi_text line)
{
    for (const char *at = line.begin; at < line.end; at++)
        if (!is_space(*at) && *at != ',' && *at != ';' && *at != '|' && *at != '"')
            return false;
    return true;
}

/* A spreadsheet's #N/A, #DIV/0!, #VALUE! or #NAME?, in whatever language, is a bad cell. */
static bool is_error_cell(smi_text text)
{
    static const char *const unmarked[] = {"#N/A", "#NV", "#I/T", "#N/D", "#N/B", NULL};
    smi_text word = {text.begin, text.begin + 1};
    while (word.end < text.end &&
           ((*word.end >= 'A' && *word.end <= 'Z') || *word.end == '/' || *word.end == '0'))
        word.end++;
    return *text.begin == '#' &&
           (smi_text_is_any(word, unmarked) || (smi_text_size(word) > 3 && word.end < text.end &&
                                                (*word.end == '!' || *word.end == '?')));
}

size_t smi_comment_mark(smi_text line)
{
    const char *at = line.begin;
    while (at < line.end && is_space(*at))
        at++;
    if (at < line.end && (*at == '#' || *at == '%'))
        return is_error_cell((smi_text){at, line.end}) ? 0 : (size_t)(at - line.begin) + 1;
    return line.end - at >= 2 && memcmp(at, "//", 2) == 0 ? (size_t)(at - line.begin) + 2 : 0;
}

static bool is_delimiter(char c)
{
    return c == ',' || c == ';' || c == '\t' || c == '|';
}

bool smi_next_row(smi_lines *lines, smi_text *row)
{
    if (!smi_lines_next(lines, row))
        return false;
    const char *at = memchr(row->begin, '"', smi_text_size(*row));
    if (!at || smi_comment_mark(*row))
        return true;
    smi_lines ahead = *lines;
    smi_text last = *row;
    for (; at; at = memchr(at + 1, '"', (size_t)(last.end - at - 1))) {
        if (at > row->begin && !is_delimiter(at[-1]))
            continue;
        const char *close = closing_quote(at, last.end);
        while (!close && ahead.number < lines->number + MOST_BREAKS &&
               smi_lines_next(&ahead, &last))
            close = closing_quote(at, last.end);
        /* A quote that does not close at the end of a cell is a stray one. */
        if (!close || (close + 1 < last.end && !is_delimiter(close[1])))
            return true;
        at = close;
    }
    row->end = last.end;
    *lines = ahead;
    return true;
}
