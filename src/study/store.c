#include "config.h"

#include "study/store.h"

#include "io/output.h"
#include "report/document.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FORMAT "staymodal study"
/* A new version must go on reading the earlier ones: tests/study/stored holds a folder of each. */
#define FORMAT_VERSION 1

json_t *smi_plan_new(void)
{
    return json_pack("{s:s, s:i, s:s}", "format", FORMAT, "format_version", FORMAT_VERSION,
                     "version", PACKAGE_VERSION);
}

static sm_status plan_path(const char *folder, char out[PATH_MAX], sm_error *error)
{
    if (snprintf(out, PATH_MAX, "%s/" SMI_PLAN_NAME, folder) >= PATH_MAX / 2)
        return SMI_FAIL(error, SM_EIO, "the folder's name is too long: %s", folder);
    return SM_OK;
}

static void case_path(const char *folder, const char *id, size_t window, char out[PATH_MAX])
{
    if (window == 0)
        snprintf(out, PATH_MAX, "%s/" SMI_CASES_NAME "/%s.json", folder, id);
    else
        snprintf(out, PATH_MAX, "%s/" SMI_CASES_NAME "/%s-%zu.json", folder, id, window);
}

static bool is_whole(const json_t *value, json_int_t least)
{
    return json_is_integer(value) && json_integer_value(value) >= least &&
           json_integer_value(value) <= SMI_MOST_CASES;
}

static bool is_sound_plan(const json_t *plan)
{
    const json_t *cases = json_object_get(plan, "cases");
    bool sound = json_array_size(cases) > 0 && is_whole(json_object_get(plan, "shards"), 1) &&
                 json_is_array(json_object_get(plan, "labels")) &&
                 json_is_object(json_object_get(plan, "settings")) &&
                 json_is_string(json_object_get(plan, "directory"));
    for (size_t i = 0; sound && i < json_array_size(cases); i++) {
        const json_t *one = json_array_get(cases, i);
        const char *id = smi_text_field(one, "id");
        sound = strlen(id) == 16 && strspn(id, "0123456789abcdef") == 16 &&
                json_is_object(json_object_get(one, "labels"));
    }
    return sound;
}

static sm_status check_plan(const json_t *plan, const char *path, sm_error *error)
{
    const json_t *version = json_object_get(plan, "format_version");
    if (strcmp(smi_text_field(plan, "format"), FORMAT) != 0 || !is_whole(version, 1))
        return SMI_FAIL(error, SM_EDATA, "%s is not the plan of a study", path);
    if (json_integer_value(version) > FORMAT_VERSION)
        return SMI_FAIL(error, SM_EDATA,
                        "%s has format %d, and this staymodal reads up to %d; use a newer one",
                        path, (int)json_integer_value(version), FORMAT_VERSION);
    if (!is_sound_plan(plan))
        return SMI_FAIL(error, SM_EDATA,
                        "%s is damaged; remove it and run the study again, which keeps its results",
                        path);
    return SM_OK;
}

sm_status smi_store_read_plan(const char *folder, json_t **out, sm_error *error)
{
    char path[PATH_MAX];
    SMI_TRY(plan_path(folder, path, error));
    if (access(path, R_OK) != 0)
        return SMI_FAIL(error, SM_EDATA,
                        "cannot read %s: %s; a study's folder is made by sweep or batch with --out",
                        path, strerror(errno));
    json_t *plan = json_load_file(path, 0, NULL);
    const sm_status status = check_plan(plan, path, error);
    if (status == SM_OK)
        *out = plan;
    else
        json_decref(plan);
    return status;
}

static sm_status write_json(const char *path, const json_t *value, sm_error *error)
{
    char *text = json_dumps(value, JSON_COMPACT);
    smi_output output = {0};
    const sm_status status = text ? smi_output_open(path, &output, error) : SMI_NO_MEMORY(error);
    if (status == SM_OK)
        fprintf(output.stream, "%s\n", text);
    free(text);
    return smi_output_close(status, &output, error);
}

static const char *id_at(const json_t *plan, size_t index)
{
    return json_string_value(
        json_object_get(json_array_get(json_object_get(plan, "cases"), index), "id"));
}

size_t smi_plan_count_dropped(const json_t *earlier, const json_t *plan)
{
    json_t *ids = json_object();
    for (size_t i = 0; id_at(earlier, i); i++)
        json_object_set_new(ids, id_at(earlier, i), json_null());
    for (size_t i = 0; id_at(plan, i); i++)
        json_object_del(ids, id_at(plan, i));
    const size_t count = json_object_size(ids);
    json_decref(ids);
    return count;
}

sm_status smi_store_write_plan(const char *folder, const json_t *plan, json_t **earlier,
                               sm_error *error)
{
    char path[PATH_MAX];
    SMI_TRY(plan_path(folder, path, error));
    if (earlier && access(path, F_OK) == 0)
        SMI_TRY(smi_store_read_plan(folder, earlier, error));
    const bool same = earlier && json_equal(*earlier, plan);
    char any_case[PATH_MAX];
    case_path(folder, "any", 0, any_case);
    SMI_TRY(smi_make_folders_for(any_case, error));
    return same ? SM_OK : write_json(path, plan, error);
}

json_t *smi_store_read_case(const char *folder, const char *id, size_t window)
{
    char path[PATH_MAX];
    case_path(folder, id, window, path);
    json_t *entry = json_load_file(path, 0, NULL);
    const bool tells = json_is_string(json_object_get(entry, "error")) ||
                       json_is_object(json_object_get(entry, "result")) ||
                       (window == 0 && is_whole(json_object_get(entry, "windows"), 1));
    if (tells && json_is_array(json_object_get(entry, "inputs")))
        return entry;
    json_decref(entry);
    return NULL;
}

sm_status smi_store_write_case(const char *folder, const char *id, size_t window,
                               const json_t *entry, sm_error *error)
{
    char path[PATH_MAX];
    case_path(folder, id, window, path);
    return write_json(path, entry, error);
}

size_t smi_shard_of(size_t index, size_t window, size_t cases, size_t shards)
{
    return (cases == 1 && window > 0 ? window - 1 : index) % shards + 1;
}
