/* Judging a column of time stamps: its rate, rounding, jitter and lost samples. */
#ifndef SMI_TIMESTAMPS_H
#define SMI_TIMESTAMPS_H

#include <staymodal/error.h>

/** Of a step. Stamps this near to their places are on them: a phase of 0.01 rad at fs / 6. */
#define SMI_ON_TIME 0.02

/** The best straight line through stamps. */
typedef struct {
    double start_s;
    double step_s;
    double range_s; /**< Of the stamps' departures from the line. */
    double
        rate_hz; /**< The one with the fewest digits that the stamps cannot tell from the line's. */
    bool even;   /**< The departures are next to none, or no more than rounding explains. */
    /** Even stamps may as well be exact, at this rate, with evenly spread losses; or 0. */
    double lossy_rate_hz;
} smi_stamp_fit;

/** Whether the stamps are even, given that the samples are said to come at this rate, or at 0. */
bool smi_is_even_at(smi_stamp_fit fit, double rate_hz);

/** @param place The number of each of two or more stamps' samples, from 0; NULL if none is lost. */
smi_stamp_fit smi_fit_stamps(const double *time_s, const size_t *place, size_t count);

/** How stamps advance, judged so that gaps do not sway it. */
typedef struct {
    double step_s;    /**< The mean step between neighbouring samples; 0 if they do not advance. */
    double longest_s; /**< A longer step may hold lost samples. */
    bool steady;      /**< Nearly all steps are the same. */
    bool bunched;     /**< Runs of rows share a stamp, or nearly: single losses cannot be seen. */
} smi_pace;

sm_status smi_find_pace(const double *time_s, size_t count, smi_pace *out, sm_error *error);

/** Numbers the stamps' samples from 0, leaving out the numbers of those that were lost. */
void smi_place_stamps(const double *time_s, size_t count, smi_pace pace, size_t *place);

#endif
