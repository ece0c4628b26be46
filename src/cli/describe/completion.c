/* The commands, options and choices that the shell completes. */
#include "cli/describe/describe.h"

#include <string.h>

static void write_commands(FILE *stream)
{
    cli_command command;
    fputs("_staymodal_commands() {\n", stream);
    for (size_t i = 0; cli_command_at(i, &command); i++) {
        const int first = (int)strcspn(command.name, " ");
        fprintf(stream, "    [ -n \"$1\" ] || echo %.*s\n", first, command.name);
        if (command.name[first])
            fprintf(stream, "    [ \"$1\" != %.*s ] || echo%s\n", first, command.name,
                    command.name + first);
    }
    fputs("}\n\n", stream);
}

static void write_options(FILE *stream)
{
    cli_command command;
    fputs("_staymodal_options() {\n    case $1 in\n", stream);
    for (size_t i = 0; cli_command_at(i, &command); i++) {
        fprintf(stream, "    '%s') echo", command.name);
        for (const cli_group *const *group = command.groups; *group; group++)
            for (const cli_option *option = (*group)->options; option->name; option++)
                fprintf(stream, " --%s", option->name);
        fputs(" ;;\n", stream);
    }
    fputs("    esac\n}\n\n", stream);
}

static void write_choices(FILE *stream)
{
    cli_command command;
    fputs("_staymodal_choices() {\n    case \"$1 $2\" in\n", stream);
    for (size_t i = 0; cli_command_at(i, &command); i++)
        for (const cli_group *const *group = command.groups; *group; group++)
            for (const cli_option *option = (*group)->options; option->name; option++) {
                if (!option->choices)
                    continue;
                fprintf(stream, "    '%s --%s') echo", command.name, option->name);
                for (const char *const *choice = option->choices; *choice; choice++)
                    fprintf(stream, " %s", *choice);
                fputs(" ;;\n", stream);
            }
    fputs("    esac\n}\n", stream);
}

void describe_completion(FILE *stream)
{
    fputs("# Bash completion for staymodal.\n\n", stream);
    write_commands(stream);
    write_options(stream);
    write_choices(stream);
}
