/*
 * Whether a file still holds what it held. As in git, its size, times and inode say so cheaply
 * where they are unchanged, and else its checksum decides: a copied or touched file is the same.
 */
#ifndef SMI_FINGERPRINT_H
#define SMI_FINGERPRINT_H

#include <staymodal/record.h>

#include <jansson.h>

/**
 * A new object with `path` and, if the file can be read, `bytes`, `crc32` and perhaps `stat`.
 *
 * @param known An object in which fingerprints are remembered. Any number of threads may share it.
 */
json_t *smi_fingerprint_of(const char *path, json_t *known);

/** Whether both are of readable files with the same content. */
bool smi_fingerprints_agree(const json_t *one, const json_t *other);

bool smi_fingerprint_holds(const json_t *fingerprint, const char *path, json_t *known);

typedef struct {
    unsigned long crc32;
    size_t bytes;
} smi_checksum;

/** Whether a path names a file that can be read once more: neither "-" nor a pipe. */
bool smi_can_read_again(const char *path);

sm_status smi_checksum_file(const char *path, smi_checksum *out, sm_error *error);

/** Of the calibrated samples as little-endian doubles, channel after channel. */
smi_checksum smi_checksum_samples(const sm_record *record);

#endif
