/* The parts of track: reading a study, placing it in time, and its result and figures. */
#ifndef CLI_TRACKING_H
#define CLI_TRACKING_H

#include "cli/command.h"
#include "core/record.h"
#include "monitor/watch.h"
#include "monitor/weather.h"

/** What a record's row says beyond its visit, and what may tell its time. */
typedef struct {
    json_t *labels;
    json_t *error; /**< NULL if it has modes. */
    json_t *flags; /**< An array for each sighting. */
    smi_wall_clock clock;
    double start_s;
} cli_case;

/** Start from zeros. */
typedef struct {
    smi_campaign campaign;
    cli_case *cases; /**< By the visits' numbers. */
    size_t case_capacity;
    bool synthetic;
    bool timed; /**< Times are true ones, and not from the order of the files. */
    /** If dated, times are UTC from 1970 where there is a zone, and shown in this one. */
    smi_wall_clock clock;
    smi_watches watches;
    double tension_interval[2]; /**< Over the tension. */
    double wind_bin_m_s;
} cli_tracking;

void cli_tracking_clear(cli_tracking *tracking);

/** Reads the job's folders into visits and cases. */
sm_status cli_read_campaign(const cli_job *job, cli_tracking *tracking, sm_error *error);

/** Refuses a --zone or a --baseline that cannot be read. */
sm_status cli_check_times(const cli_arguments *arguments, sm_error *error);

/** Gives the visits their times, and their weather if there is any, and sorts them. */
sm_status cli_place_campaign(const cli_job *job, const smi_weather *weather, cli_tracking *tracking,
                             sm_error *error);

/** The times of --baseline; NaN for an end that is left out. */
sm_status cli_read_baseline(const cli_job *job, const cli_tracking *tracking, double out_s[2],
                            sm_error *error);

/** As ISO 8601 to the second if the campaign has dates, else in seconds. Returns `out`. */
const char *cli_time_text(const cli_tracking *tracking, double time_s, char out[SM_CLOCK_SIZE]);

/** The same as a new JSON value; null if the time is unknown. */
json_t *cli_json_time(const cli_tracking *tracking, double time_s);

/** The logarithm of the baseline's tension over the campaign's; 0 if there is no baseline. */
double cli_baseline_level(const cli_tracking *tracking);

/** A mode's frequency in the baseline. */
double cli_track_frequency_hz(const cli_tracking *tracking, size_t track);

/** Each sets its fields and adds its tables. The rows come first, as they are the CSV. */
sm_status cli_report_rows(const cli_tracking *tracking, cli_result *result, sm_error *error);
sm_status cli_report_tracks(const cli_tracking *tracking, cli_result *result, sm_error *error);
void cli_report_watches(const cli_tracking *tracking, cli_result *result);
void cli_report_failures(const cli_tracking *tracking, cli_result *result);

extern const char *const cli_track_figures[];

/** Draws the figure with this index among those names. */
sm_status cli_draw_tracking(const cli_tracking *tracking, size_t which, cli_result *result,
                            sm_error *error);

#endif
