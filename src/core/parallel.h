/* Independent tasks on several threads, with the outcome of a plain loop. */
#ifndef SMI_PARALLEL_H
#define SMI_PARALLEL_H

#include <staymodal/error.h>

typedef sm_status (*smi_task)(const void *context, size_t index, sm_error *error);

/** Runs task(context, i) for each i below count. The failure with the lowest i is reported. */
sm_status smi_parallel(size_t count, size_t threads, smi_task task, const void *context,
                       sm_error *error);

/** The threads to run, one or more, if each holds `each` bytes and all may hold `budget`. */
size_t smi_threads_within(size_t wanted, size_t budget, size_t each);

#endif
