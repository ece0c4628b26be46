/* Options, declared in tables, and their values on one command line. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "core/units.h"

#include <staymodal/modes.h>

#include <jansson.h>

typedef enum {
    CLI_FLAG,
    CLI_TEXT,
    CLI_CHOICE,
    CLI_COUNT,  /**< A whole number. */
    CLI_COUNTS, /**< Between commas, as are the next two. */
    CLI_NUMBERS,
    CLI_BANDS, /**< LOW:HIGH */
    CLI_BAND,  /**< LOW:HIGH, of which either may be left out. */
    CLI_NUMBER
} cli_kind;

typedef struct {
    const char *name;
    const char *placeholder; /**< For the value, in the help. NULL for a flag or a choice. */
    const char *help;
    cli_kind kind;
    smi_dimension dimension;
    bool positive;
    bool repeats;               /**< It may be given more than once. */
    const char *const *choices; /**< Ended by NULL. */
} cli_option;

typedef struct {
    const char *title;
    const cli_option *options; /**< Ended by one without a name. */
} cli_group;

typedef struct {
    const cli_option *option;
    const char *text;
    double *numbers; /**< In SI; two for a band, with NaN for an open end; a choice's index. */
    size_t count;
} cli_value;

typedef struct cli_source cli_source;

typedef struct {
    const char *file; /**< The first of the files, or NULL. */
    const char **files;
    size_t file_count;
    cli_value *values;
    size_t count;
    const cli_source *source; /**< Stands for the files, if the record is in memory already. */
    json_t *chain; /**< What a study runs: see studies/chain.h. Owned, as are the words. */
    json_t *words; /**< Those that no caller holds. */
} cli_arguments;

/**
 * Fails with SM_EINVAL. Follow with cli_arguments_clear() whatever the status.
 *
 * @param groups Ended by NULL.
 * @param words  Those after the command's name; borrowed for the life of the arguments.
 */
sm_status cli_parse(const cli_group *const *groups, const char *const *words, size_t count,
                    cli_arguments *out, sm_error *error);
void cli_arguments_clear(cli_arguments *arguments);

/** The same for a JSON array of words, which the arguments take over. NULL is a lack of memory. */
sm_status cli_parse_array(const cli_group *const *groups, json_t *words, cli_arguments *out,
                          sm_error *error);

/** A new JSON string --name=text, or --name if the text is NULL. NULL if memory runs out. */
json_t *cli_option_word(const char *name, const char *text);

/** The option with this name, without its dashes; or NULL. */
const cli_option *cli_option_named(const cli_group *const *groups, const char *name);

#define CLI_ADVICE_SIZE 64

/** What to tell someone who named an option that the groups do not have. Returns `out`. */
const char *cli_option_advice(const cli_group *const *groups, smi_text name,
                              char out[CLI_ADVICE_SIZE]);

/** Whether the option's value is a list with commas. */
bool cli_takes_list(const cli_option *option);

/** Whether the option names a file that is read, or one that is written. */
bool cli_names_input(const cli_option *option);
bool cli_names_output(const cli_option *option);

/** NULL if the option was not given. */
const cli_value *cli_find(const cli_arguments *arguments, const char *name);

/** The first of a group's options that was given; or NULL. */
const cli_option *cli_first_given(const cli_arguments *arguments, const cli_group *group);

/** An option's value, or `otherwise`. cli_count() also gives the index of a choice. */
const char *cli_text(const cli_arguments *arguments, const char *name, const char *otherwise);
double cli_number(const cli_arguments *arguments, const char *name, double otherwise);
size_t cli_count(const cli_arguments *arguments, const char *name, size_t otherwise);

/** The index'th value of a list, whose only value serves for all; or `otherwise`. */
double cli_item(const cli_arguments *arguments, const char *name, size_t index, double otherwise);

/** Refuses a list that has neither one value nor one for each of `count` things. */
sm_status cli_check_list(const cli_arguments *arguments, const char *name, size_t count,
                         const char *things, sm_error *error);

/** A CLI_BAND, with `otherwise` for the ends that were left out. */
sm_band cli_band(const cli_arguments *arguments, const char *name, sm_band otherwise);

/** Refuses two options that were given together. */
sm_status cli_exclude(const cli_arguments *arguments, const char *one, const char *other,
                      sm_error *error);

/** Refuses an option that was given without the one that it needs. */
sm_status cli_require(const cli_arguments *arguments, const char *one, const char *needed,
                      sm_error *error);

#endif
