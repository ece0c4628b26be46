/* What the lines above the data say: names, units and the sample rate. */
#ifndef SMI_HEADER_H
#define SMI_HEADER_H

#include "io/delimited/facts.h"
#include "io/delimited/layout.h"

typedef struct {
    smi_text names;         /**< The row of names; NULLs if there is none. */
    smi_text units;         /**< The row of units; NULLs if there is none. */
    bool names_skip_date;   /**< The first column, of dates, has no cell in those two rows. */
    bool names_misfit;      /**< If there are no names: the last line seems meant as them. */
    smi_lines channel_list; /**< Rows that start with a channel's name. */
    size_t unit_column;     /**< In those rows; 0 if there are none. */
    smi_text_facts facts;
    bool synthetic;
} smi_text_header;

smi_text_header smi_read_header(const smi_text_layout *layout);

typedef struct {
    smi_text name;
    smi_text unit;
} smi_heading;

/** Takes the next column's name and unit off the header's two rows. Either may be empty. */
smi_heading smi_next_heading(smi_text_header *header, char delimiter);

/** A heading's text as a string for free(), with CSV's escapes undone. NULL if memory runs out. */
char *smi_heading_string(smi_text text);

#endif
