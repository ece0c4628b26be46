#include "core/text/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

smi_text smi_text_of(const char *string)
{
    return (smi_text){string, string + strlen(string)};
}

static bool is_no_break_space(const char *at)
{
    return at[0] == '\xc2' && at[1] == '\xa0';
}

smi_text smi_text_trim(smi_text text)
{
    while (text.begin < text.end) {
        if (*text.begin == ' ' || *text.begin == '\t')
            text.begin++;
        else if (text.end[-1] == ' ' || text.end[-1] == '\t')
            text.end--;
        else if (smi_text_size(text) >= 2 && is_no_break_space(text.begin))
            text.begin += 2;
        else if (smi_text_size(text) >= 2 && is_no_break_space(text.end - 2))
            text.end -= 2;
        else
            break;
    }
    return text;
}

bool smi_text_starts(smi_text text, const char *word)
{
    for (const char *at = text.begin; *word; at++, word++)
        if (at == text.end || lower(*at) != lower(*word))
            return false;
    return true;
}

bool smi_text_is(smi_text text, const char *word)
{
    return smi_text_size(text) == strlen(word) && smi_text_starts(text, word);
}

bool smi_text_equals(smi_text one, smi_text other)
{
    return one.begin && other.begin && smi_text_size(one) == smi_text_size(other) &&
           memcmp(one.begin, other.begin, smi_text_size(one)) == 0;
}

bool smi_text_is_any(smi_text text, const char *const *words)
{
    for (; *words; words++)
        if (smi_text_is(text, *words))
            return true;
    return false;
}

bool smi_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && smi_text_is(smi_text_of(dot), extension);
}

void smi_list_add(char *list, size_t size, const char *joint, const char *format, ...)
{
    size_t used = strlen(list);
    snprintf(list + used, size - used, "%s", used > 0 ? joint : "");
    used = strlen(list);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(list + used, size - used, format, arguments);
    va_end(arguments);
}

const char *smi_join(const char *const *words, char *out, size_t size)
{
    out[0] = '\0';
    for (; *words; words++)
        smi_list_add(out, size, ", ", "%s", *words);
    return out;
}

size_t smi_count_items(const char *list)
{
    size_t count = 1;
    for (; *list; list++)
        count += *list == ',';
    return count;
}

bool smi_text_next_item(smi_text *list, char separator, smi_text *item)
{
    if (!list->begin)
        return false;
    const char *stop = memchr(list->begin, separator, smi_text_size(*list));
    *item = smi_text_trim((smi_text){list->begin, stop ? stop : list->end});
    *list = stop ? (smi_text){stop + 1, list->end} : (smi_text){NULL, NULL};
    return true;
}

size_t smi_utf8_size(smi_text text)
{
    static const unsigned long smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text.begin;
    if (bytes[0] < 0x80)
        return 1;
    const size_t size = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || size > smi_text_size(text))
        return 0;
    unsigned long code = bytes[0] & (0x7fU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    const bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= smallest[size] && code <= 0x10ffff && !surrogate ? size : 0;
}

bool smi_is_utf8(smi_text text)
{
    while (text.begin < text.end) {
        const size_t size = smi_utf8_size(text);
        if (size == 0)
            return false;
        text.begin += size;
    }
    return true;
}

char *smi_printable(const char *string)
{
    char *copy = strdup(string);
    if (!copy)
        return NULL;
    const char *end = copy + strlen(copy);
    for (char *at = copy; at < end;) {
        const size_t size = smi_utf8_size((smi_text){at, end});
        if (size == 0)
            *at = '?';
        else if ((unsigned char)*at < ' ' || *at == '\x7f')
            *at = ' ';
        at += size ? size : 1;
    }
    return copy;
}
