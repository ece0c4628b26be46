#include "io/formats/mat_write.h"

#ifdef HAVE_MATIO

#include "io/formats/mat_check.h"
#include "io/input.h"
#include "io/output.h"

#include <pthread.h>
#include <stdlib.h>

#define MOST_VALUES (((size_t)1 << 28) - 64) /* version 5 holds 2 GiB in a variable */

static pthread_mutex_t matio_lock = PTHREAD_MUTEX_INITIALIZER;

matvar_t *smi_mat_matrix(const char *name, size_t rows, size_t columns)
{
    size_t dimensions[2] = {rows, columns};
    matvar_t *matrix =
        smi_matio.Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, dimensions, NULL, 0);
    if (matrix)
        matrix->data = smi_alloc(rows * columns, sizeof(double));
    if (matrix && matrix->data)
        return matrix;
    smi_matio.Mat_VarFree(matrix);
    return NULL;
}

/* As UTF-16, which MATLAB, Octave and SciPy all read. They count its pairs differently. */
matvar_t *smi_mat_string(const char *name, const char *string)
{
    smi_text text = smi_text_of(string);
    uint16_t *codes = smi_alloc(smi_text_size(text), sizeof *codes);
    size_t count = 0;
    while (codes && text.begin < text.end) {
        const size_t size = smi_utf8_size(text);
        unsigned code = (unsigned char)*text.begin & (size > 1 ? 0x7fU >> size : 0x7fU);
        for (size_t i = 1; i < size; i++)
            code = code << 6 | ((unsigned char)text.begin[i] & 0x3fU);
        codes[count++] = size == 0 || size == 4 ? 0xfffd : (uint16_t)code;
        text.begin += smi_max(size, 1);
    }
    size_t dimensions[2] = {count > 0, count};
    matvar_t *made =
        codes ? smi_matio.Mat_VarCreate(name, MAT_C_CHAR, MAT_T_UTF16, 2, dimensions, codes, 0)
              : NULL;
    free(codes);
    return made;
}

matvar_t *smi_mat_scalar(const char *name, double value, bool logical)
{
    size_t dimensions[2] = {1, 1};
    uint8_t truth = value != 0.0;
    return logical ? smi_matio.Mat_VarCreate(name, MAT_C_UINT8, MAT_T_UINT8, 2, dimensions, &truth,
                                             MAT_F_LOGICAL)
                   : smi_matio.Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, dimensions,
                                             &value, 0);
}

matvar_t *smi_mat_cells(const char *name, size_t count, smi_mat_maker make, void *context)
{
    size_t dimensions[2] = {count, 1};
    matvar_t *made = smi_matio.Mat_VarCreate(name, MAT_C_CELL, MAT_T_CELL, 2, dimensions, NULL, 0);
    for (size_t i = 0; made && i < count; i++) {
        matvar_t *item = make(context, i);
        if (!item) {
            smi_matio.Mat_VarFree(made);
            return NULL;
        }
        smi_matio.Mat_VarSetCell(made, (int)i, item);
    }
    return made;
}

static sm_status put_all(const char *path, size_t count, smi_mat_maker make, void *context,
                         sm_error *error)
{
    /* With no date in the header, the same result gives the same bytes. */
    mat_t *file = smi_matio.Mat_CreateVer(path, "MATLAB 5.0 MAT-file, written by " PACKAGE_STRING,
                                          MAT_FT_MAT5);
    if (!file)
        return SMI_FAIL(error, SM_EIO, "cannot write the temporary file %s", path);
    size_t done = 0;
    for (matvar_t *variable; done < count && (variable = make(context, done)); done++) {
        smi_matio.Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE);
        smi_matio.Mat_VarFree(variable);
    }
    smi_matio.Mat_Close(file);
    return done == count ? SM_OK : SMI_NO_MEMORY(error);
}

/* matio writes only by name and reports no full disk, so its file is checked, then copied. */
sm_status smi_mat_write(size_t count, smi_mat_maker make, void *context, FILE *stream,
                        sm_error *error)
{
    SMI_TRY(smi_load_matio(error));
    char *path = NULL;
    sm_status status = smi_scratch_new(NULL, 0, &path, error);
    if (status == SM_OK) {
        pthread_mutex_lock(&matio_lock);
        status = put_all(path, count, make, context, error);
        pthread_mutex_unlock(&matio_lock);
    }
    smi_storage written = {0};
    size_t variables = 0;
    if (status == SM_OK && (smi_input_load(path, &written, NULL) != SM_OK ||
                            smi_mat_check(smi_storage_text(&written), &variables, NULL) != SM_OK ||
                            written.size % 8 != 0 || variables != count))
        status = SMI_FAIL(error, SM_EIO,
                          "cannot write all of the temporary file %s; is its disk full? TMPDIR "
                          "names another folder",
                          path);
    smi_scratch_remove(path);
    if (status == SM_OK)
        fwrite(written.bytes, 1, written.size, stream);
    smi_storage_release(&written);
    return status;
}

static matvar_t *make_name(void *record, size_t channel)
{
    return smi_mat_string(NULL, sm_record_channel(record, channel).name);
}

static matvar_t *make_unit(void *record, size_t channel)
{
    return smi_mat_string(NULL, sm_record_channel(record, channel).unit);
}

enum {
    DATA,
    TIME,
    RATE,
    NAMES,
    UNITS,
    SYNTHETIC,
    VARIABLES
};

static matvar_t *make_variable(void *context, size_t index)
{
    const sm_record *record = context;
    const size_t channels = record->channel_count;
    matvar_t *made = NULL;
    switch (index) {
    case DATA:
        made = smi_mat_matrix("data", record->samples, channels);
        for (size_t c = 0; made && c < channels; c++)
            sm_record_read(record, c, 0, record->samples,
                           (double *)made->data + c * record->samples);
        return made;
    case TIME:
        made = smi_mat_matrix("t", record->samples, 1);
        for (size_t i = 0; made && i < record->samples; i++)
            ((double *)made->data)[i] = smi_record_time_s(record, i);
        return made;
    case RATE:
        return smi_mat_scalar("fs", record->sample_rate_hz, false);
    case NAMES:
        return smi_mat_cells("names", channels, make_name, context);
    case UNITS:
        return smi_mat_cells("units", channels, make_unit, context);
    default:
        return smi_mat_scalar("synthetic", record->synthetic, true);
    }
}

sm_status smi_write_record_mat(const sm_record *record, FILE *stream, sm_error *error)
{
    if (record->samples > MOST_VALUES / record->channel_count)
        return SMI_FAIL(error, SM_EDATA,
                        "the record passes the 2 GiB that a MAT variable holds; write .npy, or "
                        "shorten it with --end or --decimate");
    sm_record copy = *record;
    return smi_mat_write(VARIABLES, make_variable, &copy, stream, error);
}

#else

sm_status smi_write_record_mat(const sm_record *record, FILE *stream, sm_error *error)
{
    (void)record;
    (void)stream;
    return smi_load_matio(error);
}

#endif
