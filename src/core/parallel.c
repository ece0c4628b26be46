#include "core/parallel.h"

#include "core/base.h"

sm_status smi_parallel(size_t count, size_t threads, smi_task task, const void *context,
                       sm_error *error)
{
    size_t failed = count;
    sm_status status = SM_OK;
#pragma omp parallel for schedule(dynamic) num_threads(smi_threads(threads)) if (count > 1)
    for (size_t i = 0; i < count; i++) {
        sm_error own = {0};
        const sm_status outcome = task(context, i, &own);
        if (outcome == SM_OK)
            continue;
#pragma omp critical(smi_parallel_failure)
        if (i < failed) {
            failed = i;
            status = outcome;
            if (error)
                *error = own;
        }
    }
    return status;
}

size_t smi_threads_within(size_t wanted, size_t budget, size_t each)
{
    return smi_max(smi_min((size_t)smi_threads(wanted), budget / each), 1);
}
