/* What describes a damper: a Stockbridge damper's arms, or damping against amplitude. */
#include <staymodal/io.h>

#include "core/base.h"
#include "io/descriptions/section.h"
#include "io/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT_VERSION 1

static sm_status read_arms(smi_section *part, void *context)
{
    static const char *const kinds[] = {"arm", NULL};
    static const char *const keys[] = {"mass",        "inertia", "length", "bending_stiffness",
                                       "loss_factor", "offset",  "format", NULL};
    sm_stockbridge_arm *arms = context;
    SMI_TRY(smi_sections_check(part, kinds));
    SMI_TRY(smi_sections_count(part, "arm", 1, 2));
    for (size_t a = 0; smi_section_next(part, "arm"); a++) {
        smi_section_check_format(part, FORMAT_VERSION);
        smi_section_check_keys(part, keys, 5);
        arms[a].mass_kg = smi_section_positive(part, "mass", SMI_MASS);
        arms[a].inertia_kgm2 = smi_section_positive(part, "inertia", SMI_PLAIN);
        arms[a].offset_m = smi_section_number(part, "offset", SMI_LENGTH, 0.0);
        arms[a].length_m = smi_section_positive(part, "length", SMI_LENGTH);
        arms[a].bending_stiffness_nm2 =
            smi_section_positive(part, "bending_stiffness", SMI_BENDING_STIFFNESS);
        arms[a].loss_factor = smi_section_number(part, "loss_factor", SMI_RATIO, 0.0);
        arms[1] = arms[a];
    }
    return part->status;
}

sm_status sm_read_stockbridge(const char *path, sm_stockbridge_arm out[2], sm_error *error)
{
    sm_stockbridge_arm arms[2] = {{0}};
    SMI_TRY(smi_read_sections(path, read_arms, arms, error));
    out[0] = arms[0];
    out[1] = arms[1];
    return SM_OK;
}

/* The law and its two columns, in one block. */
typedef struct {
    sm_damping_law law;
    double values[];
} owned_law;

void sm_damping_law_free(sm_damping_law *law)
{
    free(law);
}

static sm_status read_column(const smi_table *table, size_t column, smi_dimension dimension,
                             double *out, sm_error *error)
{
    const sm_record *record = table->record;
    const bool is_amplitude = dimension == SMI_LENGTH;
    const char *symbol = record->channels[column].unit;
    const smi_unit *unit = smi_find_unit(smi_text_of(symbol));
    if (*symbol && !(unit && unit->dimension == dimension))
        return SMI_FAIL(error, SM_EDATA, "%s: column %zu is in \"%s\" but must be %s",
                        table->file_name, column + 1, symbol,
                        is_amplitude ? "an amplitude" : "a damping ratio");
    sm_record_read(record, column, 0, record->samples, out);
    for (size_t i = 0; i < record->samples; i++) {
        out[i] *= unit ? unit->to_si : 1.0;
        if (isfinite(out[i]) && out[i] >= 0.0 &&
            (is_amplitude ? i == 0 || out[i] > out[i - 1] : out[i] < 1.0))
            continue;
        smi_set_error(
            error, SM_EDATA, "%s",
            !isfinite(out[i]) ? "a cell is empty or not finite"
            : is_amplitude
                ? "the amplitudes must rise, from 0 or above"
                : "the damping is a fraction from 0 to below 1, unless its heading has [%]");
        smi_table_locate(table, i, error);
        return SM_EDATA;
    }
    return SM_OK;
}

static sm_status make_law(const smi_table *table, sm_damping_law **out, sm_error *error)
{
    const size_t count = table->record->samples;
    if (table->record->channel_count != 2)
        return SMI_FAIL(error, SM_EDATA, "%s must have two columns, amplitude and damping, not %zu",
                        table->file_name, table->record->channel_count);
    const smi_channel *columns = table->record->channels;
    double value = 0.0;
    if (smi_parse_value(smi_text_of(columns[1].name), SMI_PLAIN, &value, NULL) == SM_OK)
        return SMI_FAIL(error, SM_EDATA, "%s: \"%s\" is not a number", table->file_name,
                        columns[0].name);
    const size_t amplitudes = strcmp(columns[0].unit, "%") == 0;
    owned_law *owner = smi_alloc(1, sizeof *owner + 2 * count * sizeof(double));
    SMI_NEED(owner, error);
    owner->law = (sm_damping_law){count, owner->values, owner->values + count, false};
    sm_status status = read_column(table, amplitudes, SMI_LENGTH, owner->values, error);
    if (status == SM_OK)
        status = read_column(table, 1 - amplitudes, SMI_RATIO, owner->values + count, error);
    if (status == SM_OK)
        *out = &owner->law;
    else
        free(owner);
    return status;
}

sm_status sm_read_damping_law(const char *path, sm_damping_law **out, sm_error *error)
{
    smi_table table;
    const sm_read_options options = sm_read_defaults();
    sm_status status = smi_read_table(path, &options, &table, error);
    if (status == SM_OK)
        status = make_law(&table, out, error);
    free(table.lines);
    sm_record_free(table.record);
    return status;
}
