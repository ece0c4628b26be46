/* What a study's table keeps of one result. */
#ifndef SMI_DIGEST_H
#define SMI_DIGEST_H

#include "study/tidy.h"

typedef struct {
    smi_tidy_column *columns; /**< Their texts are the digest's own, unless they are `borrowed`. */
    json_t *cells;            /**< For each column an array; or the value, if it is the case's. */
    size_t count;
    size_t rows;      /**< 1 or more. */
    json_t *warnings; /**< Those that no row has. */
    char *texts;
    bool borrowed;
    bool failed; /**< Memory ran out. */
} smi_digest;

/**
 * @param field As for smi_tidy_new().
 * @param like  Lends its columns if they are the same, as they mostly are; it must then outlive the
 *              new digest. It may be zeroed.
 */
smi_digest smi_digest_of(const smi_outcome *outcome, const char *field, smi_digest like);
void smi_digest_clear(smi_digest *digest);

#endif
