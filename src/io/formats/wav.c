/* Reading WAV files, with their large forms RF64 and Wave64, through libsndfile. */
#include "config.h"

#include "core/base.h"
#include "io/formats/binary.h"
#include "io/formats/late_loading.h"

static bool recognises(smi_text bytes)
{
    return (smi_bytes_at(bytes, 8, "WAVE", 4) &&
            (smi_bytes_at(bytes, 0, "RIFF", 4) || smi_bytes_at(bytes, 0, "RIFX", 4) ||
             smi_bytes_at(bytes, 0, "RF64", 4))) ||
           (smi_bytes_at(bytes, 0, "riff", 4) && smi_bytes_at(bytes, 24, "wave", 4));
}

#ifdef HAVE_SNDFILE

#include <stdio.h>
#include <string.h>

#define BLOCK_VALUES (2 * SMI_MOST_CHANNELS)

/* A writer that cannot seek leaves the size at 0, or near the largest that fits. */
#define UNKNOWN_SIZE 0x7fff0000U

typedef struct {
    const char *bytes;
    sf_count_t size;
    sf_count_t at;
} memory;

static sf_count_t memory_size(void *context)
{
    return ((const memory *)context)->size;
}

static sf_count_t memory_tell(void *context)
{
    return ((const memory *)context)->at;
}

static sf_count_t memory_seek(sf_count_t offset, int whence, void *context)
{
    memory *own = context;
    const sf_count_t origin = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? own->at : own->size;
    if (offset < -origin)
        return -1;
    own->at = offset > own->size - origin ? own->size : origin + offset;
    return own->at;
}

static sf_count_t memory_read(void *to, sf_count_t count, void *context)
{
    memory *own = context;
    count = count < 0 ? 0 : count < own->size - own->at ? count : own->size - own->at;
    memcpy(to, own->bytes + own->at, (size_t)count);
    own->at += count;
    return count;
}

/* The bytes of one sample; 0 for an encoding that loses detail. */
static size_t sample_size(int encoding)
{
    switch (encoding) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
        return 1;
    case SF_FORMAT_PCM_16:
        return 2;
    case SF_FORMAT_PCM_24:
        return 3;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT:
        return 4;
    case SF_FORMAT_DOUBLE:
        return 8;
    default:
        return 0;
    }
}

/* libsndfile shortens a cut-off file without a word. */
static void check_length(SNDFILE *sound, size_t frame_size, sm_record *record)
{
    SF_CHUNK_INFO data = {.id = "data", .id_size = 4};
    const SF_CHUNK_ITERATOR *chunk = smi_sndfile.sf_get_chunk_iterator(sound, &data);
    if (chunk && smi_sndfile.sf_get_chunk_size(chunk, &data) == 0 && data.datalen < UNKNOWN_SIZE &&
        data.datalen / frame_size > record->samples)
        smi_warn(&record->warnings,
                 "the file is cut off: its header promises %zu samples but %zu follow",
                 data.datalen / frame_size, record->samples);
}

static sm_status read_samples(SNDFILE *sound, const SF_INFO *about, smi_table *table,
                              sm_error *error)
{
    const int encoding = about->format & SF_FORMAT_SUBMASK;
    if (sample_size(encoding) == 0)
        return SMI_FAIL(error, SM_EDATA,
                        "%s is compressed for listening, which distorts a vibration; export it as "
                        "PCM or floating point",
                        table->file_name);
    const size_t channels = (size_t)about->channels;
    SMI_TRY(smi_table_new(table, (size_t)about->frames, channels, error));
    sm_record *record = table->record;
    record->sample_rate_hz = about->samplerate;
    double block[BLOCK_VALUES];
    for (size_t first = 0; first < record->samples;) {
        const size_t count = smi_min(SMI_COUNT(block) / channels, record->samples - first);
        if (smi_sndfile.sf_readf_double(sound, block, (sf_count_t)count) != (sf_count_t)count)
            return SMI_FAIL(error, SM_EDATA, "%s is cut off after sample %zu", table->file_name,
                            first);
        for (size_t c = 0; c < channels; c++)
            smi_samples_read(smi_samples_of(block + c, channels), 0, count,
                             smi_record_values(record, c) + first);
        first += count;
    }
    check_length(sound, channels * sample_size(encoding), record);
    if (encoding != SF_FORMAT_FLOAT && encoding != SF_FORMAT_DOUBLE)
        smi_warn(&record->warnings,
                 "WAV holds no calibration: full scale is read as 1, and --slope "
                 "and --unit say what that is");
    return SM_OK;
}

static sm_status read_by_libsndfile(const void *context, smi_table *table, sm_error *error)
{
    const smi_storage *file = context;
    memory source = {file->bytes, (sf_count_t)file->size, 0};
    SF_VIRTUAL_IO access = {memory_size, memory_seek, memory_read, NULL, memory_tell};
    SF_INFO about = {0};
    SNDFILE *sound = smi_sndfile.sf_open_virtual(&access, SFM_READ, &about, &source);
    if (!sound)
        return SMI_FAIL(error, SM_EDATA,
                        "%s is a damaged or cut-off WAV file (%s); export it again",
                        table->file_name, smi_sndfile.sf_strerror(NULL));
    const sm_status status = read_samples(sound, &about, table, error);
    smi_sndfile.sf_close(sound);
    return status;
}

static sm_status read_wav(smi_storage *file, smi_table *table, sm_error *error)
{
    SMI_TRY(smi_load_sndfile(error));
    table->channels_only = true;
    return smi_read_guarded(read_by_libsndfile, file, file->size, table, error);
}

#else

static sm_status read_wav(smi_storage *file, smi_table *table, sm_error *error)
{
    (void)file;
    return SMI_FAIL(
        error, SM_EDATA,
        "%s is a WAV file, but this build lacks libsndfile; install libsndfile1-dev and "
        "build again, or export the record as CSV",
        table->file_name);
}

#endif

const smi_format smi_wav_format = {recognises, read_wav};
