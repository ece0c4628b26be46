/* What the commands that read or make a record share. */
#ifndef CLI_RECORDS_H
#define CLI_RECORDS_H

#include "cli/command.h"

#include <staymodal/io.h>
#include <staymodal/window.h>

#define CLI_LABEL_SIZE 256

extern const cli_group cli_record_group;

/** The options of commands that cut a record into windowed segments. */
extern const cli_group cli_segment_group;

/** The choices of --date-order, ended by NULL. */
extern const char *const cli_date_orders[];

/**
 * Reads and calibrates the record, and notes its settings and warnings in the result.
 *
 * @param[out] out Owned by the caller: sm_record_free(), whatever the status.
 */
sm_status cli_read_record(const cli_arguments *arguments, cli_result *result, sm_record **out,
                          sm_error *error);

/** The segment that --segment or --resolution asks for, or 0. */
sm_status cli_segment(const cli_arguments *arguments, const sm_record *record, size_t *out,
                      sm_error *error);

/** Notes the setting `to`, which may be SM_OTHER_QUANTITY, and warns of assumed units. */
void cli_note_conversion(const cli_job *job, sm_quantity to);

/** Notes the settings of the segments. */
void cli_note_segments(const cli_job *job, size_t segment, double overlap, sm_window window,
                       bool symmetric);

/** A channel's unit once converted to `to`, or as it is for SM_OTHER_QUANTITY. May be empty. */
const char *cli_unit(const sm_record *record, size_t channel, sm_quantity to);

/** Adds an object with a channel's name and unit to an array, and returns it, borrowed. */
json_t *cli_add_channel(cli_result *result, json_t *channels, const char *name, const char *unit);

/** Puts all samples of a record in the result, for JSON and tables. */
sm_status cli_report_samples(const sm_record *record, cli_result *result, sm_error *error);

/** Records where the record starts and ends among the settings. */
void cli_note_stretch(const sm_record *record, cli_result *result);

/** Drops from the settings the channels that the record no longer has, as its shapes will. */
void cli_note_channels_kept(const sm_record *record, cli_result *result);

extern const char *const cli_join_names[];

/** Rows for the table of the record's options. */
/* clang-format off */
#define CLI_PREPARE_OPTIONS                                                                        \
    {"join", NULL, "several files one after another, or side by side", CLI_CHOICE,                 \
     .choices = cli_join_names},                                                                   \
    {"rotate", "LIST", "turn each pair of channels to sway and heave, by the angle of the first "  \
     "above the horizontal, such as 12deg, or by gravity", .kind = CLI_TEXT},                      \
    {"decimate", "N", "lower the rate by this factor, behind an anti-alias filter", CLI_COUNT,     \
     .positive = true}
/* clang-format on */

/** Reads the arguments' files as one record. `out` is untouched on failure. */
sm_status cli_read_files(const cli_arguments *arguments, const sm_read_options *options,
                         sm_record **out, sm_error *error);

/** Replaces a calibrated record by the rotated and decimated one, and updates the settings. */
sm_status cli_prepare_record(const cli_arguments *arguments, cli_result *result, sm_record **record,
                             sm_error *error);

struct cli_source {
    const sm_record *record;
    /** What reading it with the command's own options noted; NULL if those have yet to act. */
    const smi_document *notes;
    size_t first; /**< The samples to take, if there are notes. */
    size_t count;
    bool refuses_gaps; /**< Its long gaps were filled only so that the rest can be used. */
};

/** The source's stretch, which borrows its samples; its notes are copied to the result. */
sm_status cli_source_stretch(const cli_source *source, cli_result *result, sm_record **out,
                             sm_error *error);

/** The channels and the stretch that the options ask for. Free `out` whatever the status. */
sm_status cli_source_choose(const cli_source *source, const sm_read_options *options,
                            sm_record **out, sm_error *error);

#endif
