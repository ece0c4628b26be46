/* Which of the methods' modes are the same mode. */
#ifndef SMI_MATCHING_H
#define SMI_MATCHING_H

#include <staymodal/analyze.h>

/** A table with a row for each mode and a column for each run. `cells` is for free(). */
typedef struct {
    const sm_mode **cells; /**< [row × runs + run]; NULL where a run lacks the mode. */
    size_t rows;
    size_t runs;
} smi_matches;

/** Each mode of each run stands in one row. Earlier runs found the rows, which they lead. */
sm_status smi_match_modes(const sm_method_run *runs, size_t count, smi_matches *out,
                          sm_error *error);

static inline const sm_mode **smi_match_row(const smi_matches *matches, size_t row)
{
    return matches->cells + row * matches->runs;
}

/** The first run that has the row's mode. */
size_t smi_row_leader(const sm_mode *const *row);

/** Whether two estimates are near enough in frequency to be of one mode. */
bool smi_modes_near(const sm_mode *a, const sm_mode *b);

/** Their shapes' MAC, or 1 if either has none. */
double smi_modes_likeness(const sm_mode *a, const sm_mode *b, size_t channels);

#endif
