/*
 * Running a reader in a process of its own. matio, HDF5 and libsndfile keep global state, and on a
 * damaged file may print, crash or never return; none of that reaches the caller.
 */
#include "io/formats/binary.h"

#include "core/base.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* Deflate packs 200 kB of file from at most 200 MB, which takes about a second to unpack. */
#define LEAST_SECONDS 5
#define BYTES_A_SECOND 200000

/* What the child sends first. The labels, the warnings and the values follow. */
typedef struct {
    sm_status status;
    size_t samples;
    size_t channels;
    size_t warnings;
    double sample_rate_hz;
    bool named;
    bool synthetic;
} summary;

static void send_text(const char *text, FILE *stream)
{
    fprintf(stream, "%.*s%c", SM_MESSAGE_SIZE - 1, text, '\0');
}

static void send_table(const smi_table *table, FILE *stream)
{
    const sm_record *record = table->record;
    const summary head = {SM_OK,
                          record->samples,
                          record->channel_count,
                          record->warnings.count,
                          record->sample_rate_hz,
                          table->named,
                          record->synthetic};
    fwrite(&head, sizeof head, 1, stream);
    for (size_t c = 0; c < record->channel_count; c++) {
        send_text(record->channels[c].name, stream);
        send_text(record->channels[c].unit, stream);
    }
    for (size_t i = 0; i < record->warnings.count; i++)
        send_text(record->warnings.items[i], stream);
    fwrite(record->storage.bytes, sizeof(double), record->samples * record->channel_count, stream);
}

/* No output, no core file, none of the host program's handlers for a crash, and little time. */
static void confine(size_t file_size)
{
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGXCPU, SIGPIPE};
    for (size_t i = 0; i < SMI_COUNT(fatal); i++)
        signal(fatal[i], SIG_DFL);
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere >= 0) {
        dup2(nowhere, STDOUT_FILENO);
        dup2(nowhere, STDERR_FILENO);
    }
    const rlim_t seconds = LEAST_SECONDS + file_size / BYTES_A_SECOND;
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
}

static _Noreturn void serve(smi_guarded_reader reader, const void *context, smi_table *table,
                            int descriptor)
{
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream)
        _exit(1);
    sm_error error = {0};
    const summary failure = {.status = reader(context, table, &error)};
    if (failure.status == SM_OK) {
        send_table(table, stream);
    } else {
        fwrite(&failure, sizeof failure, 1, stream);
        send_text(error.message, stream);
    }
    _exit(fflush(stream) != 0);
}

/* One of the caller's signals, such as the SIGCHLD of another thread's child, may interrupt. */
static bool receive(FILE *stream, void *to, size_t size)
{
    size_t done = fread(to, 1, size, stream);
    while (done < size && ferror(stream) && errno == EINTR) {
        clearerr(stream);
        done += fread((char *)to + done, 1, size - done, stream);
    }
    return done == size;
}

static bool receive_text(FILE *stream, char out[SM_MESSAGE_SIZE])
{
    for (size_t i = 0; i < SM_MESSAGE_SIZE && receive(stream, &out[i], 1); i++)
        if (out[i] == '\0')
            return true;
    return false;
}

static sm_status broke_off(const smi_table *table, sm_error *error)
{
    return SMI_FAIL(error, SM_EDATA,
                    "%s is damaged, or too large for memory: reading it broke off; save it again",
                    table->file_name);
}

static sm_status receive_table(FILE *stream, smi_table *table, sm_error *error)
{
    summary head;
    char text[SM_MESSAGE_SIZE];
    char unit[SM_MESSAGE_SIZE];
    if (!receive(stream, &head, sizeof head))
        return broke_off(table, error);
    if (head.status != SM_OK)
        return receive_text(stream, text) ? SMI_FAIL(error, head.status, "%s", text)
                                          : broke_off(table, error);
    SMI_TRY(smi_table_new(table, head.samples, head.channels, error));
    sm_record *record = table->record;
    table->named = head.named;
    record->sample_rate_hz = head.sample_rate_hz;
    record->synthetic = head.synthetic;
    for (size_t c = 0; c < head.channels; c++) {
        if (!receive_text(stream, text) || !receive_text(stream, unit))
            return broke_off(table, error);
        SMI_TRY(sm_record_label(record, c, text, unit, error));
    }
    for (size_t i = 0; i < head.warnings; i++) {
        if (!receive_text(stream, text))
            return broke_off(table, error);
        smi_warn(&record->warnings, "%s", text);
    }
    const size_t count = head.samples * head.channels;
    return receive(stream, record->storage.bytes, count * sizeof(double)) ? SM_OK
                                                                          : broke_off(table, error);
}

static sm_status cannot_start(const smi_table *table, sm_error *error)
{
    return SMI_FAIL(error, SM_EIO, "cannot start a process to read %s: %s", table->file_name,
                    strerror(errno));
}

sm_status smi_read_guarded(smi_guarded_reader reader, const void *context, size_t file_size,
                           smi_table *table, sm_error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return cannot_start(table, error);
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    const pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        /* A caller without standard output may have been given its number for the socket. */
        const int out = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        confine(file_size);
        serve(reader, context, table, out);
    }
    FILE *stream = child > 0 ? fdopen(ends[0], "rb") : NULL;
    sm_status status = stream ? SM_OK : cannot_start(table, error);
    close(ends[1]);
    if (stream)
        status = receive_table(stream, table, error);
    /*
     * Another thread's child may hold this end open, so closing it need not stop the writer. Nor
     * may that be killed: if the caller ignores SIGCHLD, its number may be another's by now.
     */
    if (child > 0)
        shutdown(ends[0], SHUT_RD);
    if (stream)
        fclose(stream);
    else
        close(ends[0]);
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    return status;
}
