/* The two ways to make one table of several files. join.c chooses between them. */
#ifndef SMI_JOIN_H
#define SMI_JOIN_H

#include "io/read.h"

/** One file, with its time taken out. */
typedef struct {
    smi_table table;
    double *time_s; /**< One for each row, and finite; on the axis that all files share. */
    double step_s;
    bool stamped; /**< The file gave the times; or else they come from a rate. */
    bool unit_assumed;
} smi_part;

typedef struct {
    smi_part *parts;
    size_t count;
    bool clocked; /**< Clocks placed the files on their axis. */
    smi_table table;
    double *time_s;                  /**< For free(); one for each of the table's rows. */
    char joint[SM_MESSAGE_SIZE / 2]; /**< The worst gap or overlap between files, or nothing. */
} smi_joining;

static inline double smi_part_end_s(const smi_part *part)
{
    return part->time_s[part->table.record->samples - 1] + part->step_s;
}

/** Whether both files name their channels, and no name is in both. */
bool smi_parts_differ_in_names(const smi_part *a, const smi_part *b);

/**
 * Makes the table and its times from the parts in their order.
 *
 * @param restart Each part's time starts again, and is moved to the end of the one before.
 * @param asked   The user has said that the channels are the same, whatever their names.
 */
sm_status smi_join_in_time(smi_joining *joining, bool restart, bool asked, sm_error *error);

sm_status smi_join_side_by_side(smi_joining *joining, sm_error *error);

#endif
