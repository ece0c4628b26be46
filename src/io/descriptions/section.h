/* Description files: INI text, and the values in its sections. */
#ifndef SMI_SECTION_H
#define SMI_SECTION_H

#include "core/units.h"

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

typedef struct {
    const smi_description *file;
    const char *file_name;
    const smi_entry
        *entries; /**< Of the present section; NULL before the first and after the last. */
    size_t count;
    sm_status status;
    sm_error *error;
} smi_section;

/** Loads a file and lets `read` go through its sections. */
sm_status smi_read_sections(const char *path, sm_status (*read)(smi_section *part, void *context),
                            void *context, sm_error *error);

/** Refuses sections of other kinds than these, which end with NULL. */
sm_status smi_sections_check(const smi_section *part, const char *const *kinds);

/** Refuses too few or too many sections of a kind. */
sm_status smi_sections_count(smi_section *part, const char *kind, size_t fewest, size_t most);

/** Moves on to the next section of a kind. Its name is the kind and any words: "mode 3 sway". */
bool smi_section_next(smi_section *part, const char *kind);

/** Refuses a key `format` of another version. */
void smi_section_check_format(smi_section *part, int version);

/** Refuses other keys than these, which end with NULL, and the lack of the first `required`. */
void smi_section_check_keys(smi_section *part, const char *const *keys, size_t required);

/** NULL if the key is absent. */
const smi_entry *smi_section_find(const smi_section *part, const char *key);

/** A value in SI, or `otherwise`. */
double smi_section_number(smi_section *part, const char *key, smi_dimension dimension,
                          double otherwise);

/** The same for a value that must be above 0; 0 if the key is absent. */
double smi_section_positive(smi_section *part, const char *key, smi_dimension dimension);

/** Reads a list, keeps its first `most` values, and returns how many it has. */
size_t smi_section_list(smi_section *part, const char *key, smi_dimension dimension, double *out,
                        size_t most);

/** Reads a list of up to `most` values, and returns how many. */
size_t smi_section_numbers(smi_section *part, const char *key, smi_dimension dimension, double *out,
                           size_t most);

/** Marks the section as failed, and puts the entry's place before the error's message. */
void smi_section_fail(smi_section *part, const smi_entry *entry);

#endif
