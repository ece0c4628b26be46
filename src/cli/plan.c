#include "cli/plan.h"

#include "core/number.h"

#include <string.h>
#include <sys/stat.h>

cli_plan cli_plan_new(void)
{
    return (cli_plan){json_array(), json_array(), json_array(), json_array(), .failed = false};
}

void cli_plan_clear(cli_plan *plan)
{
    json_decref(plan->labels);
    json_decref(plan->cases);
    json_decref(plan->chains);
    json_decref(plan->names);
    *plan = (cli_plan){0};
}

void cli_plan_label(cli_plan *plan, const char *key, const char *heading, bool text)
{
    if (json_array_append_new(plan->labels, json_pack("{s:s, s:s, s:b}", "key", key, "heading",
                                                      heading, "text", text)) != 0)
        plan->failed = true;
}

static json_t *stem_of(const char *path)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const size_t size = strlen(name) - (smi_has_extension(name, ".gz") ? strlen(".gz") : 0);
    size_t point = size;
    while (point > 0 && name[point - 1] != '.')
        point--;
    return json_stringn_nocheck(name, point > 1 ? point - 1 : size);
}

static json_t *text_of(json_t *label)
{
    char number[SMI_NUMBER_SIZE] = "";
    if (json_is_string(label))
        return json_incref(label);
    if (json_is_number(label))
        smi_format_number(json_number_value(label), number);
    return json_string(json_is_true(label) ? "yes" : json_is_false(label) ? "no" : number);
}

void cli_plan_case(cli_plan *plan, json_t *chain, json_t *labels, const char *file)
{
    json_t *names =
        json_pack("{s:o}", "case", json_sprintf("%zu", json_array_size(plan->cases) + 1));
    int lost = 0;
    if (file)
        lost |= json_object_set_new(names, "name", stem_of(file));
    const char *key = NULL;
    json_t *label = NULL;
    json_object_foreach (labels, key, label)
        lost |= json_object_set_new(names, key, text_of(label));
    if (file)
        lost |= json_object_set_new(names, "file", json_string_nocheck(file));
    lost |= json_array_append_new(plan->names, names);
    lost |= json_array_append_new(plan->chains, chain);
    lost |= json_array_append_new(plan->cases, json_pack("{s:o}", "labels", labels));
    plan->failed = plan->failed || lost != 0;
}

json_t *cli_plan_chain(const cli_plan *plan, size_t index, size_t window)
{
    json_t *names = json_copy(json_array_get(plan->names, index));
    const bool whole =
        names &&
        (window == 0 || json_object_set_new(names, "window", json_sprintf("%zu", window)) == 0);
    json_t *chain = whole ? cli_chain_fill(json_array_get(plan->chains, index), names) : NULL;
    json_decref(names);
    return chain;
}

/* The same for all names of a file that exists. */
static json_t *identity_of(const char *path)
{
    struct stat about;
    if (stat(path, &about) != 0)
        return smi_json_bytes("%s", path + (strncmp(path, "./", 2) == 0 ? 2 : 0));
    return json_sprintf("//%llu %llu", (unsigned long long)about.st_dev,
                        (unsigned long long)about.st_ino);
}

/* `used` says of each file so far whether it is written. */
static sm_status claim(const char *path, bool written, json_t *used, sm_error *error)
{
    json_t *identity = identity_of(path);
    const json_t *earlier = json_object_get(used, json_string_value(identity));
    sm_status status = SM_OK;
    if (earlier && json_is_true(earlier) != written)
        status = SMI_FAIL(error, SM_EINVAL,
                          "an output would replace the input %s; name another file", path);
    else if (earlier && written)
        status = SMI_FAIL(error, SM_EINVAL,
                          "%s would be written more than once; put {case}, {name}, {window} or a "
                          "varied option's {NAME} in its name",
                          path);
    else if (json_object_set_new_nocheck(used, json_string_value(identity),
                                         json_boolean(written)) != 0)
        status = SMI_NO_MEMORY(error);
    json_decref(identity);
    return status;
}

static bool is_stream(const char *path)
{
    struct stat about;
    return strcmp(path, "-") == 0 ||
           (stat(path, &about) == 0 && !S_ISREG(about.st_mode) && !S_ISDIR(about.st_mode));
}

static sm_status claim_paths(const json_t *chain, bool written, json_t *used, sm_error *error)
{
    json_t *paths = cli_chain_paths(chain, written);
    sm_status status = paths ? SM_OK : SMI_NO_MEMORY(error);
    for (size_t i = 0; status == SM_OK && i < json_array_size(paths); i++) {
        const char *path = json_string_value(json_array_get(paths, i));
        status = is_stream(path) ? SMI_FAIL(error, SM_EINVAL,
                                            "a study's commands %s files, not pipes such as \"%s\"",
                                            written ? "write" : "read", path)
                                 : claim(path, written, used, error);
    }
    json_decref(paths);
    return status;
}

static sm_status settle_case(cli_plan *plan, size_t index, const char *salt, json_t *used,
                             sm_error *error)
{
    json_t *chain = cli_plan_chain(plan, index, 0);
    sm_status status = SM_OK;
    if (json_object_set_new(json_array_get(plan->cases, index), "id", cli_chain_id(chain, salt)) !=
        0)
        status = SMI_NO_MEMORY(error);
    if (status == SM_OK && index == 0)
        status = cli_chain_check(chain, error);
    if (status == SM_OK)
        status = claim_paths(chain, false, used, error);
    if (status == SM_OK && plan->split_s == 0.0)
        status = claim_paths(chain, true, used, error);
    json_decref(chain);
    /* If two windows have files of their own, so have all. */
    for (size_t window = 1; status == SM_OK && plan->split_s > 0.0 && window <= 2; window++) {
        chain = cli_plan_chain(plan, index, window);
        status = chain ? claim_paths(chain, true, used, error) : SMI_NO_MEMORY(error);
        json_decref(chain);
    }
    return status;
}

sm_status cli_plan_settle(cli_plan *plan, const cli_arguments *own, sm_error *error)
{
    char salt[2 * SMI_NUMBER_SIZE];
    snprintf(salt, sizeof salt, "%a %a", plan->split_s, plan->step_s);
    json_t *used = json_object();
    sm_status status = used && !plan->failed ? SM_OK : SMI_NO_MEMORY(error);
    for (size_t i = 0; status == SM_OK && i < own->file_count; i++)
        status = claim(own->files[i], false, used, error);
    for (const cli_value *value = own->values; status == SM_OK && value < own->values + own->count;
         value++)
        if (cli_names_input(value->option) || cli_names_output(value->option))
            status = is_stream(value->text)
                         ? SM_OK
                         : claim(value->text, cli_names_output(value->option), used, error);
    for (size_t i = 0; status == SM_OK && i < json_array_size(plan->cases); i++)
        status = settle_case(plan, i, salt, used, error);
    json_decref(used);
    return status;
}
