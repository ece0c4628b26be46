/* Temporary files, for a library that reads and writes only by name. */
#include "io/output.h"

#include "core/base.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool write_all(int descriptor, const char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count = write(descriptor, bytes + done, size - done);
        if (count < 0 && errno != EINTR)
            return false;
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

sm_status smi_scratch_new(const void *bytes, size_t size, char **path, sm_error *error)
{
    const char *folder = getenv("TMPDIR");
    folder = folder && *folder ? folder : "/tmp";
    const size_t length = strlen(folder) + sizeof "/staymodal-XXXXXX";
    *path = malloc(length);
    SMI_NEED(*path, error);
    snprintf(*path, length, "%s/staymodal-XXXXXX", folder);
    const int descriptor = mkstemp(*path);
    int failure = descriptor >= 0 && write_all(descriptor, bytes, size) ? 0 : errno;
    if (descriptor < 0) {
        free(*path);
        *path = NULL;
    } else if (close(descriptor) != 0) {
        failure = errno;
    }
    if (failure != 0 || !*path)
        return SMI_FAIL(error, SM_EIO,
                        "cannot write a temporary file in %s: %s; TMPDIR names another folder",
                        folder, strerror(failure));
    return SM_OK;
}

void smi_scratch_remove(char *path)
{
    if (path)
        unlink(path);
    free(path);
}
