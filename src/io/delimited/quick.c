/*
 * Reading a run of ordinary rows in one pass over their bytes. It stops at any line that needs a
 * decision or a message, and gives the others the very values that rows.c would. A function
 * that takes something gives the byte after it, or NULL if it is not ordinary. None needs to watch
 * for the end of the text, since each stops at a line feed.
 */
#include "io/delimited/rows.h"

#include "core/text/digits.h"

#define READ_AHEAD 2048  /* bytes */
#define MOST_DECIMALS 15 /* of a second: the clock's reader ignores any more */

/* The last time that was read in full. The next mostly differs only in its decimals. */
typedef struct {
    smi_text cell; /* with its quotes; NULLs if there is none to go by */
    smi_text decimals;
    smi_text date;
} known_second;

typedef struct {
    const smi_text_reader *reader;
    smi_quick_run *run;
    char delimiter;
    size_t first_number;
    smi_text remark; /* the row's last cell of text */
    size_t clock;    /* the row's next */
    size_t empty;    /* how many of the row's values are */
    known_second seconds[SMI_QUICK_CLOCKS];
} row_scanner;

static inline bool ends_line(char c)
{
    return c == '\n' || c == '\r';
}

static inline bool parts_cells(char c, char delimiter)
{
    return c == delimiter || (delimiter == ' ' && c == '\t');
}

static inline const char *skip_blanks(const char *at, char delimiter)
{
    /* How many spaces pad a number depends on its sign, so they are counted without a branch. */
    if (*at == ' ')
        at += __builtin_ctzll((smi_load_word(at) ^ SMI_EACH_BYTE(' ')) | UINT64_C(1) << 63) / 8;
    while (*at == ' ' || (delimiter == ' ' && *at == '\t'))
        at++;
    return at;
}

/* Any cell with no quotes, or with one at each end and none between. */
static const char *take_cell(const char *at, char delimiter, smi_text *cell)
{
    const char *const begin = at;
    if (*at == '"' && delimiter != ' ') {
        for (at++; *at != '"'; at++)
            if (ends_line(*at))
                return NULL;
        *cell = smi_text_trim((smi_text){begin + 1, at});
        return at + 1;
    }
    for (; !parts_cells(*at, delimiter) && !ends_line(*at); at++)
        if (*at == '"')
            return NULL;
    *cell = smi_text_trim((smi_text){begin, at});
    return delimiter == ' ' && at == begin ? NULL : at;
}

static const char *take_value(row_scanner *own, const char *at, smi_clock *clock, double *out)
{
    smi_text cell;
    at = take_cell(at, own->delimiter, &cell);
    /* A clock must not be moved on by what turns out to be a part of a cell. */
    if (!at || !(parts_cells(*at, own->delimiter) || ends_line(*at)) ||
        !smi_read_value(&own->reader->layout, clock, own->remark, cell, out))
        return NULL;
    own->empty += cell.begin == cell.end;
    own->run->has_lost_cells |= isnan(*out) != 0;
    return at;
}

static inline bool starts_as(const char *at, smi_text text)
{
    const size_t size = smi_text_size(text);
    if (size < 8)
        return size == 0 || memcmp(at, text.begin, size) == 0;
    uint64_t unlike = smi_load_word(at + size - 8) ^ smi_load_word(text.end - 8);
    for (size_t i = 0; i + 8 < size; i += 8)
        unlike |= smi_load_word(at + i) ^ smi_load_word(text.begin + i);
    return unlike == 0;
}

static const char *take_same_second(const row_scanner *own, const char *at,
                                    const known_second *known, const smi_clock *clock, double *out)
{
    const size_t size = smi_text_size(known->cell);
    const smi_text head = {known->cell.begin, known->decimals.begin};
    const smi_text tail = {known->decimals.end, known->cell.end};
    if (size == 0 || size >= (size_t)(own->run->rest.end - at) || !starts_as(at, head) ||
        !(parts_cells(at[size], own->delimiter) || ends_line(at[size])) ||
        smi_text_size(own->remark) != smi_text_size(known->date) ||
        !starts_as(own->remark.begin, known->date))
        return NULL;
    uint64_t digits = 0;
    const char *const after = smi_scan_digits(at + smi_text_size(head), &digits);
    if (after != at + size - smi_text_size(tail) || !starts_as(after, tail))
        return NULL;
    const double fraction_s =
        (double)(int64_t)digits / smi_exact_powers[smi_text_size(known->decimals)];
    *out = clock->elapsed_s + (fraction_s - clock->first.fraction_s);
    return at + size;
}

/* Where spaces part the columns, a word after the time may be its AM or PM. */
static bool word_follows(const char *at)
{
    while (!parts_cells(*at, ' ') && !ends_line(*at))
        at++;
    at = skip_blanks(at, ' ');
    return !smi_is_digit(*at) && *at != '-' && *at != '+' && !ends_line(*at);
}

static const char *take_time(row_scanner *own, const char *at, double *out)
{
    smi_clock *clock = &own->run->clocks[own->clock];
    known_second *known = &own->seconds[own->clock++];
    if (own->delimiter == ' ' && word_follows(at))
        return NULL;
    const char *end = take_same_second(own, at, known, clock, out);
    if (end)
        return end;
    end = take_value(own, at, clock, out);
    const smi_text decimals = clock->last.decimals;
    if (end && !isnan(*out))
        *known = decimals.begin && smi_text_size(decimals) <= MOST_DECIMALS
                     ? (known_second){{at, end}, decimals, own->remark}
                     : (known_second){0};
    return end;
}

/* Takes what follows the last column, and the line's end. */
static const char *take_rest(const row_scanner *own, const char *at)
{
    if (parts_cells(*at, own->delimiter)) {
        const char *const begin = ++at;
        for (; !ends_line(*at); at++)
            if (*at == '"')
                return NULL;
        smi_text cell;
        if (at > begin && smi_find_stray_value(own->reader, (smi_text){begin, at}, &cell))
            return NULL;
    }
    at += *at == '\r';
    at += *at == '\r';
    return *at == '\n' ? at + 1 : NULL;
}

static bool may_be_row(const row_scanner *own, const char *at)
{
    const smi_text text = {at, own->run->rest.end};
    return !smi_comment_mark(text) &&
           !(own->reader->header.facts.labview && smi_text_starts(text, "Channels"));
}

/*
 * Takes up to `*count` numbers that are alone in their cells, and leaves in `*count` how many it
 * took. Gives the end of the last, or NULL. Nearly all the time of reading is spent here.
 */
static SMI_INLINE const char *take_numbers(const char *at, char delimiter, char decimal,
                                           double *values, size_t step, size_t *count)
{
    const char *last = NULL;
    size_t left = *count;
    for (; left > 0; left--, values += step) {
        const char *end =
            smi_scan_number(*at == ' ' ? skip_blanks(at, delimiter) : at, decimal, values);
        if (!end || *end != delimiter) {
            if (end && ends_line(*end)) {
                last = end;
                left--;
            }
            break;
        }
        last = end;
        at = end + 1;
    }
    *count -= left;
    return last;
}

static SMI_INLINE const char *take_row(row_scanner *own, const char *at, double *value)
{
    const smi_text_layout *layout = &own->reader->layout;
    const char delimiter = layout->delimiter;
    const size_t step = own->reader->column_step;
    if (!(smi_is_digit(*at) | (*at == '-')) && !may_be_row(own, at))
        return NULL;
    own->remark = (smi_text){NULL, NULL};
    own->clock = own->empty = 0;
    for (size_t c = 0;; at++) {
        size_t count = c >= own->first_number
                           ? layout->columns - c
                           : layout->kinds[c] == SMI_CELL_NUMBER && layout->decimal != delimiter;
        const char *end = take_numbers(at, delimiter, layout->decimal, value, step, &count);
        c += count;
        if (!end) {
            const smi_cell_kind kind = layout->kinds[c++];
            at = delimiter == ' ' ? skip_blanks(at, ' ') : at;
            end = kind == SMI_CELL_NUMBER  ? take_value(own, at, NULL, value)
                  : kind == SMI_CELL_CLOCK ? take_time(own, at, value)
                                           : take_cell(at, delimiter, &own->remark);
            count = smi_holds_value(kind);
        }
        if (end && c == layout->columns)
            return *end == '\n' ? end + 1 : take_rest(own, end);
        if (!end || !parts_cells(*end, delimiter))
            return NULL;
        value += count * step;
        at = end;
    }
}

/* The column from which on all hold numbers that cannot run on over a delimiter. */
static size_t find_first_number(const smi_text_layout *layout)
{
    size_t c = layout->columns;
    while (c > 0 && layout->kinds[c - 1] == SMI_CELL_NUMBER && layout->decimal != layout->delimiter)
        c--;
    return c;
}

/* A line of nothing but delimiters is no row, so its empty cells are no lost samples. */
static bool is_blank(const char *at)
{
    const char *end = at;
    while (!ends_line(*end))
        end++;
    return smi_is_blank_line((smi_text){at, end});
}

void smi_read_quickly(const smi_text_reader *reader, smi_quick_run *run, size_t stop_row)
{
    row_scanner own = {reader, run, .delimiter = reader->layout.delimiter,
                       .first_number = find_first_number(&reader->layout)};
    const char *at = run->rest.begin;
    size_t row = run->row;
    for (; row < stop_row && at < run->rest.end; row++) {
        __builtin_prefetch(at + smi_min(READ_AHEAD, (size_t)(run->rest.end - at)));
        const bool had_lost_cells = run->has_lost_cells;
        const char *const end = take_row(&own, at, smi_stored_value(reader, row, 0));
        if (!end || (size_t)(end - at) > SMI_LONGEST_LINE ||
            (own.empty == reader->width && is_blank(at))) {
            run->has_lost_cells = had_lost_cells;
            break;
        }
        at = end;
    }
    run->rest.begin = at;
    run->row = row;
}
