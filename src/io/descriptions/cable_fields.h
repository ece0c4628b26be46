/* The single values that describe a cable, alike in a description and in a table of cables. */
#ifndef SMI_CABLE_FIELDS_H
#define SMI_CABLE_FIELDS_H

#include "core/units.h"

#include <staymodal/cable.h>

#define SMI_CABLE_FIELDS 17

typedef enum {
    SMI_ABOVE_ZERO,
    SMI_NOT_NEGATIVE,
    SMI_STATES_ENDS, /**< Not negative either. */
    SMI_INVERSE      /**< Above 0; the cable keeps 1 over it. */
} smi_field_rule;

typedef struct {
    const char *key;
    smi_dimension dimension;
    smi_field_rule rule;
    size_t offset; /**< In sm_cable. */
} smi_cable_field;

/** The first two are required. */
extern const smi_cable_field smi_cable_fields[SMI_CABLE_FIELDS];

sm_status smi_set_cable_field(sm_cable *cable, const smi_cable_field *field, double value,
                              sm_error *error);

/** "pinned" and "clamped", ended by NULL. */
extern const char *const smi_end_names[];

/** Sets both ends by one of those names. */
sm_status smi_set_cable_ends(sm_cable *cable, const char *name, sm_error *error);

#endif
