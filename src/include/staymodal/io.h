/* Reading and writing records, and reading description files. The locale has no effect. */
#ifndef STAYMODAL_IO_H
#define STAYMODAL_IO_H

#include <staymodal/record.h>
#include <staymodal/stockbridge.h>
#include <staymodal/synth.h>

#ifdef __cplusplus
extern "C" {
#endif

/** What to do about a gap that is too long to be filled unasked, or a step back in time. */
typedef enum {
    SM_GAPS_REFUSE = 0,
    SM_GAPS_LONGEST, /**< Keep the longest stretch that has none. */
    SM_GAPS_FILL,    /**< Make up the samples. A step back is still refused. */
    SM_GAPS_JOIN     /**< Close them up. */
} sm_gaps;

/** How to read a date such as 06/12/21. */
typedef enum {
    SM_DATES_AUTO = 0,
    SM_DATES_DAY_FIRST,
    SM_DATES_MONTH_FIRST,
    SM_DATES_YEAR_FIRST
} sm_date_order;

/** From `time_column` on, 0 or NULL leaves the matter to the reader. Strings are borrowed. */
typedef struct {
    double sample_rate_hz;   /**< 0 takes it from the file; otherwise it overrides the file's. */
    const char *channels;    /**< Names, or numbers from 1, between commas. NULL for all. */
    double start_s;          /**< On the file's time axis. NaN: from the first sample. */
    double end_s;            /**< Not included. NaN: to the last sample. */
    const char *variable;    /**< Of a file that holds several. NULL: the reader picks. */
    const char *start_clock; /**< "07:05" or "2021-06-14T07:05:30", in place of start_s; or NULL. */
    const char *end_clock;
    sm_gaps gaps;
    double max_fill_s;       /**< The longest dropout that is filled unasked. NaN: about 0.5 s. */
    const char *time_column; /**< A name, a number from 1 among the numeric columns, or "none". */
    const char *time_unit;   /**< Such as "ms". */
    sm_date_order date_order;
    const char *encoding; /**< Of text, as iconv names it. */
    size_t skip_lines;    /**< At the top of a text file. */
    char delimiter;       /**< One of , ; | a tab, or a space for any run of blanks. */
    char decimal;         /**< A point or a comma. */
} sm_read_options;

sm_read_options sm_read_defaults(void);

/**
 * Reads a record in any known format, told by its content. In the channels and the stretch that are
 * asked for, jitter is resampled and short dropouts are filled; the record's warnings say so.
 *
 * @param path     "-" for standard input. The file must not shrink while the record lives.
 * @param options  From sm_read_defaults(), or NULL.
 * @param[out] out Owned by the caller: sm_record_free(). Untouched on failure.
 */
sm_status sm_read_record(const char *path, const sm_read_options *options, sm_record **out,
                         sm_error *error);

#define SM_CLOCK_SIZE 48

/**
 * Writes the clock time at `time_s` of a record's axis as ISO 8601, with the date and the zone
 * where the file gave them. False, and an empty string, if the file had no clock.
 */
bool sm_record_clock(const sm_record *record, double time_s, char out[SM_CLOCK_SIZE]);

/** Writes .npy, .mat, .uff or .bunv by the name, else CSV. A failure leaves an old file whole. */
sm_status sm_write_record(const sm_record *record, const char *path, sm_error *error);

/**
 * Reads a recipe file for sm_synthesize().
 *
 * @param[out] out Owned by the caller: sm_recipe_free(). Untouched on failure.
 */
sm_status sm_read_recipe(const char *path, sm_recipe **out, sm_error *error);

/** Frees a recipe from sm_read_recipe(). Accepts NULL. */
void sm_recipe_free(sm_recipe *recipe);

/** Reads a cable's description. What it leaves out is 0. `out` is untouched on failure. */
sm_status sm_read_cable(const char *path, sm_cable *out, sm_error *error);

/** Reads the description of a Stockbridge damper's arms; one serves for both. */
sm_status sm_read_stockbridge(const char *path, sm_stockbridge_arm out[2], sm_error *error);

/**
 * Reads a table of two columns, amplitude and damping ratio, in SI or the units that it names.
 *
 * @param[out] out Owned by the caller: sm_damping_law_free(). Untouched on failure.
 */
sm_status sm_read_damping_law(const char *path, sm_damping_law **out, sm_error *error);

/** Frees a law from sm_read_damping_law(). Accepts NULL. */
void sm_damping_law_free(sm_damping_law *law);

#ifdef __cplusplus
}
#endif

#endif
