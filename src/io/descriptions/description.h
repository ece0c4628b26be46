/* Description files: INI text, read by inih, with the line of each entry kept for messages. */
#ifndef SMI_DESCRIPTION_H
#define SMI_DESCRIPTION_H

#include <staymodal/error.h>

typedef struct {
    char *section;
    size_t section_number; /**< From 1, so that two sections of one name stay apart. */
    char *key;             /**< In lower case, with _ for a space or a hyphen. */
    char *unit;            /**< As in "length [m] = 100"; else empty. */
    char *value;
    size_t line;
} smi_entry;

typedef struct {
    smi_entry *entries;
    size_t count;
    size_t capacity;
    bool has_points; /**< Some value can only have a decimal point. */
    bool has_commas; /**< Some value can only have a decimal comma. */
} smi_description;

/**
 * Comments start with # or ;, and titles may stand above the first section. A list goes on in the
 * next line after a comma or a semicolon. A key given twice in a section is an error. Follow with
 * smi_description_clear() whatever the status.
 */
sm_status smi_read_description(const char *path, smi_description *out, sm_error *error);

void smi_description_clear(smi_description *description);

#endif
