/* All that reading a record gives, as one number, so that two ways of reading can be compared. */
#ifndef TESTS_IO_DIGEST_H
#define TESTS_IO_DIGEST_H

#include <staymodal/io.h>

#include <stdint.h>
#include <string.h>

static inline void digest_word(uint64_t *digest, uint64_t word)
{
    *digest = (*digest ^ word) * UINT64_C(0x100000001b3);
    *digest ^= *digest >> 29;
}

static inline void digest_number(uint64_t *digest, double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    digest_word(digest, bits);
}

/* A message may quote a line's end, of either kind. */
static inline void digest_text(uint64_t *digest, const char *text)
{
    for (; *text; text++)
        digest_word(digest, *text == '\r' ? '\n' : (unsigned char)*text);
}

/* Of the message, or of the samples, their names and times, and the warnings. */
static inline uint64_t digest_reading(const char *path, const sm_read_options *options, bool *read)
{
    uint64_t digest = 1;
    sm_record *record = NULL;
    sm_error error = {0};
    *read = sm_read_record(path, options, &record, &error) == SM_OK;
    if (!*read) {
        digest_text(&digest, error.message);
        return digest;
    }
    const sm_record_info about = sm_record_describe(record);
    char clock[SM_CLOCK_SIZE];
    sm_record_clock(record, about.start_s, clock);
    digest_text(&digest, clock);
    digest_number(&digest, about.sample_rate_hz);
    digest_number(&digest, about.start_s);
    for (size_t i = 0; i < about.warnings->count; i++)
        digest_text(&digest, about.warnings->items[i]);
    for (size_t c = 0; c < about.channels; c++) {
        digest_text(&digest, sm_record_channel(record, c).name);
        for (size_t i = 0; i < about.samples; i++) {
            double value = 0.0;
            sm_record_read(record, c, i, 1, &value);
            digest_number(&digest, value);
        }
    }
    sm_record_free(record);
    return digest;
}

#endif
