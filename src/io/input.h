/* Getting a file's bytes, and making text of them. */
#ifndef SMI_INPUT_H
#define SMI_INPUT_H

#include "core/record.h"
#include "core/text/text.h"

/** What messages call the file: its path, or "standard input" for "-". */
const char *smi_input_name(const char *path);

/**
 * Maps a file, or reads it if it is a pipe, and unpacks it if it is gzip. An empty one is an error.
 * Release the storage.
 */
sm_status smi_input_load(const char *path, smi_storage *out, sm_error *error);

/** The same for a file that people write, which is refused past this size. */
sm_status smi_input_load_small(const char *path, size_t mebibytes, smi_storage *out,
                               sm_error *error);

static inline smi_text smi_storage_text(const smi_storage *storage)
{
    return (smi_text){storage->bytes, (const char *)storage->bytes + storage->size};
}

/**
 * Converts UTF-16 and UTF-32 to UTF-8 in the storage, and gives the text without a byte-order mark.
 * Other text is left as it is, for smi_input_string() to decode where it matters.
 *
 * @return SM_EDATA if the bytes are not text.
 */
sm_status smi_input_text(smi_storage *storage, const char *name, smi_text *out, sm_error *error);

/** Converts the storage to UTF-8 from an encoding that the user named. */
sm_status smi_input_recode(smi_storage *storage, const char *name, const char *encoding,
                           sm_error *error);

/** A UTF-8 copy for free(), or NULL. Bytes that are not UTF-8 are taken as Windows-1252. */
char *smi_input_string(smi_text text);

/** Reads text line by line, whether lines end in LF, CR LF or CR. */
typedef struct {
    smi_text rest;
    size_t number; /**< Of the line last given, from 1. */
} smi_lines;

smi_lines smi_lines_of(smi_text text);
bool smi_lines_next(smi_lines *lines, smi_text *line);

bool smi_is_gzip(const smi_storage *storage);

/**
 * Replaces the bytes by what all their members unpack to. They stay on failure.
 *
 * @param most The limit on the result, in bytes: a whole number of MiB.
 */
sm_status smi_gunzip(smi_storage *storage, size_t most, const char *name, sm_error *error);

/** Gets the pages of memory that is about to be filled all at once, and not a fault at a time. */
void smi_claim_pages(void *memory, size_t size);

/** Takes a part of a mapped file out of this process's memory. It can still be read. */
void smi_release_pages(smi_text mapped);

#endif
