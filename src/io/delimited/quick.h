/*
 * Reading a run of ordinary rows in one pass over their bytes. It stops at any line that needs a
 * decision or a message, and gives the others the very values that text_rows.c would.
 */
#ifndef SMI_QUICK_H
#define SMI_QUICK_H

#include "io/delimited/rows.h"

#define SMI_QUICK_CLOCKS 4

typedef struct {
    /** The lines that are left. The last ends in LF, and SMI_SCAN_SLACK bytes follow it. */
    smi_text rest;
    size_t row;        /**< Where the next is stored. */
    smi_clock *clocks; /**< As many as the reader has, which is at most SMI_QUICK_CLOCKS. */
    bool has_lost_cells;
} smi_quick_run;

/** Stores rows until `stop_row`, the end of the text or a line that is not ordinary. */
void smi_read_quickly(const smi_text_reader *reader, smi_quick_run *run, size_t stop_row);

#endif
