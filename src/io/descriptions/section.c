/* Reading the sections of a description file. The first failure sticks; later calls do nothing. */
#include "io/descriptions/section.h"

#include "core/base.h"
#include "core/text/decimal.h"
#include "core/text/nearest.h"
#include "io/input.h"

#include <string.h>

sm_status smi_read_sections(const char *path, sm_status (*read)(smi_section *part, void *context),
                            void *context, sm_error *error)
{
    smi_description file;
    smi_section part = {.file = &file, .file_name = smi_input_name(path), .error = error};
    sm_status status = smi_read_description(path, &file, error);
    if (status == SM_OK)
        status = read(&part, context);
    smi_description_clear(&file);
    return status;
}

static bool is_kind(const smi_entry *entry, const char *kind)
{
    return smi_text_starts(smi_text_of(entry->section), kind) &&
           !smi_is_letter(entry->section[strlen(kind)]);
}

sm_status smi_sections_check(const smi_section *part, const char *const *kinds)
{
    for (size_t i = 0; i < part->file->count; i++) {
        const smi_entry *entry = &part->file->entries[i];
        size_t k = 0;
        while (kinds[k] && !is_kind(entry, kinds[k]))
            k++;
        char known[SM_MESSAGE_SIZE / 2];
        if (!kinds[k] && !*entry->section)
            return SMI_FAIL(part->error, SM_EDATA,
                            "%s:%zu: a line such as [%s] must come before the keys",
                            part->file_name, entry->line, kinds[0]);
        if (!kinds[k])
            return SMI_FAIL(
                part->error, SM_EDATA, "%s:%zu: [%s] is not a section of this file, which takes %s",
                part->file_name, entry->line, entry->section, smi_join(kinds, known, sizeof known));
    }
    return SM_OK;
}

sm_status smi_sections_count(smi_section *part, const char *kind, size_t fewest, size_t most)
{
    size_t count = 0;
    while (smi_section_next(part, kind))
        count++;
    if (count < fewest || count > most)
        return SMI_FAIL(part->error, SM_EDATA, "%s has %zu [%s] sections, and must have at %s %zu",
                        part->file_name, count, kind, count < fewest ? "least" : "most",
                        count < fewest ? fewest : most);
    return SM_OK;
}

bool smi_section_next(smi_section *part, const char *kind)
{
    const smi_description *file = part->file;
    size_t first = part->entries ? (size_t)(part->entries - file->entries) + part->count : 0;
    while (first < file->count && !is_kind(&file->entries[first], kind))
        first++;
    part->count = 0;
    while (first + part->count < file->count &&
           file->entries[first + part->count].section_number == file->entries[first].section_number)
        part->count++;
    part->entries = part->count > 0 ? file->entries + first : NULL;
    return part->count > 0 && part->status == SM_OK;
}

void smi_section_fail(smi_section *part, const smi_entry *entry)
{
    smi_prefix_error(part->error, "%s:%zu: [%s] %s: ", part->file_name, entry->line, entry->section,
                     entry->key);
    if (part->error)
        part->error->status = SM_EDATA;
    part->status = SM_EDATA;
}

const smi_entry *smi_section_find(const smi_section *part, const char *key)
{
    for (size_t i = 0; part->status == SM_OK && i < part->count; i++)
        if (smi_text_is(smi_text_of(part->entries[i].key), key))
            return &part->entries[i];
    return NULL;
}

void smi_section_check_format(smi_section *part, int version)
{
    const smi_entry *entry = smi_section_find(part, "format");
    if (entry && smi_section_number(part, "format", SMI_PLAIN, version) != version) {
        smi_set_error(part->error, SM_EDATA, "this version reads format %d only", version);
        smi_section_fail(part, entry);
    }
}

void smi_section_check_keys(smi_section *part, const char *const *keys, size_t required)
{
    for (size_t i = 0; part->status == SM_OK && i < part->count; i++) {
        char known[SM_MESSAGE_SIZE / 2];
        if (smi_text_is_any(smi_text_of(part->entries[i].key), keys))
            continue;
        smi_nearest nearest = smi_nearest_to(smi_text_of(part->entries[i].key));
        for (const char *const *key = keys; *key; key++)
            smi_nearest_consider(&nearest, *key);
        if (nearest.best)
            smi_set_error(part->error, SM_EDATA, "unknown key; did you mean %s?", nearest.best);
        else
            smi_set_error(part->error, SM_EDATA, "unknown key; this section takes %s",
                          smi_join(keys, known, sizeof known));
        smi_section_fail(part, &part->entries[i]);
    }
    for (size_t k = 0; part->status == SM_OK && k < required; k++)
        if (!smi_section_find(part, keys[k]))
            part->status =
                SMI_FAIL(part->error, SM_EDATA, "%s:%zu: [%s] lacks \"%s\"", part->file_name,
                         part->entries->line, part->entries->section, keys[k]);
}

/* In a file of decimal commas, 1.405 may be a thousand and more; in any other, 1,405 may. */
static const char *trusted_marks(const smi_description *file)
{
    return file->has_commas && !file->has_points ? "," : ".";
}

double smi_section_number(smi_section *part, const char *key, smi_dimension dimension,
                          double otherwise)
{
    const smi_entry *entry = smi_section_find(part, key);
    double value = otherwise;
    if (entry && smi_parse_typed(smi_text_of(entry->value), entry->unit, trusted_marks(part->file),
                                 dimension, &value, part->error) != SM_OK)
        smi_section_fail(part, entry);
    return value;
}

double smi_section_positive(smi_section *part, const char *key, smi_dimension dimension)
{
    const double value = smi_section_number(part, key, dimension, 0.0);
    const smi_entry *entry = smi_section_find(part, key);
    if (entry && smi_check_positive("the value", value, part->error) != SM_OK)
        smi_section_fail(part, entry);
    return value;
}

size_t smi_section_list(smi_section *part, const char *key, smi_dimension dimension, double *out,
                        size_t most)
{
    const smi_entry *entry = smi_section_find(part, key);
    if (!entry)
        return 0;
    const smi_description *file = part->file;
    size_t count = 0;
    smi_typed_list list = {smi_text_of(entry->value), false};
    sm_status status = SM_OK;
    /* Where there is room for one value, "1,5" can only be one. */
    if (most > 1 || smi_count_items(entry->value) > 2 || strchr(entry->value, '.'))
        status =
            smi_typed_list_of(list.rest, file->has_points && !file->has_commas, &list, part->error);
    for (smi_text item; status == SM_OK && smi_typed_list_next(&list, &item); count++) {
        double value = 0.0;
        status =
            smi_parse_typed(item, entry->unit, trusted_marks(file), dimension, &value, part->error);
        if (count < most)
            out[count] = value;
    }
    if (status == SM_OK && count == 0)
        status = SMI_FAIL(part->error, SM_EDATA, "the value is missing");
    if (status != SM_OK)
        smi_section_fail(part, entry);
    return count;
}

size_t smi_section_numbers(smi_section *part, const char *key, smi_dimension dimension, double *out,
                           size_t most)
{
    const size_t count = smi_section_list(part, key, dimension, out, most);
    if (count > most && part->status == SM_OK) {
        smi_set_error(part->error, SM_EDATA, "the list holds at most %zu values", most);
        smi_section_fail(part, smi_section_find(part, key));
    }
    return smi_min(count, most);
}
