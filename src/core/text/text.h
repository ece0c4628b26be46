/* Stretches of text that need not end in a NUL, and UTF-8. Nothing here depends on the locale. */
#ifndef SMI_TEXT_H
#define SMI_TEXT_H

#include "core/base.h"

typedef struct {
    const char *begin;
    const char *end;
} smi_text;

/** For "%.*s" in a message; a long text is cut. */
#define SMI_SHOW(text) (int)(smi_text_size(text) < 60 ? smi_text_size(text) : 60), (text).begin

static inline size_t smi_text_size(smi_text text)
{
    return (size_t)(text.end - text.begin);
}

static inline bool smi_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool smi_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

smi_text smi_text_of(const char *string);

/** Without spaces, tabs and no-break spaces at either end. */
smi_text smi_text_trim(smi_text text);

/** Whether the text is, or starts with, `word`, in any ASCII case. */
bool smi_text_is(smi_text text, const char *word);
bool smi_text_starts(smi_text text, const char *word);

/** Whether they have the same bytes. A text of NULLs equals none. */
bool smi_text_equals(smi_text one, smi_text other);

/** Whether the text is one of the NULL-terminated words, in any ASCII case. */
bool smi_text_is_any(smi_text text, const char *const *words);

/** Whether a file's name ends in `extension`, such as ".npy", in any ASCII case. */
bool smi_has_extension(const char *path, const char *extension);

/** Writes the NULL-terminated words with commas between them, as far as they fit. Returns `out`. */
const char *smi_join(const char *const *words, char *out, size_t size);

/** Adds an item to a string, after `joint` unless it is the first, as far as it fits. */
void smi_list_add(char *list, size_t size, const char *joint, const char *format, ...)
    SMI_PRINTF(4, 5);

/** The number of items in a list with commas between them. */
size_t smi_count_items(const char *list);

/** Takes the next trimmed item off a list. False once the last item has been taken. */
bool smi_text_next_item(smi_text *list, char separator, smi_text *item);

/** The size of the UTF-8 character that starts the text, or 0 if there is no valid one. */
size_t smi_utf8_size(smi_text text);
bool smi_is_utf8(smi_text text);

/** A copy for free() that is safe to show: valid UTF-8, with spaces for control characters. */
char *smi_printable(const char *string);

#endif
