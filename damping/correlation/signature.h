/* The random decrement signature of one signal. */
#ifndef SMI_SIGNATURE_H
#define SMI_SIGNATURE_H

#include <staymodal/rdt.h>

/**
 * sm_rdt_signature(), for options that have been checked.
 *
 * @param source The record whose spare transforms may be used, or NULL.
 */
sm_status smi_signature(const sm_record *source, sm_signal signal, const sm_rdt_options *options,
                        sm_series **out, size_t *triggers, sm_error *error);

#endif
