#include "config.h"

#include "io/formats/mat_file.h"

#ifdef HAVE_MATIO

#include "core/base.h"
#include "io/formats/binary.h"
#include "io/formats/late_loading.h"

#include <stdint.h>
#include <string.h>

#define MOST_ARRAYS 65536

/* matio passes over a variable that HDF5 cannot read, and tells only its log. */
static bool hdf5_failed;

static void listen_to_log(int level, const char *message)
{
    (void)level;
    hdf5_failed = hdf5_failed || strstr(message, "HDF5 error");
}

/* Older releases of matio, such as 1.5.23, pass the message without const. */
typedef int (*old_log_init)(const char *, void (*)(int, char *));

static void listen_to_old_log(int level, char *message)
{
    listen_to_log(level, message);
}

static sm_status damaged(const smi_mat_file *file, sm_error *error)
{
    return SMI_FAIL(error, SM_EDATA, "%s is a damaged or cut-off MAT file; save or copy it again",
                    file->name);
}

static bool find_type(const matvar_t *variable, smi_sample_type *out)
{
    /* In the order of the classes from MAT_C_DOUBLE on. */
    static const smi_sample_type types[] = {SMI_FLOAT64, SMI_FLOAT32, SMI_INT8,  SMI_UINT8,
                                            SMI_INT16,   SMI_UINT16,  SMI_INT32, SMI_UINT32,
                                            SMI_INT64,   SMI_UINT64};
    if (variable->class_type < MAT_C_DOUBLE || variable->class_type > MAT_C_UINT64)
        return false;
    *out = types[variable->class_type - MAT_C_DOUBLE];
    return !variable->isComplex;
}

static void describe(smi_mat_array *array)
{
    const matvar_t *variable = array->variable;
    size_t lengths[3] = {1, 1, 1};
    size_t axes = 0;
    for (int i = 0; variable->dims && i < variable->rank; i++)
        if (variable->rank == 2 || variable->dims[i] != 1)
            lengths[smi_min(axes++, 2)] = variable->dims[i];
    smi_sample_type type = SMI_FLOAT64;
    array->rows = axes > 2 ? 0 : lengths[0];
    array->columns = lengths[1];
    array->kind = array->rows == 0 || array->columns == 0 ? SMI_MAT_OTHER
                  : find_type(variable, &type)            ? SMI_MAT_NUMBERS
                  : variable->class_type == MAT_C_CHAR    ? SMI_MAT_TEXT
                                                          : SMI_MAT_OTHER;
}

static sm_status add(smi_mat_file *file, matvar_t *variable, const char *path, size_t parent,
                     sm_error *error)
{
    if (file->count == MOST_ARRAYS)
        return SMI_FAIL(error, SM_EDATA,
                        "%s holds more arrays than the limit of %d; save the record on its own",
                        file->name, MOST_ARRAYS);
    smi_mat_array *arrays =
        smi_grow(file->arrays, &file->capacity, file->count + 1, sizeof *arrays);
    SMI_NEED(arrays, error);
    file->arrays = arrays;
    smi_mat_array *array = &arrays[file->count++];
    *array = (smi_mat_array){.variable = variable, .parent = parent};
    snprintf(array->path, sizeof array->path, "%s", path);
    describe(array);
    return SM_OK;
}

/* A struct or cell array with more elements than a record has channels holds something else. */
static sm_status add_members(smi_mat_file *file, size_t index, sm_error *error)
{
    const smi_mat_array parent = file->arrays[index];
    const bool is_struct = parent.variable->class_type == MAT_C_STRUCT;
    if ((!is_struct && parent.variable->class_type != MAT_C_CELL) || !parent.variable->data ||
        (double)parent.rows * (double)parent.columns > SMI_MOST_CHANNELS)
        return SM_OK;
    const size_t count = parent.rows * parent.columns;
    const size_t fields = is_struct ? smi_matio.Mat_VarGetNumberOfFields(parent.variable) : 1;
    char *const *names = is_struct ? smi_matio.Mat_VarGetStructFieldnames(parent.variable) : NULL;
    for (size_t i = 0; i < count; i++)
        for (size_t f = 0; f < fields; f++) {
            char path[SMI_MAT_TEXT_SIZE];
            if (!names)
                snprintf(path, sizeof path, "%.160s{%zu}", parent.path, i + 1);
            else if (count > 1)
                snprintf(path, sizeof path, "%.160s(%zu).%.63s", parent.path, i + 1, names[f]);
            else
                snprintf(path, sizeof path, "%.160s.%.63s", parent.path, names[f]);
            matvar_t *member = is_struct
                                   ? smi_matio.Mat_VarGetStructFieldByIndex(parent.variable, f, i)
                                   : smi_matio.Mat_VarGetCell(parent.variable, (int)i);
            if (member)
                SMI_TRY(add(file, member, path, index, error));
        }
    return SM_OK;
}

sm_status smi_mat_open(const char *path, const char *name, size_t variables, smi_mat_file *out,
                       sm_error *error)
{
    smi_matio.Mat_LogInitFunc("staymodal", _Generic(smi_matio.Mat_LogInitFunc, old_log_init
                                                    : listen_to_old_log, default
                                                    : listen_to_log));
    *out = (smi_mat_file){.name = name, .handle = smi_matio.Mat_Open(path, MAT_ACC_RDONLY)};
    if (!out->handle)
        return damaged(out, error);
    size_t found = 0;
    for (matvar_t *variable; (variable = smi_matio.Mat_VarReadNextInfo(out->handle)); found++) {
        /* MATLAB keeps the insides of its objects in a variable with no name. */
        const size_t index = out->count;
        const sm_status status = variable->name && *variable->name
                                     ? add(out, variable, variable->name, SIZE_MAX, error)
                                     : SM_OK;
        if (out->count == index)
            smi_matio.Mat_VarFree(variable);
        SMI_TRY(status);
    }
    for (size_t i = 0; i < out->count; i++)
        SMI_TRY(add_members(out, i, error));
    return found < variables || hdf5_failed ? damaged(out, error) : SM_OK;
}

void smi_mat_close(smi_mat_file *file)
{
    for (size_t i = 0; i < file->count; i++)
        if (file->arrays[i].parent == SIZE_MAX)
            smi_matio.Mat_VarFree(file->arrays[i].variable);
    free(file->arrays);
    if (file->handle)
        smi_matio.Mat_Close(file->handle);
    *file = (smi_mat_file){0};
}

static bool load(const smi_mat_file *file, matvar_t *variable)
{
    return (variable->data || smi_matio.Mat_VarReadDataAll(file->handle, variable) == 0) &&
           variable->data && !hdf5_failed;
}

sm_status smi_mat_numbers(const smi_mat_file *file, const smi_mat_array *array, bool by_rows,
                          double *out, sm_error *error)
{
    matvar_t *variable = array->variable;
    const size_t size = smi_matio.Mat_SizeOfClass((int)variable->class_type);
    smi_samples samples = {.stride = by_rows ? array->rows * size : size};
    if (!find_type(variable, &samples.type) || !load(file, variable) ||
        variable->nbytes / size / array->rows < array->columns)
        return damaged(file, error);
    const size_t runs = by_rows ? array->rows : 1;
    const size_t length = array->rows * array->columns / runs;
    for (size_t i = 0; i < runs; i++) {
        samples.first = (const unsigned char *)variable->data + i * size;
        smi_samples_read(samples, 0, length, out + i * length);
    }
    return SM_OK;
}

/* Writes a code point as UTF-8, and returns its size. */
static size_t encode(uint32_t code, char *out)
{
    static const uint32_t leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
    const size_t size = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = size; i-- > 1; code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(leads[size] | code);
    return size;
}

/* Text is stored column by column, as UTF-8, or as codes of one or two bytes. */
void smi_mat_text(const smi_mat_file *file, const smi_mat_array *array, size_t row,
                  char out[SMI_MAT_TEXT_SIZE])
{
    const matvar_t *variable = array->variable;
    smi_text rest = smi_text_of("");
    if (load(file, array->variable))
        rest = (smi_text){variable->data, (const char *)variable->data + variable->nbytes};
    const bool wide = smi_matio.Mat_SizeOf(variable->data_type) == 2;
    const bool utf8 = !wide && smi_is_utf8(rest);
    size_t used = 0;
    uint32_t high = 0; /* the first half of a surrogate pair */
    for (size_t i = 0; smi_text_size(rest) > wide && used + 4 < SMI_MAT_TEXT_SIZE; i++) {
        const size_t size = wide ? 2 : utf8 ? smi_utf8_size(rest) : 1;
        const char *own = rest.begin;
        rest.begin += size;
        uint16_t code = (unsigned char)*own;
        if (wide)
            memcpy(&code, own, sizeof code);
        if (i % array->rows != row)
            continue;
        if (utf8) {
            memcpy(out + used, own, size);
            used += size;
        } else if (code >> 10 == 0x36) {
            high = 0x10000U + ((code & 0x3ffU) << 10);
        } else {
            used += encode(code >> 10 == 0x37 ? high + (code & 0x3ffU) : code, out + used);
        }
    }
    while (used > 0 && (out[used - 1] == ' ' || out[used - 1] == '\0'))
        used--;
    out[used] = '\0';
}

#endif
