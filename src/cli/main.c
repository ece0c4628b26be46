/* The program: it finds the command, runs it and gives the exit code. */
#include "config.h"

#include "cli/command.h"
#include "io/output.h"

#include <staymodal/staymodal.h>

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define EXIT_USAGE 2

#ifdef HAVE_OPENBLAS_SET_NUM_THREADS
void openblas_set_num_threads(int count);
#endif
#ifdef HAVE_BLAS_THREAD_SHUTDOWN_
/* Weak, since only the OpenBLAS that has its own threads has it, and users can switch BLAS. */
int blas_thread_shutdown_(void) __attribute__((weak));
#endif

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static sm_status run(const char *const *words, size_t count, sm_error *error)
{
    if (strcmp(words[0], "--version") == 0) {
        printf("staymodal %s\n", sm_version());
#ifndef HAVE_MATIO
        puts("Built without MAT files: install libmatio-dev and build again.");
#endif
#ifndef HAVE_SNDFILE
        puts("Built without WAV files: install libsndfile1-dev and build again.");
#endif
        return SM_OK;
    }
    cli_command command;
    size_t used = cli_find_command(words, count, &command);
    bool help = strcmp(words[0], "help") == 0;
    if (help)
        used = cli_find_command(words + 1, count - 1, &command);
    /* In a study, help is asked of the command that it follows. */
    for (size_t i = 0, start = 0; !help && i < count; i++) {
        start = used > 0 && command.parse && strcmp(words[i], "--") == 0 ? i + 1 : start;
        help = asks_for_help(words[i]);
        if (help && start > 0)
            used = cli_find_command(words + start, count - start, &command);
    }
    if (help) {
        if (used > 0)
            cli_print_help(&command, stdout);
        else
            cli_print_overview(stdout);
        return SM_OK;
    }
    if (used == 0)
        return cli_unknown_command(words, count, error);
    cli_arguments arguments = {0};
    sm_status status =
        command.parse ? command.parse(&command, words + used, count - used, &arguments, error)
                      : cli_parse(command.groups, words + used, count - used, &arguments, error);
    if (status == SM_OK)
        status = cli_execute(&command, &arguments, error);
    cli_arguments_clear(&arguments);
    return status;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        cli_print_overview(stderr);
        return EXIT_USAGE;
    }
    /* A closed pipe or a size limit becomes a failed write, so that temporary files are removed. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
#ifdef HAVE_OPENBLAS_SET_NUM_THREADS
    /* Its threads would fight ours, and their number changes the last digits. */
    openblas_set_num_threads(1);
#endif
#ifdef HAVE_BLAS_THREAD_SHUTDOWN_
    /* They started with the library, and would spin for a tenth of a second before they sleep. */
    if (blas_thread_shutdown_)
        blas_thread_shutdown_();
#endif

    sm_error error = {0};
    smi_output standard_output;
    smi_output_open(NULL, &standard_output, NULL);
    const sm_status status = smi_output_close(
        run((const char *const *)argv + 1, (size_t)argc - 1, &error), &standard_output, &error);
    if (status == SM_OK)
        return EXIT_SUCCESS;
    char *message = smi_printable(error.message);
    fprintf(stderr, "staymodal: %s\n", message ? message : "out of memory");
    free(message);
    return status == SM_EINVAL ? EXIT_USAGE : EXIT_FAILURE;
}
