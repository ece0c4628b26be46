/* The date and time that a logger puts in a file's name. */
#ifndef SMI_NAME_DATE_H
#define SMI_NAME_DATE_H

#include "core/record.h"

/**
 * The last date in a path that starts with its year, and the time that follows it: 20210614T0705Z,
 * 2021-06-14_07-05-30, 2021/06/14/07.csv. Not `known` if there is none.
 */
smi_wall_clock smi_date_in_name(const char *path);

#endif
