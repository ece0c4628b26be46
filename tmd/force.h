/* The force of a simulation. A random one is drawn beforehand, so that it is a function of time. */
#ifndef SMI_FORCE_H
#define SMI_FORCE_H

#include <staymodal/simulate.h>

#define SMI_MOST_SINES 1000

typedef struct {
    size_t sines;
    double amplitude_n;
    double omega[SMI_MOST_SINES];
    double phase[SMI_MOST_SINES];
    sm_signal samples;
    double end_s;      /**< When it drops to 0; infinite if it never does. */
    double largest_n;  /**< A bound on its size. */
    double highest_hz; /**< Of its sines. */
} smi_force;

sm_status smi_force_make(const sm_simulation_options *simulation, smi_force *out, sm_error *error);

/** The force up to end_s. Past that it holds its last value: the caller switches it off. */
double smi_force_at(const smi_force *force, double time_s);

/** Whether a time lies past end_s by more than rounding. */
bool smi_force_is_over(const smi_force *force, double time_s);

#endif
