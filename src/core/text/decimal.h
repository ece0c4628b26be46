/* Numbers that people type, with a point or a comma for decimals, alone and in lists. */
#ifndef SMI_DECIMAL_H
#define SMI_DECIMAL_H

#include "core/units.h"

/** The point or comma in the number that starts a text, or NUL. In 1,405 it may mark thousands. */
char smi_mark_of(smi_text text, bool *may_group);

/**
 * smi_parse_value() for either decimal mark.
 *
 * @param unit    That of a number which has none of its own; may be empty.
 * @param trusted The marks that are known not to mark thousands here.
 */
sm_status smi_parse_typed(smi_text text, const char *unit, const char *trusted,
                          smi_dimension dimension, double *out, sm_error *error);

typedef struct {
    smi_text rest;
    bool bare_commas; /**< A comma between two digits parts two items. */
} smi_typed_list;

/**
 * Starts on a list whose items stand between commas, semicolons or spaces. Refuses one in which
 * commas could as well be decimal marks.
 *
 * @param has_points Its file writes decimals with a point.
 */
sm_status smi_typed_list_of(smi_text text, bool has_points, smi_typed_list *out, sm_error *error);

/** False after the last. */
bool smi_typed_list_next(smi_typed_list *list, smi_text *item);

#endif
