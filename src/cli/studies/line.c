/* The command line of a study: its own options, then "--" and the commands that it runs. */
#include "cli/studies/vary.h"

#include "cli/studies/chain.h"

#include <string.h>

static bool is_for_each_case(const json_t *options, const char *name)
{
    const char *text = json_string_value(json_object_get(options, name));
    return text && strchr(text, '{');
}

static int hand_over(json_t *options, const char *name, json_t *words)
{
    const char *text = json_string_value(json_object_get(options, name));
    const int lost = text ? json_array_append_new(words, cli_option_word(name, text)) : 0;
    json_object_del(options, name);
    return lost;
}

/* People put -o and --plot at the end of the line. Unless they name a file for each case, they can
 * only mean the study's. */
static int take_outputs(const json_t *chain, json_t *words)
{
    const size_t last = json_array_size(chain) - 1;
    json_t *options = cli_chain_options(chain, last);
    int lost = 0;
    for (size_t stage = 0; stage <= last; stage++)
        lost |= hand_over(cli_chain_options(chain, stage), "threads", words);
    if (!is_for_each_case(options, "output") && !cli_chain_command(chain, last).makes_record)
        lost |= hand_over(options, "output", words);
    /* A record's format follows from its file's name. */
    if (!json_object_get(options, "output") || cli_chain_command(chain, last).makes_record)
        lost |= hand_over(options, "format", words);
    if (!is_for_each_case(options, "plot"))
        lost |= hand_over(options, "plot", words) | hand_over(options, "title", words);
    return lost;
}

static sm_status find_chain(const cli_command *command, const char *const *words, size_t count,
                            json_t *own, json_t **chain, sm_error *error)
{
    size_t end = 0;
    for (; end < count && strcmp(words[end], "--") != 0; end++)
        if (json_array_append_new(own, json_string_nocheck(words[end])) != 0)
            return SMI_NO_MEMORY(error);
    if (end < count)
        return cli_chain_parse(words + end + 1, count - end - 1, chain, error);

    cli_arguments given;
    cli_command named;
    sm_status status = cli_parse(command->groups, words, count, &given, error);
    /* An option of the command is unknown here, which is not the real fault. */
    const bool forgotten =
        given.file_count > 0 && cli_find_command(given.files, given.file_count, &named);
    if (forgotten || (status == SM_OK && (command->separate_files || given.file_count != 1)))
        status = SMI_FAIL(error, SM_EINVAL,
                          "%s needs -- and then the command to run; see its --help", command->name);
    if (status == SM_OK)
        status = cli_read_study_file(command, &given, own, chain, error);
    cli_arguments_clear(&given);
    return status;
}

sm_status cli_parse_study(const cli_command *command, const char *const *words, size_t count,
                          cli_arguments *out, sm_error *error)
{
    json_t *own = json_array();
    json_t *chain = NULL;
    sm_status status = find_chain(command, words, count, own, &chain, error);
    if (status == SM_OK && take_outputs(chain, own) != 0)
        status = SMI_NO_MEMORY(error);
    if (status == SM_OK)
        status = cli_parse_array(command->groups, json_incref(own), out, error);
    bool from_file = true;
    for (size_t i = 0; i < count; i++)
        from_file = from_file && strcmp(words[i], "--") != 0;
    if (status == SM_OK && !command->separate_files && out->file && !from_file)
        status = SMI_FAIL(error, SM_EINVAL,
                          "\"%s\" follows no option; the command's file goes after its name, and a "
                          "study's file takes no command",
                          out->file);
    out->chain = chain;
    json_decref(own);
    return status;
}
