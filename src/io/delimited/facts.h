/* What a header's lines state beside the columns' names: rate, length, start and date order. */
#ifndef SMI_FACTS_H
#define SMI_FACTS_H

#include "core/text/clock.h"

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

#endif
