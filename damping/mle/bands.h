/* The bands that the likelihood is fitted in, and their lines. */
#ifndef SMI_BANDS_H
#define SMI_BANDS_H

#include "damping/mle/directions.h"
#include "oma/peaks.h"

/** Peaks that are too close to be fitted apart. */
typedef struct {
    const smi_peak *peaks; /**< By rising frequency. */
    size_t peak_count;
    sm_band core;            /**< The peaks, and as far beside them as a twin may lie. */
    size_t first_line;       /**< Of the record's transform. */
    smi_band_lines channels; /**< Scaled so that a line's power is a one-sided density. */
} smi_mle_band;

typedef struct {
    smi_peaks chosen;    /**< Those asked for, clear or not. */
    smi_peaks clear;     /**< All that the record shows. */
    sm_band added;       /**< Spans the peaks of smi_mle_add_peaks(); 0 to 0 if there are none. */
    smi_mle_band *items; /**< One for each group of peaks that holds a chosen one. */
    size_t count;
    size_t samples;    /**< Those transformed: as many of the record's as transform fast. */
    double duration_s; /**< Of these. Lines lie 1 / duration_s apart. */
} smi_mle_bands;

/** Follow with smi_mle_bands_clear() whatever the status. */
sm_status smi_mle_find_bands(const sm_record *record, const sm_search *search, smi_mle_bands *out,
                             sm_warnings *warnings, sm_error *error);

/** Chooses further peaks, and lays all bands out anew. */
sm_status smi_mle_add_peaks(const sm_record *record, const sm_search *search, const smi_peaks *more,
                            smi_mle_bands *bands, sm_error *error);

/** Warns if peaks had to be added, or if more modes lie together than twins do. */
void smi_mle_warn_of_crowds(const smi_mle_bands *bands, sm_modes *modes);

void smi_mle_bands_clear(smi_mle_bands *bands);

/** How far from a peak a mode may lie and still belong to it. */
double smi_twin_reach_hz(smi_peak peak);

/** Whether a mode belongs to one of these peaks that is clear. */
bool smi_is_within_reach(const smi_peaks *peaks, double frequency_hz);

#endif
