#include "io/input.h"

#include "core/base.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define READ_SIZE 65536
#define LINE_STRIDE 256
#define BYTES_LOOKED_AT 4096

/* Bytes from a pipe or out of gzip: these fill the memory, as a mapped file does not. */
#define MOST_HELD ((size_t)(sizeof(size_t) > 4 ? 4096 : 512) << 20)

/* A sanitizer sees a read past the end of allocated memory, but not of a mapped file. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define MAY_MAP false
#else
#define MAY_MAP true
#endif

const char *smi_input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

/* Returns 0 or an errno value, which is EFBIG past `most` bytes. */
static int read_all(int descriptor, size_t most, smi_storage *out)
{
    size_t capacity = 0;
    while (out->size <= most) {
        char *bytes = smi_grow(out->bytes, &capacity, out->size + READ_SIZE, 1);
        if (!bytes)
            return ENOMEM;
        out->bytes = bytes;
        const ssize_t count = read(descriptor, bytes + out->size, READ_SIZE);
        if (count == 0)
            return 0;
        if (count > 0)
            out->size += (size_t)count;
        else if (errno != EINTR)
            return errno;
    }
    return EFBIG;
}

static int map_or_read(int descriptor, size_t most, smi_storage *out)
{
    struct stat about;
    if (MAY_MAP && fstat(descriptor, &about) == 0 && S_ISREG(about.st_mode) && about.st_size > 0) {
        void *bytes = mmap(NULL, (size_t)about.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
        if (bytes != MAP_FAILED) {
            *out = (smi_storage){bytes, (size_t)about.st_size, true};
            return 0;
        }
    }
    return read_all(descriptor, most, out);
}

static sm_status fetch(const char *path, size_t most, smi_storage *out, sm_error *error)
{
    const char *name = smi_input_name(path);
    int failure = 0;
    if (strcmp(path, "-") == 0) {
        failure = read_all(STDIN_FILENO, most, out);
    } else {
        const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
        failure = descriptor < 0 ? errno : map_or_read(descriptor, most, out);
        if (descriptor >= 0)
            close(descriptor);
    }
    if (failure == EFBIG)
        return SMI_FAIL(error, SM_EDATA, "%s is too large: the limit is %zu MiB%s", name,
                        most >> 20, most == MOST_HELD ? " for a pipe; save it as a file" : "");
    if (failure == ENOMEM)
        return SMI_FAIL(error, SM_ENOMEM, "cannot read %s: out of memory", name);
    if (failure != 0)
        return SMI_FAIL(error, SM_EIO, "cannot read %s: %s", name, strerror(failure));
    return smi_is_gzip(out) ? smi_gunzip(out, most, name, error) : SM_OK;
}

static sm_status load(const char *path, size_t most, smi_storage *out, sm_error *error)
{
    *out = (smi_storage){0};
    sm_status status = fetch(path, most, out, error);
    if (status == SM_OK && out->size == 0)
        status = SMI_FAIL(error, SM_EDATA, "%s is empty", smi_input_name(path));
    if (status != SM_OK) {
        smi_storage_release(out);
        return status;
    }
    void *fitted = out->mapped ? NULL : realloc(out->bytes, out->size);
    out->bytes = fitted ? fitted : out->bytes;
    return SM_OK;
}

sm_status smi_input_load(const char *path, smi_storage *out, sm_error *error)
{
    return load(path, MOST_HELD, out, error);
}

sm_status smi_input_load_small(const char *path, size_t mebibytes, smi_storage *out,
                               sm_error *error)
{
    SMI_TRY(load(path, mebibytes << 20, out, error));
    if (out->size <= mebibytes << 20)
        return SM_OK;
    smi_storage_release(out);
    return SMI_FAIL(error, SM_EDATA, "%s is too large: the limit is %zu MiB", smi_input_name(path),
                    mebibytes);
}

/* UTF-8 ended by a NUL, with '?' for what cannot be converted. No bytes on failure. */
static smi_storage to_utf8(smi_text text, const char *encoding, size_t unit_size)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return (smi_storage){0};
    size_t left = smi_text_size(text);
    size_t room = 3 * left;
    char *bytes = malloc(room + 1);
    char *to = bytes;
    char *from = NULL;
    memcpy(&from, &text.begin, sizeof from); /* iconv's prototype lacks a const */
    while (bytes && iconv(converter, &from, &left, &to, &room) == (size_t)-1 && errno == EILSEQ &&
           room > 0 && left >= unit_size) {
        *to++ = '?';
        room--;
        from += unit_size;
        left -= unit_size;
    }
    iconv_close(converter);
    if (!bytes)
        return (smi_storage){0};
    *to = '\0';
    return (smi_storage){bytes, (size_t)(to - bytes), false};
}

typedef struct {
    const char *pattern; /* of the first four bytes; 'a' is any but NUL and '?' is any */
    const char *encoding;
    size_t unit_size;
} wide_encoding;

static const wide_encoding *find_wide_encoding(smi_text text)
{
    static const wide_encoding encodings[] = {
        {"\xff\xfe\0\0", "UTF-32LE", 4}, {"\0\0\xfe\xff", "UTF-32BE", 4},
        {"\xff\xfe??", "UTF-16LE", 2},   {"\xfe\xff??", "UTF-16BE", 2},
        {"a\0a\0", "UTF-16LE", 2},       {"\0a\0a", "UTF-16BE", 2},
    };
    for (size_t i = 0; smi_text_size(text) >= 4 && i < SMI_COUNT(encodings); i++) {
        const char *pattern = encodings[i].pattern;
        size_t k = 0;
        while (k < 4 && (pattern[k] == '?' || pattern[k] == text.begin[k] ||
                         (pattern[k] == 'a' && text.begin[k] != '\0')))
            k++;
        if (k == 4)
            return &encodings[i];
    }
    return NULL;
}

static sm_status recode(smi_storage *storage, const char *name, const char *encoding,
                        size_t unit_size, sm_error *error)
{
    const smi_storage converted = to_utf8(smi_storage_text(storage), encoding, unit_size);
    if (!converted.bytes && errno == ENOMEM)
        return SMI_FAIL(error, SM_ENOMEM, "cannot read %s: out of memory", name);
    if (!converted.bytes)
        return SMI_FAIL(error, SM_EINVAL,
                        "the encoding \"%.*s\" is not known; iconv -l lists those that are",
                        SMI_SHOW(smi_text_of(encoding)));
    smi_storage_release(storage);
    *storage = converted;
    return SM_OK;
}

sm_status smi_input_recode(smi_storage *storage, const char *name, const char *encoding,
                           sm_error *error)
{
    return recode(storage, name, encoding, 1, error);
}

sm_status smi_input_text(smi_storage *storage, const char *name, smi_text *out, sm_error *error)
{
    const wide_encoding *wide = find_wide_encoding(smi_storage_text(storage));
    if (wide)
        SMI_TRY(recode(storage, name, wide->encoding, wide->unit_size, error));
    smi_text text = smi_storage_text(storage);
    while (smi_text_starts(text, "\xef\xbb\xbf"))
        text.begin += 3;
    /* Loggers leave NULs at the end, and DOS left a Ctrl-Z. */
    while (text.end > text.begin && (text.end[-1] == '\0' || text.end[-1] == '\x1a'))
        text.end--;
    if (memchr(text.begin, '\0', smi_min(smi_text_size(text), BYTES_LOOKED_AT)))
        return SMI_FAIL(error, SM_EDATA,
                        "%s is in a binary format that is not known; export it as "
                        "text",
                        name);
    *out = text;
    return SM_OK;
}

char *smi_input_string(smi_text text)
{
    if (smi_is_utf8(text))
        return strndup(text.begin, smi_text_size(text));
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    if ((intptr_t)converter == -1)
        return NULL;
    char *string = smi_alloc(smi_text_size(text) + 1, 3);
    for (char *to = string; string && text.begin < text.end;) {
        const size_t size = smi_utf8_size(text);
        char byte = *text.begin;
        memcpy(to, text.begin, size);
        to += size;
        text.begin += smi_max(size, 1);
        if (size == 0 &&
            iconv(converter, &(char *){&byte}, &(size_t){1}, &to, &(size_t){3}) == (size_t)-1)
            *to++ = '?';
    }
    iconv_close(converter);
    return string;
}

smi_lines smi_lines_of(smi_text text)
{
    return (smi_lines){text, 0};
}

/* The first CR or LF, or the end. It looks a little way at a time, as a file may lack either. */
static const char *find_line_end(smi_text text)
{
    for (const char *at = text.begin; at < text.end;) {
        const size_t size = smi_min((size_t)(text.end - at), LINE_STRIDE);
        const char *feed = memchr(at, '\n', size);
        const char *stop = memchr(at, '\r', feed ? (size_t)(feed - at) : size);
        if (stop || feed)
            return stop ? stop : feed;
        at += size;
    }
    return text.end;
}

bool smi_lines_next(smi_lines *lines, smi_text *line)
{
    if (lines->rest.begin == lines->rest.end)
        return false;
    const char *stop = find_line_end(lines->rest);
    *line = (smi_text){lines->rest.begin, stop};
    const size_t left = (size_t)(lines->rest.end - stop);
    /* CR CR LF is what Python's csv module writes to a Windows file in text mode. */
    lines->rest.begin = stop + (left > 1 && memcmp(stop, "\r\n", 2) == 0     ? 2
                                : left > 2 && memcmp(stop, "\r\r\n", 3) == 0 ? 3
                                                                             : smi_min(left, 1));
    lines->number++;
    return true;
}
