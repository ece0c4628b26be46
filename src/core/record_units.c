/* The units of a record's channels: comparing them, converting them and doubting them. */
#include "core/base.h"
#include "core/record.h"
#include "core/units.h"

#include <string.h>

bool smi_same_unit(const char *a, const char *b)
{
    const smi_unit *first = smi_find_unit(smi_text_of(a));
    const smi_unit *second = smi_find_unit(smi_text_of(b));
    return first && second ? first->dimension == second->dimension && first->to_si == second->to_si
                           : strcmp(a, b) == 0;
}

sm_status smi_record_conversion(const sm_record *record, size_t channel, sm_quantity to,
                                smi_conversion *out, sm_error *error)
{
    *out = (smi_conversion){0, 1.0};
    if (to == SM_OTHER_QUANTITY)
        return SM_OK;
    const smi_channel *own = &record->channels[channel];
    if (own->quantity == SM_OTHER_QUANTITY)
        return SMI_FAIL(error, SM_EDATA,
                        "channel \"%s\" is in \"%s\", which cannot be turned into %s; calibrate it "
                        "with --slope and --unit",
                        own->name, own->unit, smi_motion_names[to]);
    const smi_unit *unit = smi_find_unit(smi_text_of(own->unit));
    out->order = (int)to - (int)own->quantity;
    out->scale = unit && unit->dimension <= SMI_ACCELERATION ? unit->to_si : 1.0;
    return SM_OK;
}

void smi_warn_of_assumed_units(const sm_record *record, sm_warnings *warnings)
{
    for (size_t c = 0; !record->settled.units && c < record->channel_count; c++) {
        const smi_channel *own = &record->channels[c];
        if (own->quantity != SM_OTHER_QUANTITY &&
            (!*own->unit || smi_unit_quantity(own->unit) != own->quantity)) {
            smi_warn(warnings,
                     "channel \"%s\" has no known unit and is taken to be in %s; --unit "
                     "states it",
                     own->name, smi_si_unit(own->quantity));
            return;
        }
    }
}

void smi_warn_of_mixed_units(const sm_record *record, sm_status status, sm_warnings *warnings,
                             sm_error *error)
{
    static const char advice[] = "the channels have different units, and the largest numbers rule "
                                 "the search; choose with --channels, or scale with --slope";
    bool mixed = false;
    for (size_t c = 1; !record->settled.units && c < record->channel_count; c++)
        mixed = mixed || strcmp(record->channels[0].unit, record->channels[c].unit) != 0;
    if (mixed && status == SM_OK)
        smi_warn(warnings, "%s", advice);
    else if (mixed && status == SM_EDATA)
        smi_prefix_error(error, "%s. As it is, ", advice);
}
