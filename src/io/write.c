#include "io/write.h"

#include "core/base.h"
#include "core/text/number.h"
#include "io/formats/mat_write.h"
#include "io/output.h"
#include "io/reader.h"

#include <staymodal/io.h>

#include <stdlib.h>
#include <string.h>

#define NPY_HEADER_SIZE 192 /* a multiple of 64, with room for any shape */
#define NPY_PREAMBLE_SIZE 10
#define TIME_DIGITS 15
#define BLOCK 2048
#define CSV_BLOCK 16384 /* numbers */

void smi_write_csv_text(FILE *stream, const char *text)
{
    const char first = text[strspn(text, " ")];
    const bool formula = first != '\0' && strchr("=+-@\t\r", first);
    const bool quoted = formula || strpbrk(text, ",;\"\n\r");
    fputs(formula ? "\"'" : quoted ? "\"" : "", stream);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputs(quoted ? "\"" : "", stream);
}

static sm_status write_heading(const smi_channel *channel, FILE *stream, sm_error *error)
{
    const size_t size = strlen(channel->name) + strlen(channel->unit) + sizeof " []";
    char *heading = malloc(size);
    SMI_NEED(heading, error);
    snprintf(heading, size, *channel->unit ? "%s [%s]" : "%s%s", channel->name, channel->unit);
    fputc(',', stream);
    smi_write_csv_text(stream, heading);
    free(heading);
    return SM_OK;
}

/* Puts the rows from `first` on in `text`, and gives its size. `values` has room for them. */
static size_t format_rows(const sm_record *record, size_t first, size_t count, double *values,
                          char *text)
{
    for (size_t c = 0; c < record->channel_count; c++)
        sm_record_read(record, c, first, count, values + c * count);
    char *at = text;
    for (size_t i = 0; i < count; i++) {
        at += smi_format_digits(smi_record_time_s(record, first + i), TIME_DIGITS, at);
        for (size_t c = 0; c < record->channel_count; c++) {
            *at++ = ',';
            at += smi_format_number(values[c * count + i], at);
        }
        *at++ = '\n';
    }
    return (size_t)(at - text);
}

/* A time column and a column for each channel, headed "name [unit]". */
static sm_status write_csv(const sm_record *record, FILE *stream, sm_error *error)
{
    fputs(record->synthetic ? SMI_SYNTHETIC_MARK "\ntime [s]" : "time [s]", stream);
    for (size_t c = 0; c < record->channel_count; c++)
        SMI_TRY(write_heading(&record->channels[c], stream, error));
    fputc('\n', stream);

    const size_t columns = record->channel_count + 1;
    const size_t rows = smi_max(CSV_BLOCK / columns, 1);
    double *values = smi_alloc(rows * columns, sizeof *values);
    char *text = smi_alloc(rows * columns, SMI_NUMBER_SIZE + 1);
    const sm_status status = values && text ? SM_OK : SMI_NO_MEMORY(error);
    for (size_t i = 0; status == SM_OK && i < record->samples && !ferror(stream); i += rows)
        fwrite(text, 1, format_rows(record, i, smi_min(rows, record->samples - i), values, text),
               stream);
    free(values);
    free(text);
    return status;
}

/* Samples × channels of float64. The format has no place for the rate, names or units. */
static void write_npy(const sm_record *record, FILE *stream)
{
    /* The header is a Python literal, so NumPy reads past a comment in it. */
    char dictionary[NPY_HEADER_SIZE];
    snprintf(dictionary, sizeof dictionary,
             "{'descr': '%cf8', 'fortran_order': False, 'shape': (%zu, %zu), } %s",
             smi_is_little_endian() ? '<' : '>', record->samples, record->channel_count,
             record->synthetic ? SMI_SYNTHETIC_MARK : "");
    const unsigned char preamble[NPY_PREAMBLE_SIZE] = {
        0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_HEADER_SIZE - NPY_PREAMBLE_SIZE, 0};
    fwrite(preamble, 1, sizeof preamble, stream);
    fprintf(stream, "%-*s\n", NPY_HEADER_SIZE - NPY_PREAMBLE_SIZE - 1, dictionary);

    const size_t channels = record->channel_count;
    const size_t rows = smi_max(BLOCK / channels, 1);
    for (size_t first = 0; first < record->samples && !ferror(stream); first += rows) {
        double column[BLOCK];
        double block[BLOCK];
        const size_t count = smi_min(rows, record->samples - first);
        for (size_t c = 0; c < channels; c++) {
            sm_record_read(record, c, first, count, column);
            for (size_t i = 0; i < count; i++)
                block[i * channels + c % BLOCK] = column[i];
            if (c + 1 == channels || (c + 1) % BLOCK == 0)
                fwrite(block, sizeof *block, count * (c % BLOCK + 1), stream);
        }
    }
}

sm_status smi_target_of(const char *path, smi_target *out, sm_error *error)
{
    static const struct {
        const char *extension;
        smi_target target;
    } written[] = {{".npy", SMI_TO_NPY},
                   {".mat", SMI_TO_MAT},
                   {".uff", SMI_TO_UFF},
                   {".unv", SMI_TO_UFF},
                   {".bunv", SMI_TO_BINARY_UFF}};
    /* Text under such a name would only mislead. */
    static const char *const others[] = {".wav", ".xlsx", ".xls",  ".ods",  ".npz",     ".gz",
                                         ".zip", ".h5",   ".hdf5", ".tdms", ".parquet", ".mseed"};
    for (size_t i = 0; i < SMI_COUNT(others); i++)
        if (smi_has_extension(path, others[i]))
            return SMI_FAIL(error, SM_EINVAL,
                            "%s files are not written; name a .csv or .mat file, or for a record "
                            "also .npy, .uff or .bunv",
                            others[i]);
    *out = SMI_TO_TEXT;
    for (size_t i = 0; i < SMI_COUNT(written); i++)
        if (smi_has_extension(path, written[i].extension))
            *out = written[i].target;
    return *out == SMI_TO_MAT ? smi_load_matio(error) : SM_OK;
}

sm_status smi_write_record(const sm_record *record, smi_target target, FILE *stream,
                           sm_error *error)
{
    if (target == SMI_TO_TEXT)
        return write_csv(record, stream, error);
    if (target == SMI_TO_MAT)
        return smi_write_record_mat(record, stream, error);
    if (target == SMI_TO_NPY)
        write_npy(record, stream);
    else
        smi_write_record_uff(record, target == SMI_TO_BINARY_UFF, stream);
    return SM_OK;
}

sm_status sm_write_record(const sm_record *record, const char *path, sm_error *error)
{
    smi_target target = SMI_TO_TEXT;
    SMI_TRY(smi_target_of(path ? path : "-", &target, error));
    smi_output output;
    sm_status status = smi_output_open(path, &output, error);
    if (status == SM_OK)
        status = smi_write_record(record, target, output.stream, error);
    return smi_output_close(status, &output, error);
}
