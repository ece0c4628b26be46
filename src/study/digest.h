/* What a study's table keeps of one result. */
#ifndef SMI_DIGEST_H
#define SMI_DIGEST_H

#include "study/tidy.h"

typedef struct {
    json_t *columns;  /**< For each: [key, heading, digits, show, role]. */
    json_t *cells;    /**< For each column an array; of one value if that is the whole case's. */
    json_t *warnings; /**< Those that no row has. */
    size_t rows;      /**< 1 or more. */
    bool failed;      /**< Memory ran out. */
} smi_digest;

/** @param field As for smi_tidy_new(). The caller releases the three arrays. */
smi_digest smi_digest_of(const smi_outcome *outcome, const char *field);

#endif
