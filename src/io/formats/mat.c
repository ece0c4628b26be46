/* Reading a record from MATLAB's MAT files. */
#include "config.h"

#include "core/base.h"
#include "core/text/clock.h"
#include "io/formats/binary.h"
#include "io/formats/late_loading.h"
#include "io/formats/mat_check.h"
#include "io/formats/mat_roles.h"
#include "io/input.h"
#include "io/output.h"
#include "io/read.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#ifdef HAVE_MATIO

/* MATLAB's serial dates count days; these are the first of 1970 and of 2100. */
#define DATENUM_1970 719529.0
#define DATENUM_2100 767011.0

typedef struct {
    const char *path;
    size_t variables;
} source;

static bool is_scalar(const smi_mat_array *array)
{
    return array->kind == SMI_MAT_NUMBERS && array->rows == 1 && array->columns == 1;
}

typedef struct {
    double hz; /* 0 if there is none */
    const smi_mat_array *source;
    bool plain; /* a rate beside the data, which needs no remark */
} stated_rate;

static bool differ(double a_hz, double b_hz)
{
    return fabs(a_hz / b_hz - 1.0) > 1e-6;
}

/* The nearest scalar that is named as a rate or a time step. Rivals must agree. */
static sm_status find_rate(const smi_mat_file *file, const smi_mat_array *data, stated_rate *out,
                           sm_error *error)
{
    static const char *const rates[] = {
        "fs",         "fshz",         "fsamp",           "fsample",
        "srate",      "samplerate",   "sampleratehz",    "samplingrate",
        "samplefreq", "samplingfreq", "samplefrequency", "samplingfrequency",
        NULL};
    static const char *const steps[] = {
        "dt",           "ts",        "deltat",         "timestep",
        "sampletime",   "tinterval", "sampleinterval", "samplinginterval",
        "sampleperiod", NULL};
    *out = (stated_rate){0};
    bool rivalled = false;
    size_t best_score = 0;
    for (const smi_mat_array *array = file->arrays; array < file->arrays + file->count; array++) {
        const bool is_rate = smi_mat_is_called(array, rates);
        const size_t score = 2 * smi_mat_nearness(array, data) + is_rate;
        if (!is_scalar(array) || score < smi_max(best_score, 2) ||
            (!is_rate && !smi_mat_is_called(array, steps)))
            continue;
        double value = 0.0;
        SMI_TRY(smi_mat_numbers(file, array, false, &value, error));
        if (!(value > 1e-30 && value < 1e30))
            continue;
        const double rate_hz = is_rate ? value : 1.0 / value;
        if (score > best_score) {
            *out = (stated_rate){rate_hz, array, is_rate && smi_mat_in_scope(array, data)};
            rivalled = false;
            best_score = score;
        } else if (differ(rate_hz, out->hz)) {
            rivalled = true;
        }
    }
    if (rivalled)
        *out = (stated_rate){0};
    return SM_OK;
}

static sm_status set_rate(const smi_mat_file *file, const smi_mat_roles *roles, smi_table *table,
                          sm_error *error)
{
    const bool given = table->options->sample_rate_hz > 0.0;
    stated_rate first;
    SMI_TRY(find_rate(file, roles->channels[0], &first, error));
    for (size_t i = 1; i < roles->count && !given; i++) {
        stated_rate own;
        SMI_TRY(find_rate(file, roles->channels[i], &own, error));
        if (own.source && first.source && differ(own.hz, first.hz))
            return SMI_FAIL(
                error, SM_EDATA,
                "%s: %s and %s have different rates, %g and %g Hz; choose one with --variable",
                file->name, roles->channels[0]->path, roles->channels[i]->path, first.hz, own.hz);
    }
    table->record->sample_rate_hz = first.hz;
    if (first.source && !first.plain && !roles->time && !given)
        smi_warn(&table->record->warnings, "the rate of %g Hz is taken from %s; --fs overrides it",
                 first.hz, first.source->path);
    return SM_OK;
}

static bool is_label(const smi_mat_array *array, const char *const *called,
                     const smi_mat_array *data)
{
    return array->kind == SMI_MAT_TEXT && smi_mat_is_called(array, called) &&
           smi_mat_in_scope(array, data);
}

/*
 * The label of the data's channel `index` of `count`: from the nearest cell array or matrix of text
 * with one of these names. A single string serves all channels if `shared`. Empty if there is none.
 */
static void find_label(const smi_mat_file *file, const smi_mat_array *data,
                       const char *const *called, bool shared, size_t index, size_t count,
                       char out[SMI_MAT_TEXT_SIZE])
{
    const smi_mat_array *found = NULL;
    for (const smi_mat_array *array = file->arrays; array < file->arrays + file->count; array++) {
        if (!is_label(array, called, data))
            continue;
        const char *brace = strchr(smi_mat_name(array), '{');
        bool fits = array->rows == count || (shared && array->rows == 1);
        if (brace) {
            const smi_mat_array *cell =
                &file->arrays[array->parent < file->count ? array->parent : 0];
            fits = cell->rows * cell->columns == count && strtoul(brace + 1, NULL, 10) == index + 1;
        }
        if (fits && (!found || smi_mat_nearness(array, data) > smi_mat_nearness(found, data)))
            found = array;
    }
    out[0] = '\0';
    if (found)
        smi_mat_text(file, found, found->rows == count ? index : 0, out);
}

static size_t channels_in(const smi_mat_array *array)
{
    return smi_min(array->rows, array->columns);
}

/* A vector is called after its variable, and so are the columns of one matrix among several. */
static sm_status label(const smi_mat_file *file, const smi_mat_roles *roles, size_t which,
                       size_t column, smi_table *table, sm_error *error)
{
    static const char *const names[] = {"names",    "channelnames", "channelname",
                                        "channels", "labels",       NULL};
    static const char *const units[] = {"unit", "units", "channelunits", NULL};
    const smi_mat_array *data = roles->channels[which];
    const size_t count = channels_in(data);
    const char *own = smi_mat_name(data);
    for (size_t i = 0; i < roles->count; i++)
        if (i != which && strcmp(smi_mat_name(roles->channels[i]), smi_mat_name(data)) == 0)
            own = data->path;
    for (size_t c = 0; c < count; c++) {
        char name[SMI_MAT_TEXT_SIZE] = "";
        char unit[SMI_MAT_TEXT_SIZE];
        if (roles->count == 1)
            find_label(file, data, names, false, c, count, name);
        find_label(file, data, units, true, c, count, unit);
        if (!*name && (count == 1 || roles->count > 1))
            snprintf(name, sizeof name, count == 1 ? "%s" : "%s_%zu", own, c + 1);
        table->named = table->named || *name;
        SMI_TRY(sm_record_label(table->record, column + c, name, unit, error));
    }
    return SM_OK;
}

static sm_status read_time(const smi_mat_file *file, const smi_mat_array *array, smi_table *table,
                           sm_error *error)
{
    sm_record *record = table->record;
    double *time = smi_record_values(record, 0);
    SMI_TRY(smi_mat_numbers(file, array, false, time, error));
    const double step = (time[record->samples - 1] - time[0]) / (double)(record->samples - 1);
    /* As seconds, these would be 100 kHz or more on the ninth day. */
    const bool dates = time[0] > DATENUM_1970 && time[0] < DATENUM_2100 && step * SMI_DAY_S < 1.1;
    for (size_t i = 0; dates && i < record->samples; i++)
        time[i] = (time[i] - DATENUM_1970) * SMI_DAY_S;
    if (dates)
        smi_warn(&record->warnings, "%s is taken as MATLAB's serial dates, in days", array->path);
    table->named = true;
    /* The name may end in the unit, as time_ms does. */
    const char *name = smi_mat_name(array);
    return sm_record_label(record, 0, smi_is_time_name(smi_text_of(name)) && !dates ? name : "time",
                           dates ? "s" : "", error);
}

static sm_status fill(const smi_mat_file *file, const smi_mat_roles *roles, smi_table *table,
                      sm_error *error)
{
    size_t column = roles->time ? 1 : 0;
    size_t columns = column;
    for (size_t i = 0; i < roles->count; i++)
        columns += smi_min(channels_in(roles->channels[i]), SMI_MOST_VALUES);
    SMI_TRY(smi_table_new(table, roles->samples, columns, error));
    sm_record *record = table->record;
    if (roles->time)
        SMI_TRY(read_time(file, roles->time, table, error));
    for (size_t i = 0; i < roles->count; i++) {
        const smi_mat_array *data = roles->channels[i];
        const bool by_rows = data->columns > data->rows;
        SMI_TRY(smi_mat_numbers(file, data, by_rows, smi_record_values(record, column), error));
        SMI_TRY(label(file, roles, i, column, table, error));
        if (by_rows && data->rows > 1 && !roles->time)
            smi_warn(&record->warnings, "%s is %zu × %zu, so its rows are taken as channels",
                     data->path, data->rows, data->columns);
        column += channels_in(data);
    }
    static const char *const marks[] = {"synthetic", NULL};
    for (const smi_mat_array *array = file->arrays; array < file->arrays + file->count; array++) {
        double mark = 0.0;
        if (is_scalar(array) && smi_mat_is_called(array, marks))
            SMI_TRY(smi_mat_numbers(file, array, false, &mark, error));
        record->synthetic = record->synthetic || mark != 0.0;
    }
    return set_rate(file, roles, table, error);
}

static sm_status read_by_matio(const void *context, smi_table *table, sm_error *error)
{
    const source *from = context;
    smi_mat_file file;
    smi_mat_roles roles = {0};
    sm_warnings choices = {0};
    sm_status status = smi_mat_open(from->path, table->file_name, from->variables, &file, error);
    if (status == SM_OK)
        status = smi_mat_find_roles(&file, table->options->variable, &roles, &choices, error);
    if (status == SM_OK)
        status = fill(&file, &roles, table, error);
    if (status == SM_OK)
        smi_warn_all(&table->record->warnings, &choices);
    sm_warnings_clear(&choices);
    free(roles.channels);
    smi_mat_close(&file);
    return status;
}

static sm_status read_mat(smi_storage *file, smi_table *table, sm_error *error)
{
    SMI_TRY(smi_load_matio(error));
    source from = {.path = table->file_name};
    sm_status status = smi_mat_check(smi_storage_text(file), &from.variables, error);
    if (status != SM_OK) {
        smi_prefix_error(error, "the MAT file %s ", table->file_name);
        return status;
    }
    /* matio opens files by name, so what was piped or unpacked needs one. */
    struct stat about;
    char *scratch = NULL;
    if (!file->mapped || stat(from.path, &about) != 0 || (size_t)about.st_size != file->size) {
        status = smi_scratch_new(file->bytes, file->size, &scratch, error);
        from.path = scratch;
    }
    if (status == SM_OK)
        status = smi_read_guarded(read_by_matio, &from, file->size, table, error);
    smi_scratch_remove(scratch);
    return status;
}

#else

static sm_status read_mat(smi_storage *file, smi_table *table, sm_error *error)
{
    (void)file;
    return SMI_FAIL(error, SM_EDATA,
                    "%s is a MAT file, but this build lacks matio; install libmatio-dev and build "
                    "again, or save the record as CSV with writematrix",
                    table->file_name);
}

#endif

const smi_format smi_mat_format = {smi_is_mat, read_mat};
