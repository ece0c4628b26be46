/* Formats that are not read: telling them by their first bytes, and saying how to export them. */
#include "core/base.h"
#include "io/formats/binary.h"
#include "io/input.h"

#include <string.h>

#define BYTES_LOOKED_AT 65536

#define DEWESOFT "a Dewesoft file; export it from DewesoftX as MAT, UFF or text"
#define MINISEED "miniSEED; export it with ObsPy, as in numpy.save(name, obspy.read(file)[0].data)"
#define SPREADSHEET "a spreadsheet; save the sheet as CSV"
#define TDMS "LabVIEW's TDMS; export it as LVM or CSV, from LabVIEW, DIAdem or Python's npTDMS"
#define AUDIO "audio other than WAV; convert it, as in: ffmpeg -i FILE -c:a pcm_f32le record.wav"
#define PICTURE "a picture or a document, not a record"

typedef struct {
    const char *signature;
    size_t size;
    size_t offset;
    const char *inside; /* what must also occur; may be NULL */
    const char *what;
} stranger;

#define SIGNED(signature) signature, sizeof(signature) - 1

/* The first that fits names the file. */
static const stranger binary_strangers[] = {
    {SIGNED("TDSm"), 0, NULL, TDMS},
    {SIGNED("TDSh"), 0, NULL,
     "the index of a TDMS file; export the .tdms file itself as LVM or CSV"},
    {SIGNED("MULTI_STREAM_FILE"), 0, NULL, DEWESOFT},
    {SIGNED("MS\3"), 0, NULL, MINISEED},
    {SIGNED("PK\3\4"), 0, "[Content_Types].xml", SPREADSHEET},
    {SIGNED("PK\3\4"), 0, "xl/workbook", SPREADSHEET},
    {SIGNED("PK\3\4"), 0, "opendocument.spreadsheet", SPREADSHEET},
    {SIGNED("PK\3\4"), 0, ".npy",
     "NumPy's .npz; unzip it, and name the .npy file with the samples"},
    {SIGNED("PK\3\4"), 0, NULL,
     "a zip archive; unpack it, or pipe a file in: unzip -p FILE NAME | staymodal info -"},
    {SIGNED("\xd0\xcf\x11\xe0"), 0, NULL, SPREADSHEET},
    {SIGNED("BZh"), 0, NULL, "compressed by bzip2; pipe it in: bzip2 -dc FILE | staymodal info -"},
    {SIGNED("\3757zXZ"), 0, NULL, "compressed by xz; pipe it in: xz -dc FILE | staymodal info -"},
    {SIGNED("\x28\xb5\x2f\xfd"), 0, NULL,
     "compressed by zstd; pipe it in: zstd -dc FILE | staymodal info -"},
    {SIGNED("7z\xbc\xaf"), 0, NULL, "a 7-Zip archive; unpack it"},
    {SIGNED("Rar!"), 0, NULL, "a RAR archive; unpack it"},
    {SIGNED("ustar"), 257, NULL, "a tar archive; unpack it"},
    {SIGNED("\x89HDF"), 0, NULL,
     "HDF5 but not MAT; save the samples with h5py and numpy.save, or from Octave with save -v7"},
    {SIGNED("CDF"), 0, NULL, "netCDF; save the samples with xarray and numpy.save"},
    {SIGNED("Octave-1-"), 0, NULL, "in Octave's own format; save it with save -v7"},
    {SIGNED("PAR1"), 0, NULL, "Parquet; export it with pandas: read_parquet(file).to_csv(name)"},
    {SIGNED("ARROW1"), 0, NULL, "Feather; export it with pandas: read_feather(file).to_csv(name)"},
    {SIGNED("\x80\4\x95"), 0, NULL, "a Python pickle; save the samples with numpy.save"},
    {SIGNED("\x80\5\x95"), 0, NULL, "a Python pickle; save the samples with numpy.save"},
    {SIGNED("SQLite format 3"), 0, NULL,
     "an SQLite database; export the table with sqlite3 -csv -header"},
    {SIGNED("MDF     "), 0, NULL, "ASAM MDF; export it as CSV or MAT, with asammdf for one"},
    {SIGNED("|CF,"), 0, NULL, "an imc file; export it from FAMOS as text or MAT"},
    {SIGNED("\"TOB"), 0, NULL, "a Campbell binary table; turn it into TOA5 with CardConvert"},
    {SIGNED("fLaC"), 0, NULL, AUDIO},
    {SIGNED("OggS"), 0, NULL, AUDIO},
    {SIGNED("ID3"), 0, NULL, AUDIO},
    {SIGNED("AIF"), 8, NULL, AUDIO},
    {SIGNED("ftyp"), 4, NULL, AUDIO},
    {SIGNED("\x89PNG"), 0, NULL, PICTURE},
    {SIGNED("\xff\xd8\xff"), 0, NULL, PICTURE},
};

static const stranger text_strangers[] = {
    {SIGNED("%PDF-"), 0, NULL, PICTURE},
    {SIGNED("<?xml"), 0, "office:spreadsheet", SPREADSHEET},
    {SIGNED("# Created by Octave"), 0, "# name: ", "in Octave's own format; save it with save -v7"},
    {SIGNED("version https://git-lfs"), 0, NULL,
     "a pointer of Git LFS; fetch the data with git lfs pull"},
};

static bool contains(smi_text bytes, const char *word)
{
    const size_t size = strlen(word);
    for (size_t i = 0; i < smi_text_size(bytes); i++)
        if (bytes.begin[i] == word[0] && smi_bytes_at(bytes, i, word, size))
            return true;
    return false;
}

/* A zip archive lists its files at the end. */
static bool holds(smi_text bytes, const char *word)
{
    const size_t reach = smi_min(smi_text_size(bytes), BYTES_LOOKED_AT);
    return contains((smi_text){bytes.begin, bytes.begin + reach}, word) ||
           contains((smi_text){bytes.end - reach, bytes.end}, word);
}

static const char *look_up(const stranger *strangers, size_t count, smi_text bytes)
{
    for (const stranger *own = strangers; own < strangers + count; own++)
        if (smi_bytes_at(bytes, own->offset, own->signature, own->size) &&
            (!own->inside || holds(bytes, own->inside)))
            return own->what;
    return NULL;
}

/* Text may begin with any letters, such as a column named PAR1, but has no control codes. */
static bool is_binary(smi_text bytes)
{
    for (size_t i = 0; i < smi_min(smi_text_size(bytes), 1024); i++)
        if ((unsigned char)bytes.begin[i] < '\t')
            return true;
    return false;
}

/* A record of version 2 starts with a sequence number of six digits, and a letter for its kind. */
static bool is_miniseed(smi_text bytes)
{
    if (smi_text_size(bytes) < 48)
        return false;
    for (size_t i = 0; i < 6; i++)
        if (!smi_is_digit(bytes.begin[i]) && bytes.begin[i] != ' ')
            return false;
    return bytes.begin[6] != '\0' && strchr("DRQMV", bytes.begin[6]);
}

static const char *identify(smi_text bytes)
{
    const char *what = look_up(text_strangers, SMI_COUNT(text_strangers), bytes);
    if (what || !is_binary(bytes))
        return what;
    return is_miniseed(bytes) ? MINISEED
                              : look_up(binary_strangers, SMI_COUNT(binary_strangers), bytes);
}

static bool recognises(smi_text bytes)
{
    return identify(bytes) != NULL;
}

static sm_status refuse(smi_storage *file, smi_table *table, sm_error *error)
{
    /* Dewesoft's compressed files are archives like any other. */
    const bool dewesoft =
        smi_has_extension(table->file_name, ".dxz") || smi_has_extension(table->file_name, ".d7z");
    const char *what = dewesoft ? DEWESOFT : identify(smi_storage_text(file));
    return SMI_FAIL(error, SM_EDATA, "%s cannot be read: it is %s", table->file_name,
                    what ? what : "in no known format");
}

const smi_format smi_foreign_format = {recognises, refuse};
