/* Units: recognising them, converting to SI, and reading values such as "79mm" or "0.05%". */
#ifndef SMI_UNITS_H
#define SMI_UNITS_H

#include "core/text/text.h"

#include <staymodal/record.h>

/** The first three match sm_quantity. */
typedef enum {
    SMI_LENGTH = SM_DISPLACEMENT,
    SMI_SPEED = SM_VELOCITY,
    SMI_ACCELERATION = SM_ACCELERATION,
    SMI_TIME,
    SMI_FREQUENCY,
    SMI_RATIO,
    SMI_MASS,
    SMI_LINE_MASS,
    SMI_FORCE,
    SMI_STIFFNESS,
    SMI_DASHPOT,
    SMI_BENDING_STIFFNESS,
    SMI_ANGLE,
    SMI_AREA,
    SMI_STRESS,
    SMI_PLAIN /**< Takes no unit. */
} smi_dimension;

typedef struct {
    const char *symbol;
    smi_dimension dimension;
    double to_si;
} smi_unit;

/** NULL if the symbol is unknown. "m/s²", "m/s^2" and "m/s2" are one unit. */
const smi_unit *smi_find_unit(smi_text symbol);

/** What a channel in this unit measures; acceleration where the unit is empty. */
sm_quantity smi_unit_quantity(const char *symbol);

/** "m", "m/s" or "m/s^2". */
const char *smi_si_unit(sm_quantity motion);

/** The symbol of a dimension's SI unit; empty for a ratio or a plain number. */
const char *smi_dimension_unit(smi_dimension dimension);

/** The names of the motions, in the order of sm_quantity, ended by NULL. */
extern const char *const smi_motion_names[];

/** Reads a finite number and an optional unit into SI. Fails with SM_EINVAL. */
sm_status smi_parse_value(smi_text text, smi_dimension dimension, double *out, sm_error *error);

#endif
