#include "cli/studies/stored.h"

#include "study/fingerprint.h"
#include "study/store.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const cli_option options[] = {
    {"partial", NULL, "give what there is, though some results are missing", .kind = CLI_FLAG},
    {0},
};

const cli_group cli_stored_group = {"The folders", options};

typedef struct {
    const cli_arguments *arguments;
    const json_t *plan;
    size_t cases;
    size_t shards;
    cli_visitor visit;
    void *context;
    json_t *fingerprints; /* of the files as they are now */
    json_t *first_seen;   /* the fingerprint of each file in the first result that read it */
    bool *lacking;        /* for each shard */
    size_t missing;
    size_t found;
    size_t stale;
    size_t of_other_version; /* than the plan's */
    json_t *changed;         /* the path of the first file that made a result stale */
} reading;

/* Takes over the path. */
static sm_status protect(const cli_arguments *arguments, json_t *path, sm_error *error)
{
    sm_status status = path ? SM_OK : SMI_NO_MEMORY(error);
    for (size_t i = 0; status == SM_OK && i < arguments->count; i++)
        if (cli_names_output(arguments->values[i].option))
            status = cli_protect(json_string_value(path), arguments->values[i].text, error);
    json_decref(path);
    return status;
}

/* A new string: where a fingerprint's file is, seen from anywhere. */
static json_t *place_of(const reading *own, const json_t *fingerprint)
{
    const char *path = smi_text_field(fingerprint, "path");
    return !*path || *path == '/'
               ? json_string(path)
               : json_sprintf("%s/%s", smi_text_field(own->plan, "directory"), path);
}

sm_status cli_stored_plan(const cli_job *job, json_t **out, sm_error *error)
{
    const cli_arguments *arguments = job->arguments;
    *out = NULL;
    SMI_TRY(smi_store_read_plan(arguments->file, out, error));
    for (size_t i = 0; i < arguments->file_count; i++)
        SMI_TRY(
            protect(arguments, smi_json_bytes("%s/" SMI_PLAN_NAME, arguments->files[i]), error));
    for (size_t i = 1; i < arguments->file_count; i++) {
        json_t *other = NULL;
        SMI_TRY(smi_store_read_plan(arguments->files[i], &other, error));
        const bool same =
            json_equal(json_object_get(*out, "cases"), json_object_get(other, "cases"));
        json_decref(other);
        if (!same)
            return SMI_FAIL(error, SM_EDATA,
                            "%s and %s hold different studies; only shards of one can be joined",
                            arguments->file, arguments->files[i]);
    }
    return SM_OK;
}

/* Where the file is out of reach, as on another machine, the results must at least agree on it. */
static bool has_changed(reading *own, json_t *fingerprint)
{
    const char *path = json_string_value(json_object_get(fingerprint, "path"));
    if (!path || !json_object_get(fingerprint, "crc32"))
        return false;
    json_t *whole = place_of(own, fingerprint);
    bool changed = false;
    if (whole && access(json_string_value(whole), R_OK) == 0)
        changed = !smi_fingerprint_holds(fingerprint, json_string_value(whole), own->fingerprints);
    else if (json_object_get(own->first_seen, path))
        changed = !smi_fingerprints_agree(json_object_get(own->first_seen, path), fingerprint);
    else
        json_object_set(own->first_seen, path, fingerprint);
    json_decref(whole);
    return changed;
}

static json_t *changed_input(reading *own, const json_t *entry)
{
    const json_t *inputs = json_object_get(entry, "inputs");
    for (size_t i = 0; i < json_array_size(inputs); i++)
        if (has_changed(own, json_array_get(inputs, i)))
            return json_object_get(json_array_get(inputs, i), "path");
    return NULL;
}

/* Of the folders' entries, one that is up to date is best, and then one that did not fail. */
static json_t *find_entry(reading *own, const char *id, size_t window)
{
    json_t *best = NULL;
    int best_rank = -1;
    for (size_t i = 0; i < own->arguments->file_count; i++) {
        json_t *entry = smi_store_read_case(own->arguments->files[i], id, window);
        const int rank =
            entry ? 2 * !changed_input(own, entry) + !json_object_get(entry, "error") : -1;
        json_decref(rank > best_rank ? best : entry);
        best = rank > best_rank ? entry : best;
        best_rank = rank > best_rank ? rank : best_rank;
    }
    return best;
}

static sm_status take(reading *own, size_t index, size_t window, const json_t *entry,
                      sm_error *error)
{
    if (!entry) {
        own->missing++;
        own->lacking[smi_shard_of(index, window, own->cases, own->shards) - 1] = true;
        return SM_OK;
    }
    const json_t *inputs = json_object_get(entry, "inputs");
    for (size_t i = 0; i < json_array_size(inputs); i++)
        SMI_TRY(protect(own->arguments, place_of(own, json_array_get(inputs, i)), error));
    own->found++;
    own->of_other_version +=
        !json_equal(json_object_get(entry, "version"), json_object_get(own->plan, "version"));
    json_t *changed = changed_input(own, entry);
    if (changed && own->stale++ == 0)
        own->changed = json_incref(changed);
    const smi_outcome outcome = smi_outcome_of(
        entry, index, window,
        json_object_get(json_array_get(json_object_get(own->plan, "cases"), index), "labels"));
    return own->visit(&outcome, own->context, error);
}

static sm_status take_case(reading *own, size_t index, sm_error *error)
{
    const char *id = json_string_value(
        json_object_get(json_array_get(json_object_get(own->plan, "cases"), index), "id"));
    json_t *entry = find_entry(own, id, 0);
    const size_t windows =
        smi_index(json_number_value(json_object_get(entry, "windows")), SMI_MOST_CASES);
    sm_status status = windows == 0 ? take(own, index, 0, entry, error) : SM_OK;
    /* Any shard of one record's windows would have counted them. */
    if (!entry && own->cases == 1 &&
        json_is_number(json_object_get(json_object_get(own->plan, "settings"), "split_s")))
        memset(own->lacking, true, own->shards * sizeof *own->lacking);
    json_decref(entry);
    for (size_t window = 1; status == SM_OK && window <= windows; window++) {
        entry = find_entry(own, id, window);
        status = take(own, index, window, entry, error);
        json_decref(entry);
    }
    return status;
}

/* As sbatch --array takes them: 2,5-7. Returns how many there are. */
static size_t list_lacking(const reading *own, char *out, size_t size)
{
    size_t count = 0;
    for (size_t first = 0; first < own->shards; first++) {
        if (!own->lacking[first])
            continue;
        size_t last = first;
        while (last + 1 < own->shards && own->lacking[last + 1])
            last++;
        const size_t used = strlen(out);
        if (used + 32 < size && last > first + 1)
            snprintf(out + used, size - used, "%s%zu-%zu", count ? "," : "", first + 1, last + 1);
        else if (used + 32 < size)
            snprintf(out + used, size - used, "%s%zu", count ? "," : "", (last = first) + 1);
        else if (out[used - 1] != '.')
            snprintf(out + used, size - used, ",...");
        count += last - first + 1;
        first = last;
    }
    return count;
}

static sm_status judge(const cli_job *job, const reading *own, sm_error *error)
{
    smi_document *document = &job->result->document;
    if (own->stale > 0)
        smi_document_warn(document,
                          "%zu of %zu results come from inputs that have since changed, such as "
                          "%s; running the study again redoes them",
                          own->stale, own->found, json_string_value(own->changed));
    if (own->of_other_version > 0)
        smi_document_warn(document,
                          "%zu of %zu results come from another version of staymodal than the "
                          "latest run; running the study again redoes them",
                          own->of_other_version, own->found);
    if (own->missing == 0)
        return SM_OK;
    char shards[SM_MESSAGE_SIZE / 2] = "";
    const bool several = list_lacking(own, shards, sizeof shards) > 1;
    char lack[SM_MESSAGE_SIZE - 100];
    if (own->shards > 1)
        snprintf(lack, sizeof lack, "shard%s %s of %zu %s missing or unfinished",
                 several ? "s" : "", shards, own->shards, several ? "are" : "is");
    else
        snprintf(lack, sizeof lack, "the study is unfinished");
    if (!cli_find(job->arguments, "partial"))
        return SMI_FAIL(error, SM_EDATA,
                        "%s, with %zu of %zu results lacking; run %s again, or give --partial",
                        lack, own->missing, own->missing + own->found, several ? "them" : "it");
    smi_document_warn(document, "%s: %zu of %zu results are left out", lack, own->missing,
                      own->missing + own->found);
    return SM_OK;
}

sm_status cli_visit_study(const cli_job *job, cli_visitor visit, void *context, sm_error *error)
{
    json_t *plan = NULL;
    sm_status status = cli_stored_plan(job, &plan, error);
    reading own = {job->arguments,
                   plan,
                   json_array_size(json_object_get(plan, "cases")),
                   (size_t)json_integer_value(json_object_get(plan, "shards")),
                   visit,
                   context,
                   json_object(),
                   .first_seen = json_object()};
    own.lacking = smi_alloc(own.shards, sizeof *own.lacking);
    if (status == SM_OK && (!own.fingerprints || !own.first_seen || !own.lacking))
        status = SMI_NO_MEMORY(error);
    for (size_t i = 0; status == SM_OK && i < own.cases; i++)
        status = take_case(&own, i, error);
    if (status == SM_OK)
        status = judge(job, &own, error);
    free(own.lacking);
    json_decref(own.changed);
    json_decref(own.first_seen);
    json_decref(own.fingerprints);
    json_decref(plan);
    return status;
}
