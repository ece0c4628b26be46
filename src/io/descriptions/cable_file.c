/* The description of a cable. docs/tension.md describes the format. */
#include <staymodal/io.h>

#include "core/base.h"
#include "io/descriptions/cable_fields.h"
#include "io/descriptions/section.h"

#define FORMAT_VERSION 1

static void refuse(smi_section *part, const char *key, const char *why)
{
    const smi_entry *entry = smi_section_find(part, key);
    if (entry) {
        smi_set_error(part->error, SM_EDATA, "%s", why);
        smi_section_fail(part, entry);
    }
}

static void read_lists(smi_section *part, sm_cable *cable)
{
    cable->frequency_count = smi_section_numbers(part, "frequencies", SMI_FREQUENCY,
                                                 cable->frequency_hz, SM_CABLE_MODES);
    for (size_t i = 0; i < cable->frequency_count; i++)
        if (!(cable->frequency_hz[i] > (i > 0 ? cable->frequency_hz[i - 1] : 0.0)))
            refuse(part, "frequencies", "they must rise, from above 0 Hz");
    cable->damping_count =
        smi_section_numbers(part, "damping", SMI_RATIO, cable->damping_ratio, SM_CABLE_MODES);
    for (size_t i = 0; i < cable->damping_count; i++)
        if (!(cable->damping_ratio[i] >= 0.0 && cable->damping_ratio[i] < 1.0))
            refuse(part, "damping", "each is a fraction from 0 to below 1, or has a %");
}

static void read_fields(smi_section *part, sm_cable *cable)
{
    const smi_entry *entry = smi_section_find(part, "ends");
    if (entry && smi_set_cable_ends(cable, entry->value, part->error) != SM_OK)
        smi_section_fail(part, entry);
    for (const smi_cable_field *field = smi_cable_fields;
         field < smi_cable_fields + SMI_CABLE_FIELDS; field++) {
        const double value = smi_section_number(part, field->key, field->dimension, 0.0);
        entry = smi_section_find(part, field->key);
        if (entry && smi_set_cable_field(cable, field, value, part->error) != SM_OK)
            smi_section_fail(part, entry);
    }
}

static sm_status read_cable(smi_section *part, void *context)
{
    static const char *const kinds[] = {"cable", NULL};
    const char *keys[] = {[SMI_CABLE_FIELDS] = "ends", "frequencies", "damping", "format", NULL};
    for (size_t f = 0; f < SMI_CABLE_FIELDS; f++)
        keys[f] = smi_cable_fields[f].key;
    sm_cable *cable = context;
    SMI_TRY(smi_sections_check(part, kinds));
    SMI_TRY(smi_sections_count(part, "cable", 1, 1));
    smi_section_next(part, "cable");
    smi_section_check_format(part, FORMAT_VERSION);
    smi_section_check_keys(part, keys, 2);
    read_fields(part, cable);
    read_lists(part, cable);
    if (part->status == SM_OK && sm_cable_check(cable, part->error) != SM_OK) {
        smi_prefix_error(part->error, "%s: ", part->file_name);
        if (part->error)
            part->error->status = SM_EDATA;
        return SM_EDATA;
    }
    return part->status;
}

sm_status sm_read_cable(const char *path, sm_cable *out, sm_error *error)
{
    sm_cable cable = sm_cable_defaults();
    SMI_TRY(smi_read_sections(path, read_cable, &cable, error));
    *out = cable;
    return SM_OK;
}
