#include "io/descriptions/cable_fields.h"

#include "core/base.h"

#include <math.h>
#include <string.h>

#define AT(member) offsetof(sm_cable, member)

const smi_cable_field smi_cable_fields[SMI_CABLE_FIELDS] = {
    {"length", SMI_LENGTH, SMI_ABOVE_ZERO, AT(length_m)},
    {"mass", SMI_LINE_MASS, SMI_ABOVE_ZERO, AT(mass_kg_m)},
    {"tension", SMI_FORCE, SMI_ABOVE_ZERO, AT(tension_n)},
    {"bending_stiffness", SMI_BENDING_STIFFNESS, SMI_NOT_NEGATIVE, AT(bending_stiffness_nm2)},
    {"diameter", SMI_LENGTH, SMI_ABOVE_ZERO, AT(diameter_m)},
    {"inclination", SMI_ANGLE, SMI_NOT_NEGATIVE, AT(inclination_rad)},
    {"axial_stiffness", SMI_FORCE, SMI_ABOVE_ZERO, AT(axial_stiffness_n)},
    {"lower_rotation_stiffness", SMI_PLAIN, SMI_STATES_ENDS, AT(ends[0].rotation_stiffness_nm)},
    {"upper_rotation_stiffness", SMI_PLAIN, SMI_STATES_ENDS, AT(ends[1].rotation_stiffness_nm)},
    {"lower_support_stiffness", SMI_STIFFNESS, SMI_INVERSE, AT(ends[0].flexibility_m_n)},
    {"upper_support_stiffness", SMI_STIFFNESS, SMI_INVERSE, AT(ends[1].flexibility_m_n)},
    {"lower_socket_length", SMI_LENGTH, SMI_NOT_NEGATIVE, AT(ends[0].socket_length_m)},
    {"upper_socket_length", SMI_LENGTH, SMI_NOT_NEGATIVE, AT(ends[1].socket_length_m)},
    {"lower_socket_mass", SMI_LINE_MASS, SMI_ABOVE_ZERO, AT(ends[0].socket_mass_kg_m)},
    {"upper_socket_mass", SMI_LINE_MASS, SMI_ABOVE_ZERO, AT(ends[1].socket_mass_kg_m)},
    {"lower_socket_stiffness", SMI_BENDING_STIFFNESS, SMI_ABOVE_ZERO,
     AT(ends[0].socket_stiffness_nm2)},
    {"upper_socket_stiffness", SMI_BENDING_STIFFNESS, SMI_ABOVE_ZERO,
     AT(ends[1].socket_stiffness_nm2)},
};

const char *const smi_end_names[] = {"pinned", "clamped", NULL};

sm_status smi_set_cable_field(sm_cable *cable, const smi_cable_field *field, double value,
                              sm_error *error)
{
    const bool takes_zero = field->rule == SMI_NOT_NEGATIVE || field->rule == SMI_STATES_ENDS;
    if (takes_zero && value < 0.0)
        return SMI_FAIL(error, SM_EINVAL, "the value must not be negative");
    if (!takes_zero || value != 0.0)
        SMI_TRY(smi_check_positive("the value", value, error));
    const double kept = field->rule == SMI_INVERSE ? 1.0 / value : value;
    memcpy((char *)cable + field->offset, &kept, sizeof kept);
    cable->ends_stated = cable->ends_stated || field->rule == SMI_STATES_ENDS;
    return SM_OK;
}

sm_status smi_set_cable_ends(sm_cable *cable, const char *name, sm_error *error)
{
    if (!smi_text_is_any(smi_text_of(name), smi_end_names))
        return SMI_FAIL(error, SM_EINVAL, "the ends are pinned or clamped");
    for (size_t e = 0; e < 2; e++)
        cable->ends[e].rotation_stiffness_nm =
            smi_text_is(smi_text_of(name), "clamped") ? INFINITY : 0.0;
    cable->ends_stated = true;
    return SM_OK;
}
