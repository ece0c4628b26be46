/* From the methods' results to one list of modes. */
#ifndef SMI_VERDICTS_H
#define SMI_VERDICTS_H

#include <staymodal/analyze.h>

/** Where a method stands among those of its kind: the lower, the more it is trusted. */
size_t smi_method_rank(const sm_method *method);

/** Whether an estimate has a damping whose interval stays above zero. */
bool smi_is_firm(const sm_mode *mode);

/** The run to recommend among the ambient ones, or among the others; run_count if none has it. */
size_t smi_best_run(const sm_analysis *analysis, const sm_verdict *verdict, bool ambient);

/** Sets the verdict's run and reason. `flags` are those of the mode in the ambient stretch. */
void smi_recommend(const sm_analysis *analysis, unsigned flags, sm_verdict *verdict);

/** Flags the recommended mode if other methods contradict it, and says which. */
void smi_flag_disagreement(const sm_analysis *analysis, const sm_verdict *verdict, sm_mode *mode);

/**
 * Fills the modes, the verdicts and the other peaks of an analysis that has its runs.
 *
 * @param ambient The stretch that the ambient methods were given, or NULL.
 */
sm_status smi_list_modes(sm_analysis *analysis, const sm_record *ambient, const sm_search *search,
                         sm_error *error);

#endif
