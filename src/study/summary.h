/* What a study's table keeps of one result. */
#ifndef SMI_SUMMARY_H
#define SMI_SUMMARY_H

#include "study/tidy.h"

typedef struct {
    smi_tidy_column *columns; /**< Their texts are the summary's own, unless they are `borrowed`. */
    json_t *cells;            /**< For each column an array; or the value, if it is the case's. */
    size_t count;
    size_t rows;      /**< 1 or more. */
    json_t *warnings; /**< Those that no row has. */
    char *texts;
    bool borrowed;
    bool failed; /**< Memory ran out. */
} smi_summary;

/**
 * @param field As for smi_tidy_new().
 * @param like  Lends its columns if they are the same, as they mostly are; it must then outlive the
 *              new summary. It may be zeroed.
 */
smi_summary smi_summary_of(const smi_outcome *outcome, const char *field, smi_summary like);
void smi_summary_clear(smi_summary *summary);

#endif
