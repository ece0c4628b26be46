/* The headings of a table of cables, and what else engineers write for them. */
#ifndef SMI_CABLE_HEADINGS_H
#define SMI_CABLE_HEADINGS_H

#include "io/delimited/sheet.h"

/** The column with this key as its heading, or else the first with another name for it. */
bool smi_find_cable_column(const smi_sheet *table, const char *key, size_t *column);

/** n for a heading such as "fn", "f_n", "mode_n" or "frequency_n"; else 0. */
size_t smi_order_of_heading(const char *heading);

/** Names the columns that are not read, and what may have been meant. */
void smi_warn_of_unread_columns(const smi_sheet *table, sm_warnings *warnings);

#endif
