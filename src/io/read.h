/* The steps of sm_read_record() between a format's table and the record. */
#ifndef SMI_READ_H
#define SMI_READ_H

#include "io/reader.h"

typedef struct {
    double *time_s;    /**< For free(); one for each row. NULL if the table has no time. */
    bool unit_assumed; /**< Nothing said what their unit is. */
} smi_stamps;

/** Whether a column of this name holds the time. */
bool smi_is_time_name(smi_text name);

/** Takes the time, row numbers and flags out of the table. Clock times count from the first row. */
sm_status smi_take_stamps(smi_table *table, smi_stamps *out, sm_error *error);

/** The index of the column with this name, or this number from 1. */
sm_status smi_find_column(const smi_table *table, const char *name, size_t *out, sm_error *error);

/** Keeps the channels of a list of names, numbers from 1, and ranges such as 2-4. */
sm_status smi_choose_channels(smi_table *table, const char *list, sm_error *error);

sm_status smi_check_read_options(const sm_read_options *options, sm_error *error);

/** Chooses the channels and the stretch, sets the time axis, and checks the values. */
sm_status smi_finish_record(smi_table *table, smi_stamps stamps, sm_error *error);

#endif
