/* A man page for the command, and one for each of its subcommands. */
#include "cli/describe/describe.h"

#include "io/output.h"

#include <staymodal/staymodal.h>

#include <limits.h>
#include <string.h>

#define NAME_SIZE 64

/* A character past ASCII goes by its number, which any groff reads. Returns its size. */
static size_t write_character(FILE *stream, const char *at)
{
    const size_t size = smi_utf8_size(smi_text_of(at));
    unsigned long code = (unsigned char)*at & (0xffU >> (size + 1));
    for (size_t i = 1; i < size; i++)
        code = code << 6 | ((unsigned char)at[i] & 0x3fU);
    if (size > 1)
        fprintf(stream, "\\[u%04lX]", code);
    else if (*at == '-' || *at == '\\' || *at == '\'')
        fputs(*at == '-' ? "\\-" : *at == '\\' ? "\\e" : "\\(aq", stream);
    else
        fputc(*at, stream);
    return smi_max(size, 1);
}

static void write_text(FILE *stream, const char *before, const char *text, const char *after)
{
    fprintf(stream, "%s%s", before, *text == '.' ? "\\&" : "");
    while (*text)
        text += write_character(stream, text);
    fputs(after, stream);
}

static const char *page_name(const cli_command *command, char out[NAME_SIZE])
{
    snprintf(out, NAME_SIZE, "staymodal-%s", command->name);
    for (char *at = strchr(out, ' '); at; at = strchr(at, ' '))
        *at = '-';
    return out;
}

static void write_head(FILE *stream, const char *name, const char *summary)
{
    fprintf(stream, ".TH %s 1 \"\" \"staymodal %s\"\n.SH NAME\n%s \\- ", name, sm_version(), name);
    write_text(stream, "", summary, "\n.SH SYNOPSIS\n.nf\n");
}

static void write_option(FILE *stream, const cli_option *option)
{
    write_text(stream,
               strcmp(option->name, "output") == 0 ? ".TP\n\\fB\\-o\\fR, \\fB\\-\\-"
                                                   : ".TP\n\\fB\\-\\-",
               option->name, "\\fR");
    if (option->choices || option->placeholder)
        write_text(stream, " \\fI", option->choices ? "NAME" : option->placeholder, "\\fR");
    write_text(stream, "\n", option->help, option->choices ? ":" : "");
    for (const char *const *choice = option->choices; choice && *choice; choice++)
        write_text(stream, " ", *choice, choice[1] ? "," : "");
    fputc('\n', stream);
}

static void write_command(FILE *stream, const cli_command *command)
{
    char name[NAME_SIZE];
    write_head(stream, page_name(command, name), command->summary);
    write_text(stream, "\\fBstaymodal ", command->name, "\\fR ");
    write_text(stream, "", cli_usage(command), "\n.fi\n.SH OPTIONS\n");
    for (const cli_group *const *group = command->groups; *group; group++) {
        write_text(stream, ".SS ", (*group)->title, "\n");
        for (const cli_option *option = (*group)->options; option->name; option++)
            write_option(stream, option);
    }
    if (command->notes)
        write_text(stream, ".SH NOTES\n.nf\n", command->notes, "\n.fi\n");
    write_text(stream, ".SH EXAMPLE\n.EX\nstaymodal ", command->name, " ");
    write_text(stream, "", command->example, "\n.EE\n.SH SEE ALSO\n.BR staymodal (1)\n");
}

static void write_overview(FILE *stream)
{
    write_head(stream, "staymodal", "modal analysis and damping of bridge cables");
    fputs("\\fBstaymodal\\fR COMMAND [FILE] [OPTION...]\n"
          "\\fBstaymodal\\fR COMMAND \\-\\-help\n"
          "\\fBstaymodal\\fR \\-\\-version\n.fi\n"
          ".SH DESCRIPTION\n"
          "Finds frequencies, mode shapes and damping in accelerometer records, the force in a\n"
          "cable from its frequencies, and dampers to calm it. Start with\n.BR analyze .\n.PP\n"
          "Values are SI and damping is a fraction, unless a value has a unit, as 40min, 1405kN\n"
          "and 0.05% do. Lists take commas and no spaces. Results go to standard output as a\n"
          "table, CSV or JSON, and warnings to standard error.\n.SH COMMANDS\n",
          stream);
    cli_command command;
    char name[NAME_SIZE];
    for (size_t i = 0; cli_command_at(i, &command); i++) {
        write_text(stream, ".TP\n.BR ", page_name(&command, name), " (1)\n");
        write_text(stream, "", command.summary, "\n");
    }
    fputs(".SH EXIT STATUS\n.TP\n0\nSuccess, perhaps with warnings\n"
          ".TP\n1\nBad data, a failed analysis, or a file that could not be used\n"
          ".TP\n2\nA command line that is wrong in itself\n"
          ".SH FILES\n.TP\n.I share/doc/staymodal\n"
          "The manual, from README.md on, with the methods, formats and JSON fields\n"
          ".TP\n.I share/staymodal/datasets\nThe cables, recipes and studies of the examples\n"
          ".SH SEE ALSO\n.BR staymodal\\-reproduce (1),\n.BR libstaymodal (3)\n",
          stream);
}

/* The overview if there is no command. */
static sm_status write_page(const char *folder, const cli_command *command, sm_error *error)
{
    char name[NAME_SIZE];
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s.1", folder,
             command ? page_name(command, name) : "staymodal");
    smi_output output;
    const sm_status status = smi_output_open(path, &output, error);
    if (status == SM_OK && command)
        write_command(output.stream, command);
    else if (status == SM_OK)
        write_overview(output.stream);
    return smi_output_close(status, &output, error);
}

sm_status describe_man_pages(const char *folder, sm_error *error)
{
    cli_command command;
    for (size_t i = 0; cli_command_at(i, &command); i++)
        SMI_TRY(write_page(folder, &command, error));
    return write_page(folder, NULL, error);
}
