/* Evenly sampled data: one channel (a signal) or several (a record). */
#ifndef STAYMODAL_RECORD_H
#define STAYMODAL_RECORD_H

#include <staymodal/error.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What a channel measures. Each motion's value is the order of its time derivative. */
typedef enum {
    SM_DISPLACEMENT = 0,
    SM_VELOCITY = 1,
    SM_ACCELERATION = 2,
    SM_OTHER_QUANTITY = 3 /**< Strain, force, volts: analysed as it is, never integrated. */
} sm_quantity;

/** A borrowed view of one channel. */
typedef struct {
    const double *values;
    size_t count;
    double sample_rate_hz;
    double start_s; /**< Time of the first sample. */
} sm_signal;

/** One channel that owns its samples. */
typedef struct {
    double *values;
    size_t count;
    double sample_rate_hz;
    double start_s;
} sm_series;

/** A view that is valid while the series lives. */
sm_signal sm_series_signal(const sm_series *series);

/** Accepts NULL. */
void sm_series_free(sm_series *series);

/**
 * Channels sampled together. The samples may stay in a mapped file, so they are reached through
 * sm_record_read(). Any number of threads may read one record at a time.
 */
typedef struct sm_record sm_record;

/** A description of a record, valid until the record is changed or freed. */
typedef struct {
    size_t samples;
    size_t channels;
    double sample_rate_hz;
    double start_s;
    bool synthetic;
    const sm_warnings *warnings; /**< What was assumed in reading it. */
} sm_record_info;

/** A description of a channel, valid until the record is changed or freed. */
typedef struct {
    const char *name;
    const char *unit; /**< Empty where unknown; SI is then assumed. */
    sm_quantity quantity;
} sm_channel_info;

typedef struct {
    double mean;
    double std; /**< About the mean, over n (NumPy's default). */
    double min;
    double max;
} sm_statistics;

/**
 * A record holding a copy of `values`, as accelerations named ch1, ch2 and so on.
 *
 * @param values   `samples` rows of `channels` numbers.
 * @param[out] out Owned by the caller: sm_record_free(). Untouched on failure.
 * @return SM_EDATA if a value is NaN or infinite.
 */
sm_status sm_record_from_array(const double *values, size_t samples, size_t channels,
                               double sample_rate_hz, sm_record **out, sm_error *error);

/** Accepts NULL. */
void sm_record_free(sm_record *record);

sm_record_info sm_record_describe(const sm_record *record);

/** @param channel From 0, below the number of channels; likewise in the functions that follow. */
sm_channel_info sm_record_channel(const sm_record *record, size_t channel);

sm_statistics sm_record_statistics(const sm_record *record, size_t channel);

/** Copies `count` calibrated samples from `first` on. The stretch must lie inside the record. */
void sm_record_read(const sm_record *record, size_t channel, size_t first, size_t count,
                    double *out);

/**
 * Names a channel, or states its unit. A unit of motion (g, mm/s, m) sets the quantity too.
 *
 * @param name, unit Copied. NULL keeps the present one.
 */
sm_status sm_record_label(sm_record *record, size_t channel, const char *name, const char *unit,
                          sm_error *error);

/** @return SM_EDATA if the channel's unit is that of another motion. */
sm_status sm_record_set_quantity(sm_record *record, size_t channel, sm_quantity quantity,
                                 sm_error *error);

/** From now on the channel reads as slope × value + offset. The slope must not be zero. */
sm_status sm_record_calibrate(sm_record *record, size_t channel, double slope, double offset,
                              sm_error *error);

/** Keeps `count` samples, two or more, from `first` on. The start time follows. */
sm_status sm_record_crop(sm_record *record, size_t first, size_t count, sm_error *error);

/** Keeps these channels, one or more and none twice, in this order. */
sm_status sm_record_select(sm_record *record, const size_t *channels, size_t count,
                           sm_error *error);

/**
 * Keeps every factor'th sample, from the first, of the record low-pass filtered without a shift of
 * phase. The gain is 1 within 1e-5 up to 0.8 of the new Nyquist frequency, and below 1e-5 from that
 * frequency on. The first and last 34 new samples rest partly on the record mirrored at its ends.
 *
 * @param factor   2 or more.
 * @param[out] out Owned by the caller: sm_record_free(). Untouched on failure.
 * @return SM_EDATA if the record has no more than 68 × factor samples.
 */
sm_status sm_record_decimate(const sm_record *record, size_t factor, sm_record **out,
                             sm_error *error);

/**
 * Turns each pair of channels (a, b) to sway = a cos θ − b sin θ and heave = a sin θ + b cos θ.
 *
 * @param angles_rad θ for each of the `count` pairs: how far axis a points above the horizontal.
 * @param[out] out   Owned by the caller: sm_record_free(). Untouched on failure.
 * @return SM_EDATA unless there are 2 × count channels, with one unit in each pair.
 */
sm_status sm_record_rotate(const sm_record *record, const double *angles_rad, size_t count,
                           sm_record **out, sm_error *error);

/**
 * The angle that turns all of the mean of two accelerations, which is gravity's, into heave.
 *
 * @return SM_EDATA if that mean is not between 0.15 and 1.25 g.
 */
sm_status sm_record_tilt(const sm_record *record, size_t first, size_t second, double *angle_rad,
                         sm_error *error);

#ifdef __cplusplus
}
#endif

#endif
