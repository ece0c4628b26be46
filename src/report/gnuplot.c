/*
 * Running gnuplot.
 * gnuplot runs with no shell and no start-up file, and never sees a file name: it reads the script
 * from one descriptor and draws on another. Both are files, so no pipe can fill up or break.
 */
#include "report/figure.h"

#include "core/base.h"
#include "core/text/text.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define NOT_FOUND_STATUS 127 /* where posix_spawnp cannot report it itself */

extern char **environ;

static const char *const extensions[] = {
    [SMI_PLOT_SVG] = ".svg", [SMI_PLOT_PNG] = ".png", [SMI_PLOT_PDF] = ".pdf", ".gp"};

static size_t extension_of(const char *path)
{
    size_t index = 0;
    while (index < SMI_COUNT(extensions) && !smi_has_extension(path, extensions[index]))
        index++;
    return index;
}

sm_status smi_check_plot_name(const char *path, sm_error *error)
{
    if (extension_of(path) == SMI_COUNT(extensions))
        return SMI_FAIL(error, SM_EINVAL, "a plot's name must end in .svg, .png, .pdf or .gp: %s",
                        path);
    return SM_OK;
}

/* Returns 0 or an errno value. */
static int spawn(FILE *script, FILE *picture, FILE *log, int *outcome)
{
    char program[] = "gnuplot";
    char no_start_up_file[] = "-d";
    char *const arguments[] = {program, no_start_up_file, NULL};
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure != 0)
        return failure;
    FILE *const streams[] = {script, picture, log};
    for (int i = 0; failure == 0 && i < 3; i++)
        failure = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    pid_t child = 0;
    if (failure == 0)
        failure = posix_spawnp(&child, program, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    while (failure == 0 && waitpid(child, outcome, 0) < 0)
        failure = errno == EINTR ? 0 : errno;
    return failure;
}

static sm_status report_failure(FILE *log, sm_error *error)
{
    char line[256];
    char last[256] = "it gave no reason";
    rewind(log);
    while (fgets(line, sizeof line, log))
        if (line[strspn(line, " \t\n^")])
            snprintf(last, sizeof last, "%s", line + strspn(line, " \t"));
    last[strcspn(last, "\n")] = '\0';
    return SMI_FAIL(error, SM_EIO, "gnuplot failed: %s", last);
}

/* gnuplot does not notice a full disk, so the picture reaches its place through us. */
static sm_status copy_picture(FILE *picture, FILE *log, FILE *stream, sm_error *error)
{
    char block[8192];
    size_t total = 0;
    rewind(picture);
    for (size_t size; (size = fread(block, 1, sizeof block, picture)) > 0; total += size)
        fwrite(block, 1, size, stream);
    return total > 0 ? SM_OK : report_failure(log, error);
}

static sm_status run(FILE *script, FILE *picture, FILE *log, FILE *stream, sm_error *error)
{
    if (fflush(script) != 0 || ferror(script))
        return SMI_FAIL(error, SM_EIO, "cannot write gnuplot's script: %s", strerror(errno));
    rewind(script);
    int outcome = 0;
    const int failure = spawn(script, picture, log, &outcome);
    if (failure == ENOENT || (WIFEXITED(outcome) && WEXITSTATUS(outcome) == NOT_FOUND_STATUS))
        return SMI_FAIL(error, SM_EIO,
                        "gnuplot is not installed; install the package gnuplot-nox, or leave out "
                        "--plot and --report");
    if (failure != 0)
        return SMI_FAIL(error, SM_EIO, "cannot run gnuplot: %s", strerror(failure));
    return outcome == 0 ? copy_picture(picture, log, stream, error) : report_failure(log, error);
}

sm_status smi_plot(smi_figure *figure, const char *path, FILE *stream, sm_error *error)
{
    SMI_TRY(smi_check_plot_name(path, error));
    const size_t format = extension_of(path);
    if (format > SMI_PLOT_PDF)
        return smi_figure_script(figure, SMI_PLOT_SVG, stream, error);

    FILE *files[] = {tmpfile(), tmpfile(), tmpfile()};
    sm_status status =
        files[0] && files[1] && files[2]
            ? smi_figure_script(figure, (smi_plot_format)format, files[0], error)
            : SMI_FAIL(error, SM_EIO, "cannot make a temporary file: %s", strerror(errno));
    if (status == SM_OK)
        status = run(files[0], files[1], files[2], stream, error);
    for (size_t i = 0; i < SMI_COUNT(files); i++)
        if (files[i])
            fclose(files[i]);
    return status;
}
