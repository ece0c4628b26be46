#include "core/text/nearest.h"

#include "core/base.h"

#include <stdint.h>
#include <string.h>

#define LONGEST 48
#define SHORTEST_PART 3

smi_nearest smi_nearest_to(smi_text typed)
{
    return (smi_nearest){typed, NULL, SIZE_MAX};
}

static void fold(smi_text text, char out[LONGEST + 1])
{
    const size_t size = smi_min(smi_text_size(text), LONGEST);
    for (size_t i = 0; i < size; i++) {
        const char c = text.begin[i];
        out[i] = (char)(c == '_' || c == ' ' ? '-' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
    }
    out[size] = '\0';
}

/* How many letters must be added, dropped, changed or swapped with a neighbour (Damerau). */
static size_t edits(const char *a, const char *b)
{
    size_t table[LONGEST + 1][LONGEST + 1] = {{0}};
    const size_t rows = strlen(a);
    const size_t columns = strlen(b);
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            size_t least = i + j;
            if (i > 0 && j > 0)
                least = smi_min(smi_min(table[i - 1][j], table[i][j - 1]) + 1,
                                table[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = smi_min(least, table[i - 2][j - 2] + 1);
            table[i][j] = least;
        }
    return table[rows][columns];
}

void smi_nearest_consider(smi_nearest *nearest, const char *word)
{
    char typed[LONGEST + 1];
    char known[LONGEST + 1];
    fold(nearest->typed, typed);
    fold(smi_text_of(word), known);
    const size_t count = edits(typed, known);
    const size_t shorter = smi_min(strlen(typed), strlen(known));
    /* A slip of the hand comes first; then a word cut short or spelt out; then a part of a name. */
    size_t distance = SIZE_MAX;
    if (count <= smi_max(strlen(typed), strlen(known)) / 4 || (count == 1 && shorter >= 2))
        distance = count;
    else if (shorter >= SHORTEST_PART && strncmp(typed, known, shorter) == 0)
        distance = LONGEST + count;
    else if (shorter >= SHORTEST_PART && (strstr(known, typed) || strstr(typed, known)))
        distance = 2 * (size_t)LONGEST + count;
    if (distance < nearest->distance)
        *nearest = (smi_nearest){nearest->typed, word, distance};
}
