/* What the lines above the data say: names, units, the sample rate and the start. */
#ifndef SMI_HEADER_H
#define SMI_HEADER_H

#include "core/text/clock.h"
#include "io/delimited/layout.h"

/** Start from zeros, which stand for what is not stated. */
typedef struct {
    double sample_rate_hz;
    double rate_spread; /**< As in smi_table. */
    size_t rows;
    sm_date_order date_order;
    smi_text date; /**< Of the start, where it has a line of its own. */
    bool has_start;
    smi_clock_time start;
    bool labview;
} smi_text_facts;

/** Takes what a line of the header states. True if it changed the rate. */
bool smi_note_facts(smi_text line, char delimiter, smi_text_facts *facts);

/** Takes the rate from a cell such as "64Hz", if none is known yet. */
void smi_note_rate(smi_text cell, smi_text_facts *facts);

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
