/* From the poles of many orders to the modes that they agree on. */
#ifndef SMI_STABILISE_H
#define SMI_STABILISE_H

#include "oma/ssi/subspace.h"

/** A mode, as the median of its poles. */
typedef struct {
    double frequency_hz;
    double rate_per_s; /**< Of decay. */
    double rate_std;
    double height;         /**< Of its peak, in the record's unit and on no fixed scale. */
    double complex *shape; /**< In the record's units. For free(). */
} smi_cluster;

/** What the models of one record have found so far. A kept pole's `mode` is its cluster. */
typedef struct {
    sm_stabilisation *diagram;
    size_t pole_capacity;
    smi_cluster *clusters;
    size_t cluster_count;
    size_t cluster_capacity;
} smi_findings;

/** Adds the poles and clusters of the diagram's model'th model. The options are resolved. */
sm_status smi_stabilise(const smi_subspace *subspace, const smi_decimated *source,
                        const sm_ssi_options *options, size_t model, size_t threads,
                        smi_findings *findings, sm_error *error);

#endif
