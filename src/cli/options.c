/*
 * Not getopt_long: it keeps global state, and its abbreviations would make each new option a break
 * for somebody's script.
 */
#include "cli/options.h"

#include "cli/synonyms.h"
#include "core/text/nearest.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LARGEST_COUNT 4294967295.0

void cli_arguments_clear(cli_arguments *arguments)
{
    for (size_t i = 0; i < arguments->count; i++)
        free(arguments->values[i].numbers);
    free(arguments->values);
    free(arguments->files);
    json_decref(arguments->chain);
    json_decref(arguments->words);
    *arguments = (cli_arguments){0};
}

const cli_value *cli_find(const cli_arguments *arguments, const char *name)
{
    for (size_t i = 0; i < arguments->count; i++)
        if (*arguments->values[i].option->name == *name &&
            strcmp(arguments->values[i].option->name, name) == 0)
            return &arguments->values[i];
    return NULL;
}

const cli_option *cli_first_given(const cli_arguments *arguments, const cli_group *group)
{
    for (const cli_option *option = group->options; option->name; option++)
        if (cli_find(arguments, option->name))
            return option;
    return NULL;
}

const char *cli_text(const cli_arguments *arguments, const char *name, const char *otherwise)
{
    const cli_value *value = cli_find(arguments, name);
    return value ? value->text : otherwise;
}

double cli_number(const cli_arguments *arguments, const char *name, double otherwise)
{
    const cli_value *value = cli_find(arguments, name);
    return value ? value->numbers[0] : otherwise;
}

size_t cli_count(const cli_arguments *arguments, const char *name, size_t otherwise)
{
    const cli_value *value = cli_find(arguments, name);
    return value ? (size_t)value->numbers[0] : otherwise;
}

double cli_item(const cli_arguments *arguments, const char *name, size_t index, double otherwise)
{
    const cli_value *value = cli_find(arguments, name);
    return value ? value->numbers[value->count > 1 ? index : 0] : otherwise;
}

sm_status cli_check_list(const cli_arguments *arguments, const char *name, size_t count,
                         const char *things, sm_error *error)
{
    const cli_value *value = cli_find(arguments, name);
    const size_t given = !value ? 1 : value->numbers ? value->count : smi_count_items(value->text);
    if (given != 1 && given != count)
        return SMI_FAIL(error, SM_EINVAL, "--%s has %zu values for %zu %s; give one, or one each",
                        name, given, count, things);
    return SM_OK;
}

sm_band cli_band(const cli_arguments *arguments, const char *name, sm_band otherwise)
{
    const cli_value *value = cli_find(arguments, name);
    if (value && !isnan(value->numbers[0]))
        otherwise.low_hz = value->numbers[0];
    if (value && !isnan(value->numbers[1]))
        otherwise.high_hz = value->numbers[1];
    return otherwise;
}

sm_status cli_exclude(const cli_arguments *arguments, const char *one, const char *other,
                      sm_error *error)
{
    if (cli_find(arguments, one) && cli_find(arguments, other))
        return SMI_FAIL(error, SM_EINVAL, "--%s and --%s cannot go together", one, other);
    return SM_OK;
}

static sm_status parse_choice(cli_value *value, sm_error *error)
{
    const char *const *choices = value->option->choices;
    for (size_t i = 0; choices[i]; i++)
        if (smi_text_is(smi_text_of(value->text), choices[i])) {
            value->numbers[value->count++] = (double)i;
            return SM_OK;
        }
    char known[SM_MESSAGE_SIZE / 2];
    return SMI_FAIL(error, SM_EINVAL, "\"%s\" is not one of %s", value->text,
                    smi_join(choices, known, sizeof known));
}

static sm_status parse_number(cli_value *value, smi_text text, sm_error *error)
{
    const cli_option *option = value->option;
    const bool whole = option->kind == CLI_COUNT || option->kind == CLI_COUNTS;
    double *number = &value->numbers[value->count++];
    /* Nobody writes 6 as 06, but many write 1.06 as 1,06. */
    if (option->kind == CLI_NUMBERS && value->count > 1 && smi_text_size(text) > 1 &&
        text.begin[-1] == ',' && text.begin[0] == '0' && smi_is_digit(text.begin[1]))
        return SMI_FAIL(error, SM_EINVAL,
                        "commas part the values of \"%s\"; write decimals with a point",
                        value->text);
    SMI_TRY(smi_parse_value(text, whole ? SMI_PLAIN : option->dimension, number, error));
    if (whole && !(*number >= 0.0 && *number <= LARGEST_COUNT && *number == floor(*number)))
        return SMI_FAIL(error, SM_EINVAL, "\"%.*s\" is not a whole number from %d to %.0f",
                        SMI_SHOW(text), option->positive, LARGEST_COUNT);
    if (option->positive && !(*number > 0.0))
        return SMI_FAIL(error, SM_EINVAL, "\"%.*s\" must be above 0", SMI_SHOW(text));
    return SM_OK;
}

static sm_status parse_band(cli_value *value, smi_text text, sm_error *error)
{
    smi_text ends[2];
    smi_text rest = text;
    if (!smi_text_next_item(&rest, ':', &ends[0]) || !smi_text_next_item(&rest, ':', &ends[1]) ||
        rest.begin)
        return SMI_FAIL(error, SM_EINVAL, "\"%.*s\" is not a band such as 0.9:1.2", SMI_SHOW(text));
    for (size_t i = 0; i < 2; i++)
        if (ends[i].begin == ends[i].end && value->option->kind == CLI_BAND)
            value->numbers[value->count++] = NAN;
        else
            SMI_TRY(parse_number(value, ends[i], error));
    const double *band = value->numbers + value->count - 2;
    if (band[0] < 0.0 || band[1] <= 0.0 || band[1] <= band[0])
        return SMI_FAIL(error, SM_EINVAL, "the range %.*s must rise, and start at 0 or above",
                        SMI_SHOW(text));
    return SM_OK;
}

static bool is_list(cli_kind kind)
{
    return kind == CLI_COUNTS || kind == CLI_NUMBERS || kind == CLI_BANDS;
}

static sm_status parse_value(cli_value *value, sm_error *error)
{
    const cli_kind kind = value->option->kind;
    if (kind == CLI_FLAG || kind == CLI_TEXT)
        return SM_OK;
    value->numbers = smi_alloc(strlen(value->text) + 2, sizeof *value->numbers);
    SMI_NEED(value->numbers, error);
    if (kind == CLI_CHOICE)
        return parse_choice(value, error);
    smi_text rest = smi_text_of(value->text);
    for (smi_text item; smi_text_next_item(&rest, is_list(kind) ? ',' : '\0', &item);)
        SMI_TRY(kind == CLI_BAND || kind == CLI_BANDS ? parse_band(value, item, error)
                                                      : parse_number(value, item, error));
    return SM_OK;
}

bool cli_takes_list(const cli_option *option)
{
    return is_list(option->kind) ||
           (option->placeholder && strcmp(option->placeholder, "LIST") == 0);
}

bool cli_names_output(const cli_option *option)
{
    return option->kind == CLI_TEXT &&
           (strcmp(option->name, "output") == 0 || strcmp(option->name, "plot") == 0 ||
            strcmp(option->name, "report") == 0);
}

bool cli_names_input(const cli_option *option)
{
    return option->kind == CLI_TEXT && strcmp(option->placeholder, "FILE") == 0 &&
           !cli_names_output(option);
}

static const cli_option *find_name(const cli_group *const *groups, smi_text name)
{
    const size_t size = smi_text_size(name);
    for (; *groups; groups++)
        for (const cli_option *option = (*groups)->options; option->name; option++)
            if (size > 0 && *option->name == *name.begin &&
                strncmp(option->name, name.begin, size) == 0 && option->name[size] == '\0')
                return option;
    return NULL;
}

const cli_option *cli_option_named(const cli_group *const *groups, const char *name)
{
    return find_name(groups, smi_text_of(name));
}

static const cli_option *find_option(const cli_group *const *groups, const char *word, size_t size)
{
    if (size == 2 && word[1] == 'o')
        return cli_option_named(groups, "output");
    return word[1] == '-' ? find_name(groups, (smi_text){word + 2, word + size}) : NULL;
}

const char *cli_option_advice(const cli_group *const *groups, smi_text name,
                              char out[CLI_ADVICE_SIZE])
{
    while (name.begin < name.end && *name.begin == '-')
        name.begin++;
    size_t next = 0;
    const char *meant = cli_option_meant(name, &next);
    while (meant && !find_name(groups, (smi_text){meant, meant + strcspn(meant, " ")}))
        meant = cli_option_meant(name, &next);
    smi_nearest nearest = smi_nearest_to(name);
    for (; *groups; groups++)
        for (const cli_option *option = (*groups)->options; option->name; option++)
            smi_nearest_consider(&nearest, option->name);
    if (meant || nearest.best)
        snprintf(out, CLI_ADVICE_SIZE, "did you mean --%s?", meant ? meant : nearest.best);
    else
        snprintf(out, CLI_ADVICE_SIZE, "--help lists the options");
    return out;
}

/* Takes the option at words[*at], and its value after "=" or in the next word. */
static sm_status take_option(const cli_group *const *groups, const char *const *words, size_t count,
                             size_t *at, cli_arguments *out, sm_error *error)
{
    const char *word = words[*at];
    const size_t size = strcspn(word, "=");
    const cli_option *option = find_option(groups, word, size);
    char advice[CLI_ADVICE_SIZE];
    if (!option)
        return SMI_FAIL(error, SM_EINVAL, "unknown option %.*s; %s", (int)size, word,
                        cli_option_advice(groups, (smi_text){word, word + size}, advice));
    if (!option->repeats && cli_find(out, option->name))
        return SMI_FAIL(error, SM_EINVAL, "--%s is given twice", option->name);

    const char *text = word[size] ? word + size + 1 : NULL;
    if (option->kind == CLI_FLAG && text)
        return SMI_FAIL(error, SM_EINVAL, "--%s takes no value", option->name);
    if (option->kind != CLI_FLAG && !text && *at + 1 < count &&
        strncmp(words[*at + 1], "--", 2) != 0)
        text = words[++*at];
    if (option->kind != CLI_FLAG && (!text || !*text))
        return SMI_FAIL(error, SM_EINVAL, "--%s needs a value", option->name);

    cli_value *value = &out->values[out->count++];
    *value = (cli_value){.option = option, .text = text};
    const sm_status status = parse_value(value, error);
    if (status != SM_OK)
        smi_prefix_error(error, "--%s: ", option->name);
    return status;
}

/* Whether a word that follows this option's value is more likely the next item than a file. */
static bool continues_list(const cli_option *option, const char *word)
{
    return cli_takes_list(option) && strcmp(word, "-") != 0 && access(word, F_OK) != 0;
}

sm_status cli_parse(const cli_group *const *groups, const char *const *words, size_t count,
                    cli_arguments *out, sm_error *error)
{
    *out = (cli_arguments){.files = smi_alloc(count, sizeof *out->files),
                           .values = smi_alloc(count, sizeof *out->values)};
    SMI_NEED(out->files && out->values, error);
    bool options_ended = false;
    size_t after_option = count;
    const cli_value *cut_list = NULL;
    const char *stray = NULL;
    for (size_t at = 0; at < count; at++) {
        const char *word = words[at];
        if (!options_ended && strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!options_ended && word[0] == '-' && word[1] != '\0') {
            SMI_TRY(take_option(groups, words, count, &at, out, error));
            after_option = at + 1;
        } else {
            out->files[out->file_count++] = word;
            if (!stray && at == after_option &&
                continues_list(out->values[out->count - 1].option, word)) {
                cut_list = &out->values[out->count - 1];
                stray = word;
            }
        }
    }
    out->file = out->files[0];
    if (stray && out->file_count > 1)
        return SMI_FAIL(error, SM_EINVAL,
                        "\"%s\" follows --%s %s, but is not a file; lists take commas, not spaces",
                        stray, cut_list->option->name, cut_list->text);
    return SM_OK;
}

sm_status cli_parse_array(const cli_group *const *groups, json_t *words, cli_arguments *out,
                          sm_error *error)
{
    const size_t count = json_array_size(words);
    const char **texts = words ? smi_alloc(count, sizeof *texts) : NULL;
    for (size_t i = 0; texts && i < count; i++)
        texts[i] = json_string_value(json_array_get(words, i));
    *out = (cli_arguments){0};
    const sm_status status =
        texts ? cli_parse(groups, texts, count, out, error) : SMI_NO_MEMORY(error);
    out->words = words;
    free(texts);
    return status;
}

json_t *cli_option_word(const char *name, const char *text)
{
    char *word = malloc(sizeof "--=" + strlen(name) + (text ? strlen(text) : 0));
    if (word)
        stpcpy(stpcpy(stpcpy(stpcpy(word, "--"), name), text ? "=" : ""), text ? text : "");
    json_t *string = json_string_nocheck(word);
    free(word);
    return string;
}

sm_status cli_require(const cli_arguments *arguments, const char *one, const char *needed,
                      sm_error *error)
{
    if (cli_find(arguments, one) && !cli_find(arguments, needed))
        return SMI_FAIL(error, SM_EINVAL, "--%s needs --%s", one, needed);
    return SM_OK;
}
