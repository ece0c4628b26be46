/* The help texts, made from the tables of commands and options. */
#include "cli/command.h"

#include "cli/records/records.h"

#include <string.h>

#define HELP_COLUMN 29
#define LINE_WIDTH 100

void cli_print_overview(FILE *stream)
{
    fputs("Modal analysis and damping of bridge cables.\n\n"
          "Usage: staymodal COMMAND [FILE] [OPTION...]\n"
          "       staymodal COMMAND --help\n"
          "       staymodal --version\n",
          stream);
    cli_command command;
    for (size_t i = 0; cli_command_at(i, &command); i++) {
        if (cli_heading_before(i))
            fprintf(stream, "\n%s:\n", cli_heading_before(i));
        fprintf(stream, "  %-16s %s\n", command.name, command.summary);
    }
    fputs("\nExamples:\n"
          "  staymodal analyze record.csv --report record.html\n"
          "  staymodal tension datasets/luzec/stays.csv\n"
          "  staymodal tmd design --length 80 --mass 40 --mode 3 --freq 4.86 --target-damping 1%\n",
          stream);
}

/* Writes words from the present column on, wrapping to HELP_COLUMN. Returns the column reached. */
static size_t print_wrapped(const char *text, const char *ending, size_t column, FILE *stream)
{
    while (*text) {
        const size_t size = strcspn(text, " ");
        if (column + size + 2 > LINE_WIDTH) {
            fprintf(stream, "\n%*s", HELP_COLUMN - 1, "");
            column = HELP_COLUMN - 1;
        }
        fprintf(stream, " %.*s", (int)size, text);
        column += size + 1;
        text += size + (text[size] == ' ');
    }
    fputs(ending, stream);
    return column + strlen(ending);
}

static void print_option(const cli_option *option, FILE *stream)
{
    char usage[64];
    snprintf(usage, sizeof usage, "%s--%s %s", strcmp(option->name, "output") == 0 ? "-o, " : "",
             option->name,
             option->choices       ? "NAME"
             : option->placeholder ? option->placeholder
                                   : "");
    fprintf(stream, "  %-*s", HELP_COLUMN - 3, usage);
    size_t column = print_wrapped(option->help, option->choices ? ":" : "", HELP_COLUMN, stream);
    for (const char *const *choice = option->choices; choice && *choice; choice++)
        column = print_wrapped(*choice, choice[1] ? "," : "", column, stream);
    fputc('\n', stream);
}

const char *cli_usage(const cli_command *command)
{
    return command->usage                          ? command->usage
           : command->optional_file                ? "[FILE] [OPTION...]"
           : command->no_file                      ? "[OPTION...]"
           : cli_takes(command, &cli_record_group) ? "FILE... [OPTION...]"
                                                   : "FILE [OPTION...]";
}

void cli_print_help(const cli_command *command, FILE *stream)
{
    fprintf(stream, "%s.\n\nUsage: staymodal %s %s\n", command->summary, command->name,
            cli_usage(command));
    for (const cli_group *const *group = command->groups; *group; group++) {
        fprintf(stream, "\n%s:\n", (*group)->title);
        for (const cli_option *option = (*group)->options; option->name; option++)
            print_option(option, stream);
    }
    if (command->notes)
        fprintf(stream, "\n%s\n", command->notes);
    fprintf(
        stream,
        "\n%sValues are SI unless they carry a unit, as 1400kN, 40min or 0.5%% do.\n\nExample:\n  "
        "staymodal %s %s\n",
        command->no_file || command->usage ? "" : "FILE may be - for standard input.\n",
        command->name, command->example);
}
