/*
 * Reading a long text in blocks, on several threads. Threads read blocks ahead as if nothing odd
 * came before them; a block's rows are kept only once the reading in order has got to it and
 * agrees. So the result is that of one thread.
 */
#ifndef SMI_BLOCKS_H
#define SMI_BLOCKS_H

#include "io/delimited/rows.h"

typedef struct smi_text_blocks smi_text_blocks;

/** For free(); NULL if memory runs out. */
smi_text_blocks *smi_text_blocks_new(smi_text_reader *reader);

/** Gives the reader the ordinary rows that come next, if any, and moves `lines` past them. */
sm_status smi_read_blocks(smi_text_blocks *own, smi_lines *lines, sm_error *error);

#endif
