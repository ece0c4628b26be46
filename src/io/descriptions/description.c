/* Description files: INI text, read by inih, with the line of each entry kept for messages. */
#include "io/descriptions/section.h"

#include "core/base.h"
#include "core/text/decimal.h"
#include "io/delimited/sheet_layout.h"
#include "io/input.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

#define MOST_MEBIBYTES 1
#define MOST_ENTRIES 10000
#define LONGEST_VALUE 32768

typedef struct {
    smi_description *description;
    smi_lines lines;
    size_t sections;
    bool continues; /* this line goes on with the list of the one before */
    bool open_list; /* this line ends in a comma or a semicolon */
    sm_status status;
    sm_error *error;
} line_feeder;

void smi_description_clear(smi_description *description)
{
    for (size_t i = 0; i < description->count; i++) {
        free(description->entries[i].section);
        free(description->entries[i].key);
        free(description->entries[i].unit);
        free(description->entries[i].value);
    }
    free(description->entries);
    *description = (smi_description){0};
}

/* In "1,04 ; 2,08" the semicolon parts two values, and starts no comment. */
static bool parts_values(smi_text line, const char *semicolon)
{
    const smi_text after = smi_text_trim((smi_text){semicolon + 1, line.end});
    if (after.begin == after.end || !(smi_is_digit(*after.begin) || *after.begin == '-'))
        return false;
    for (const char *at = after.begin; at + 3 < after.end && *at != '#'; at++)
        if (smi_is_letter(at[0]) && smi_is_letter(at[1]) && smi_is_letter(at[2]))
            return false;
    bool may_group = false;
    return smi_mark_of(after, &may_group) == ',' && semicolon > line.begin;
}

static smi_text without_comment(smi_text line)
{
    line = smi_text_trim(line);
    for (const char *at = line.begin; at < line.end && at - line.begin < INI_MAX_LINE; at++)
        if ((*at == '#' || *at == ';') && (at == line.begin || at[-1] == ' ' || at[-1] == '\t') &&
            (*at == '#' || !parts_values(line, at)))
            line.end = at;
    return smi_text_trim(line);
}

/* Copies a line for inih, which would take a semicolon after a space for a comment. */
static void copy_line(smi_text line, char *to)
{
    char *const start = to;
    for (const char *at = line.begin; at < line.end; at++) {
        while (*at == ';' && to > start && (to[-1] == ' ' || to[-1] == '\t'))
            to--;
        *to++ = *at;
    }
    memcpy(to, "\n", 2);
}

/* Feeds inih a line. It takes an indented one to continue a value, so only those are indented. */
static char *next_line(char *buffer, int size, void *context)
{
    line_feeder *reader = context;
    smi_text line;
    if (reader->status != SM_OK || !smi_lines_next(&reader->lines, &line))
        return NULL;
    line = without_comment(line);
    if (reader->sections == 0 && !smi_text_starts(line, "[") &&
        !memchr(line.begin, '=', smi_text_size(line)))
        line.end = line.begin; /* a title */
    if (smi_text_size(line) + 4 > (size_t)size) {
        reader->status =
            SMI_FAIL(reader->error, SM_EDATA,
                     "the line is over %d characters; break a list after a comma", size - 4);
        return NULL;
    }
    if (line.begin < line.end) {
        reader->continues = reader->open_list && *line.begin != '[' &&
                            !memchr(line.begin, '=', smi_text_size(line));
        reader->open_list = line.end[-1] == ',' || line.end[-1] == ';';
        reader->sections += *line.begin == '[';
    }
    buffer[0] = ' ';
    copy_line(line, buffer + reader->continues);
    return buffer;
}

static sm_status extend_last(smi_description *description, const char *more, sm_error *error)
{
    smi_entry *last = &description->entries[description->count - 1];
    const size_t size = strlen(last->value);
    if (size > LONGEST_VALUE)
        return SMI_FAIL(error, SM_EDATA, "the list is longer than the limit of %d bytes",
                        LONGEST_VALUE);
    char *decoded = smi_input_string(smi_text_of(more));
    char *value = decoded ? realloc(last->value, size + strlen(decoded) + 2) : NULL;
    if (value) {
        value[size] = ' ';
        memcpy(value + size + 1, decoded, strlen(decoded) + 1);
        last->value = value;
    }
    free(decoded);
    return value ? SM_OK : SMI_NO_MEMORY(error);
}

static smi_text without_quotes(smi_text value)
{
    const size_t size = smi_text_size(value);
    if (size >= 2 && (*value.begin == '"' || *value.begin == '\'') &&
        memchr(value.begin + 1, *value.begin, size - 1) == value.end - 1)
        return (smi_text){value.begin + 1, value.end - 1};
    return value;
}

static sm_status add_entry(const line_feeder *reader, const char *section, const char *key,
                           const char *value)
{
    smi_description *description = reader->description;
    if (reader->continues && description->count > 0)
        return extend_last(description, value, reader->error);
    if (description->count == MOST_ENTRIES)
        return SMI_FAIL(reader->error, SM_EDATA, "the file has more keys than the limit of %d",
                        MOST_ENTRIES);
    smi_entry *entries = smi_grow(description->entries, &description->capacity,
                                  description->count + 1, sizeof *entries);
    if (!entries)
        return SMI_NO_MEMORY(reader->error);
    description->entries = entries;
    smi_text name;
    smi_text unit;
    smi_split_unit(smi_text_trim(smi_text_of(key)), &name, &unit);
    const smi_entry entry = {smi_input_string(smi_text_trim(smi_text_of(section))),
                             reader->sections,
                             smi_input_string(name),
                             smi_input_string(smi_text_is(unit, "-") ? smi_text_of("") : unit),
                             smi_input_string(without_quotes(smi_text_trim(smi_text_of(value)))),
                             reader->lines.number};
    entries[description->count++] = entry;
    if (!entry.section || !entry.key || !entry.unit || !entry.value)
        return SMI_NO_MEMORY(reader->error);
    smi_fold_name(entry.key);
    for (size_t i = description->count - 1;
         i-- > 0 && entries[i].section_number == reader->sections;)
        if (strcmp(entry.key, entries[i].key) == 0)
            return SMI_FAIL(reader->error, SM_EDATA, "\"%s\" was already given on line %zu", key,
                            entries[i].line);
    return SM_OK;
}

static void note_marks(smi_description *description)
{
    for (size_t i = 0; i < description->count; i++) {
        const smi_text value = smi_text_of(description->entries[i].value);
        bool may_group = false;
        const char mark = smi_mark_of(value, &may_group);
        smi_typed_list list;
        description->has_points |= mark == '.' && !may_group;
        description->has_commas |= mark == ',' && !may_group &&
                                   smi_typed_list_of(value, false, &list, NULL) == SM_OK &&
                                   !list.bare_commas;
    }
}

static int on_entry(void *context, const char *section, const char *key, const char *value)
{
    line_feeder *reader = context;
    reader->status = add_entry(reader, section, key, value);
    return 1;
}

sm_status smi_read_description(const char *path, smi_description *out, sm_error *error)
{
    *out = (smi_description){0};
    const char *name = smi_input_name(path);
    smi_storage file;
    smi_text text;
    SMI_TRY(smi_input_load_small(path, MOST_MEBIBYTES, &file, error));
    sm_status status = smi_input_text(&file, name, &text, error);
    if (status == SM_OK) {
        line_feeder reader = {.description = out, .lines = smi_lines_of(text), .error = error};
        const int bad_line = ini_parse_stream(next_line, &reader, on_entry, &reader);
        status = reader.status;
        if (bad_line != 0)
            status = SMI_FAIL(error, SM_EDATA, "%s:%d: expected [section] or key = value", name,
                              bad_line);
        else if (status != SM_OK)
            smi_prefix_error(error, "%s:%zu: ", name, reader.lines.number);
    }
    if (status == SM_OK)
        note_marks(out);
    smi_storage_release(&file);
    return status;
}
