#include "io/output.h"

#include "core/base.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MOST_ATTEMPTS 1000

static sm_status write_failed(const smi_output *output, sm_error *error)
{
    return SMI_FAIL(error, SM_EIO, "cannot write %s: %s", output->name, strerror(errno));
}

/* Beside the target, since only a rename within one file system is atomic. */
static int create_temporary(smi_output *output)
{
    const char *slash = strrchr(output->target, '/');
    const int folder = slash ? (int)(slash - output->target) + 1 : 0;
    const size_t size = (size_t)folder + 64;
    char *path = malloc(size);
    for (int attempt = 0; path && attempt < MOST_ATTEMPTS; attempt++) {
        snprintf(path, size, "%.*s.staymodal-%ld-%d", folder, output->target, (long)getpid(),
                 attempt);
        const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            output->temporary = path;
            return descriptor;
        }
        if (errno != EEXIST)
            break;
    }
    free(path);
    return -1;
}

static bool is_standard_output(const char *path, const struct stat *about)
{
    struct stat own;
    return !path || strcmp(path, "-") == 0 ||
           (about && fstat(STDOUT_FILENO, &own) == 0 && own.st_dev == about->st_dev &&
            own.st_ino == about->st_ino);
}

sm_status smi_output_open(const char *path, smi_output *out, sm_error *error)
{
    struct stat old;
    const bool exists = path && stat(path, &old) == 0;
    if (is_standard_output(path, exists ? &old : NULL)) {
        *out = (smi_output){.stream = stdout, .name = "standard output"};
        return SM_OK;
    }
    *out = (smi_output){.name = path};
    int descriptor = -1;
    if (exists && !S_ISREG(old.st_mode)) {
        descriptor = open(path, O_WRONLY | O_CLOEXEC);
    } else if (!exists || access(path, W_OK) == 0) {
        /* A symbolic link stays, and a file that is replaced keeps its permissions. */
        out->target = exists ? realpath(path, NULL) : strdup(path);
        descriptor = out->target ? create_temporary(out) : -1;
        if (exists && descriptor >= 0)
            fchmod(descriptor, old.st_mode & 0777);
    }
    out->stream = descriptor >= 0 ? fdopen(descriptor, "wb") : NULL;
    if (out->stream)
        return SM_OK;
    const sm_status status = write_failed(out, error);
    if (descriptor >= 0)
        close(descriptor);
    return status;
}

sm_status smi_output_flush(smi_output *output, sm_error *error)
{
    return fflush(output->stream) != 0 || ferror(output->stream) ? write_failed(output, error)
                                                                 : SM_OK;
}

sm_status smi_output_close(sm_status status, smi_output *output, sm_error *error)
{
    if (output->stream && status == SM_OK)
        status = smi_output_flush(output, error);
    if (output->stream && output->stream != stdout && fclose(output->stream) != 0 &&
        status == SM_OK)
        status = write_failed(output, error);
    if (output->temporary && status == SM_OK && rename(output->temporary, output->target) != 0)
        status = write_failed(output, error);
    if (output->temporary && status != SM_OK)
        unlink(output->temporary);
    free(output->temporary);
    free(output->target);
    *output = (smi_output){0};
    return status;
}

sm_status smi_make_folders_for(const char *path, sm_error *error)
{
    char *folder = strdup(path);
    SMI_NEED(folder, error);
    sm_status status = SM_OK;
    for (char *slash = strchr(folder + (*folder == '/'), '/'); slash && status == SM_OK;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(folder, 0777) != 0 && errno != EEXIST)
            status =
                SMI_FAIL(error, SM_EIO, "cannot make the folder %s: %s", folder, strerror(errno));
        *slash = '/';
    }
    free(folder);
    return status;
}
