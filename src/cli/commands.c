/* The list of commands. */
#include "cli/command.h"

#include <string.h>

static const cli_command *const general[] = {&cli_analyze, &cli_info,   &cli_convert,
                                             &cli_synth,   &cli_filter, &cli_psd};
static const cli_command *const with_own_options[] = {&cli_fdd, &cli_rdt, &cli_mle, &cli_ssi,
                                                      &cli_decay};
static const cli_command *const after_methods[] = {
    &cli_amplitude,    &cli_combine,      &cli_tension,         &cli_cable_frequencies,
    &cli_cable_sag,    &cli_cable_string, &cli_cable_wind,      &cli_cable_audit,
    &cli_tmd_simulate, &cli_tmd_response, &cli_tmd_stockbridge, &cli_tmd_design,
    &cli_tmd_viscous,  &cli_sweep,        &cli_batch,           &cli_merge};

static cli_command command_for(const sm_method *method)
{
    cli_command command = cli_any_method;
    for (size_t i = 0; i < SMI_COUNT(with_own_options); i++)
        if (strcmp(with_own_options[i]->name, method->name) == 0)
            command = *with_own_options[i];
    command.name = method->name;
    command.summary = method->summary;
    command.method = method;
    return command;
}

bool cli_command_at(size_t index, cli_command *out)
{
    size_t methods = 0;
    while (sm_method_at(methods))
        methods++;
    if (index < SMI_COUNT(general))
        *out = *general[index];
    else if (index - SMI_COUNT(general) < methods)
        *out = command_for(sm_method_at(index - SMI_COUNT(general)));
    else if (index - SMI_COUNT(general) - methods < SMI_COUNT(after_methods))
        *out = *after_methods[index - SMI_COUNT(general) - methods];
    else
        return false;
    return true;
}

/* Whether the word is the command's name, or that of its family. */
static bool starts_name(const cli_command *command, const char *word)
{
    const size_t size = strcspn(command->name, " ");
    return strlen(word) == size && strncmp(word, command->name, size) == 0;
}

size_t cli_find_command(const char *const *words, size_t count, cli_command *out)
{
    for (size_t i = 0; count > 0 && cli_command_at(i, out); i++) {
        const char *second = strchr(out->name, ' ');
        if (strcmp(words[0], out->name) == 0)
            return 1;
        if (second && count > 1 && starts_name(out, words[0]) && strcmp(words[1], second + 1) == 0)
            return 2;
    }
    return 0;
}

sm_status cli_unknown_command(const char *const *words, size_t count, sm_error *error)
{
    bool family = false;
    cli_command command;
    for (size_t i = 0; cli_command_at(i, &command); i++)
        family = family || (count > 1 && starts_name(&command, words[0]));
    return SMI_FAIL(error, SM_EINVAL,
                    "unknown command \"%s%s%s\"; staymodal --help lists the commands", words[0],
                    family ? " " : "", family ? words[1] : "");
}
