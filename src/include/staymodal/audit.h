/* The forces in a bridge's cables against those of its design, after Nare (2022). */
#ifndef STAYMODAL_AUDIT_H
#define STAYMODAL_AUDIT_H

#include <staymodal/error.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const char *name;
    const char *group; /**< Of cables that are built alike. NULL or empty for none. */
    double tension_n;  /**< As estimated; 0 for a slack cable. */
    double design_n;
    double axial_stiffness_n; /**< EA. Needed only with a range of temperature. */
    double structural_n;      /**< What the structure's own expansion adds to EAαΔT; signed. */
    double frequency_hz;      /**< Needed only to test frequencies, and only in a group. */
} sm_audit_cable;

typedef struct {
    double temperature_range_k; /**< ΔT, to either side. 0 makes the design force both bounds. */
    double expansion_per_k;     /**< α */
    double tolerance;           /**< Of the mean deviation, to either side. */
    bool group_bounds;          /**< Give each cable the widest bounds in its group. */
    bool test_frequencies;      /**< Seek outliers in frequency, not in tension over design. */
} sm_audit_options;

typedef struct {
    double thermal_n; /**< EAαΔT */
    double lower_n;
    double upper_n;
    double design_deviation; /**< tension / design - 1 */
    double deviation;        /**< tension / nearer bound - 1, or 0 between the bounds. */
    bool outlier;
} sm_audit_finding;

typedef struct {
    size_t count;
    size_t extreme; /**< The index of the cable furthest from the mean. */
    double mean;
    double std;
    double statistic; /**< (extreme - mean) / std. NaN, as is the next, for under 4 cables. */
    double critical;
    bool outlier;
} sm_audit_group;

typedef struct {
    sm_audit_finding *cables; /**< One for each cable, in the order given. */
    sm_audit_group *groups;   /**< In the order of their first cables. */
    size_t group_count;
    size_t outside_count; /**< How many cables lie beyond their bounds. */
    size_t worst;         /**< The index of the largest deviation. */
    double mean_deviation;
    double mean_design_deviation;
    bool accepted; /**< The mean deviation, outliers included, is within the tolerance. */
} sm_audit;

/** No range of temperature, steel's expansion of 12e-6 /K, and a tolerance of 3 %. */
sm_audit_options sm_audit_defaults(void);

/**
 * @param[out] out Owned by the caller: sm_audit_free(). Untouched on failure.
 * @return SM_EINVAL for a bad option; SM_EDATA, naming it, for a bad cable.
 */
sm_status sm_audit_forces(const sm_audit_cable *cables, size_t count,
                          const sm_audit_options *options, sm_audit **out, sm_error *error);

/** Accepts NULL. */
void sm_audit_free(sm_audit *audit);

/** Groups too small to test, and a cable far beyond its bounds though the mean is accepted. */
sm_warnings sm_audit_warnings(const sm_audit_cable *cables, const sm_audit_options *options,
                              const sm_audit *audit);

#ifdef __cplusplus
}
#endif

#endif
