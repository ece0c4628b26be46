/* Where a small table's headings are, and what parts its cells. */
#ifndef SMI_SHEET_LAYOUT_H
#define SMI_SHEET_LAYOUT_H

#include "core/text/text.h"

typedef struct {
    size_t line; /**< Of the headings, from 1. Titles stand above it. */
    char separator;
} smi_sheet_layout;

smi_sheet_layout smi_find_sheet_layout(smi_text text);

/** Whether a line is empty, or a remark. */
bool smi_sheet_skips(smi_text line);

/** Splits "Length [m]", "Length (m)" and "Length / m". The unit is empty if there is none. */
void smi_split_unit(smi_text heading, smi_text *name, smi_text *unit);

/** Puts a name in lower case, with one _ for spaces and hyphens. */
void smi_fold_name(char *name);

#endif
