#include "io/formats/mat_roles.h"

#include "core/base.h"
#include "io/read.h"

#include <stdio.h>
#include <string.h>

#define LIST_SIZE (SM_MESSAGE_SIZE / 2)

const char *smi_mat_name(const smi_mat_array *array)
{
    const char *dot = strrchr(array->path, '.');
    return dot ? dot + 1 : array->path;
}

bool smi_mat_is_called(const smi_mat_array *array, const char *const *words)
{
    char plain[SMI_MAT_TEXT_SIZE];
    size_t size = 0;
    for (const char *at = smi_mat_name(array); *at && *at != '{'; at++)
        if (*at != '_')
            plain[size++] = *at;
    return smi_text_is_any((smi_text){plain, plain + size}, words);
}

size_t smi_mat_nearness(const smi_mat_array *array, const smi_mat_array *data)
{
    size_t shared = 0;
    size_t i = 0;
    bool in_index = false;
    for (; array->path[i] && array->path[i] == data->path[i]; i++) {
        const char own = array->path[i];
        shared += own == '.';
        in_index = own == '(' || own == '{' || (in_index && smi_is_digit(own));
    }
    const bool elsewhere = strchr(array->path + i, '.') != NULL;
    return in_index && elsewhere ? 0 : 2 * shared + (elsewhere ? 2 : 3);
}

static size_t length_of(const smi_mat_array *array)
{
    return array->kind == SMI_MAT_NUMBERS ? smi_max(array->rows, array->columns) : 0;
}

static bool is_vector(const smi_mat_array *array)
{
    return array->rows == 1 || array->columns == 1;
}

/* Not any name that starts so: time_history is a record. */
static bool is_time(const smi_mat_array *array)
{
    static const char *const words[] = {"tt",       "ts",      "tout",       "tvec",
                                        "times",    "timevec", "timevector", "timestamps",
                                        "timeaxis", "tsec",    NULL};
    static const char *const records[] = {"timehistory", "timedata", "timeseries", "timesignal",
                                          NULL};
    return length_of(array) > 1 && is_vector(array) && !smi_mat_is_called(array, records) &&
           (smi_is_time_name(smi_text_of(smi_mat_name(array))) || smi_mat_is_called(array, words));
}

static bool is_candidate(const smi_mat_array *array)
{
    return length_of(array) > 1 && !is_time(array);
}

static bool is_chosen(const smi_mat_roles *roles, const smi_mat_array *array)
{
    for (size_t i = 0; i < roles->count; i++)
        if (roles->channels[i] == array)
            return true;
    return false;
}

/* The candidates that are among the chosen, or those that are not, with their sizes. */
static const char *list(const smi_mat_file *file, const smi_mat_roles *roles, bool chosen,
                        char out[LIST_SIZE])
{
    size_t used = 0;
    out[0] = '\0';
    for (const smi_mat_array *array = file->arrays; array < file->arrays + file->count; array++) {
        if (!is_candidate(array) || is_chosen(roles, array) != chosen)
            continue;
        if (used + strlen(array->path) + 64 > LIST_SIZE) {
            snprintf(out + used, LIST_SIZE - used, " and more");
            break;
        }
        used += (size_t)snprintf(out + used, LIST_SIZE - used, "%s%s (%zu × %zu)", used ? ", " : "",
                                 array->path, array->rows, array->columns);
    }
    return out;
}

static bool lies_in(const smi_mat_array *array, const char *parent)
{
    const size_t size = strlen(parent);
    return size == 0 || (strncmp(array->path, parent, size) == 0 && array->path[size] &&
                         strchr(".({", array->path[size]));
}

static bool are_siblings(const smi_mat_array *a, const smi_mat_array *b)
{
    const size_t size = (size_t)(smi_mat_name(a) - a->path);
    return smi_mat_name(b) == b->path + size && strncmp(a->path, b->path, size) == 0;
}

/* Several of the same length are one record only if they are vectors in one struct. */
static sm_status choose_longest(const smi_mat_file *file, const char *parent, smi_mat_roles *roles,
                                sm_warnings *warnings, sm_error *error)
{
    size_t longest = 0;
    size_t candidates = 0;
    for (size_t i = 0; i < file->count; i++)
        if (is_candidate(&file->arrays[i]) && lies_in(&file->arrays[i], parent)) {
            longest = smi_max(longest, length_of(&file->arrays[i]));
            candidates++;
        }
    if (candidates == 0)
        return SMI_FAIL(error, SM_EDATA,
                        "%s holds no real vector or matrix beside a time; tables, timetables and "
                        "timeseries are closed to other programs, so save their numbers as arrays",
                        file->name);
    bool together = true;
    for (const smi_mat_array *array = file->arrays; array < file->arrays + file->count; array++)
        if (is_candidate(array) && lies_in(array, parent) && length_of(array) == longest) {
            roles->channels[roles->count++] = array;
            together = together && is_vector(array) && are_siblings(array, roles->channels[0]);
        }
    char chosen[LIST_SIZE];
    char others[LIST_SIZE];
    list(file, roles, true, chosen);
    if (roles->count > 1 && !together)
        return SMI_FAIL(error, SM_EDATA,
                        "%s holds several arrays that could be the record: %s; name one or more "
                        "with --variable",
                        file->name, chosen);
    if (candidates > roles->count)
        smi_warn(warnings, "the record is taken to be %s; --variable chooses another of %s", chosen,
                 list(file, roles, false, others));
    else if (roles->count > 1)
        smi_warn(warnings, "the channels are taken to be %s; --variable chooses among them",
                 chosen);
    return SM_OK;
}

/* The array of this path; failing that, all of this name in any struct. */
static sm_status choose_named(const smi_mat_file *file, const char *name, smi_mat_roles *roles,
                              sm_error *error)
{
    const size_t before = roles->count;
    for (int whole = 1; whole >= 0 && roles->count == before; whole--)
        for (const smi_mat_array *array = file->arrays; array < file->arrays + file->count;
             array++) {
            if (strcmp(whole ? array->path : smi_mat_name(array), name) != 0)
                continue;
            if (length_of(array) < 2)
                return SMI_FAIL(error, SM_EDATA, "%s: %s is not a real vector or matrix",
                                file->name, array->path);
            if (is_chosen(roles, array))
                return SMI_FAIL(error, SM_EINVAL, "the variable %s is chosen twice", array->path);
            roles->channels[roles->count++] = array;
        }
    if (roles->count > before)
        return SM_OK;
    char known[LIST_SIZE];
    list(file, &(smi_mat_roles){0}, false, known);
    return SMI_FAIL(error, SM_EDATA, "%s has no variable \"%s\"; it has %s", file->name, name,
                    *known ? known : "no real vector or matrix");
}

static sm_status choose(const smi_mat_file *file, const char *wanted, smi_mat_roles *roles,
                        sm_warnings *warnings, sm_error *error)
{
    bool is_parent = !*wanted;
    for (size_t i = 0; i < file->count; i++)
        is_parent =
            is_parent || (is_candidate(&file->arrays[i]) && lies_in(&file->arrays[i], wanted));
    if (is_parent)
        return choose_longest(file, wanted, roles, warnings, error);
    smi_text rest = smi_text_of(wanted);
    for (smi_text item; smi_text_next_item(&rest, ',', &item);) {
        char name[SMI_MAT_TEXT_SIZE];
        snprintf(name, sizeof name, "%.*s", (int)smi_min(smi_text_size(item), sizeof name),
                 item.begin);
        SMI_TRY(choose_named(file, name, roles, error));
    }
    return SM_OK;
}

/* The nearest time of the right length. It is no channel, even if it was named among them. */
static void find_time(const smi_mat_file *file, smi_mat_roles *roles, sm_warnings *warnings)
{
    const smi_mat_array *data = roles->channels[0];
    const smi_mat_array *misfit = NULL;
    size_t nearest = 0;
    for (const smi_mat_array *array = file->arrays; array < file->arrays + file->count; array++) {
        const size_t nearness = is_time(array) ? smi_mat_nearness(array, data) : 0;
        if (nearness > 0 && length_of(array) != roles->samples)
            misfit = smi_mat_in_scope(array, data) ? array : misfit;
        else if (nearness > nearest) {
            nearest = nearness;
            roles->time = array;
        }
    }
    for (size_t i = 0; roles->time && i < roles->count; i++)
        if (!smi_mat_in_scope(roles->time, roles->channels[i]))
            smi_warn(warnings, "the time is taken from %s", roles->time->path);
    if (!roles->time && misfit)
        smi_warn(warnings, "%s has %zu values for %zu samples, and is not used as the time",
                 misfit->path, length_of(misfit), roles->samples);
    size_t kept = 0;
    for (size_t i = 0; i < roles->count; i++)
        if (roles->channels[i] != roles->time)
            roles->channels[kept++] = roles->channels[i];
    if (kept > 0)
        roles->count = kept;
    else
        roles->time = NULL;
}

sm_status smi_mat_find_roles(const smi_mat_file *file, const char *wanted, smi_mat_roles *out,
                             sm_warnings *warnings, sm_error *error)
{
    *out = (smi_mat_roles){.channels = smi_alloc(file->count, sizeof(const smi_mat_array *))};
    SMI_NEED(out->channels, error);
    SMI_TRY(choose(file, wanted ? wanted : "", out, warnings, error));
    if (out->count == 0)
        return SMI_FAIL(error, SM_EINVAL, "--variable names no variable");
    out->samples = length_of(out->channels[0]);
    for (size_t i = 1; i < out->count; i++)
        if (length_of(out->channels[i]) != out->samples)
            return SMI_FAIL(error, SM_EDATA,
                            "%s: %s has %zu samples but %s has %zu, so they are not one record",
                            file->name, out->channels[0]->path, out->samples,
                            out->channels[i]->path, length_of(out->channels[i]));
    find_time(file, out, warnings);
    return SM_OK;
}
