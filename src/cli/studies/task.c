/* One case of a study, or one window of it: finding its stored result, or running it. */
#include "cli/studies/task.h"

#include "study/fingerprint.h"
#include "study/store.h"
#include "study/time_windows.h"

#include <staymodal/staymodal.h>

#include <string.h>

static json_t *case_field(const cli_tasks *tasks, size_t index, const char *key)
{
    return json_object_get(json_array_get(tasks->plan->cases, index), key);
}

/* Fingerprints the files past those that `fingerprints` has, and returns it. It takes over the
 * paths. */
static json_t *fingerprint_rest(cli_tasks *tasks, json_t *paths, json_t *fingerprints)
{
    for (size_t i = json_array_size(fingerprints); tasks->folder && i < json_array_size(paths); i++)
        json_array_append_new(
            fingerprints,
            smi_fingerprint_of(json_string_value(json_array_get(paths, i)), tasks->fingerprints));
    json_decref(paths);
    return fingerprints;
}

sm_status cli_share_record(cli_tasks *tasks, size_t index, cli_shared_record *out, sm_error *error)
{
    json_t *chain = cli_plan_chain(tasks->plan, index, 0);
    *out = (cli_shared_record){.notes.document = smi_document_new("")};
    SMI_NEED(chain, error);
    out->fingerprints =
        fingerprint_rest(tasks, json_incref(cli_chain_files(chain, 0)), json_array());
    /* An outage should cost only the windows that it touches. */
    out->filled_unasked =
        tasks->plan->split_s > 0.0 && !json_object_get(cli_chain_options(chain, 0), "gaps");
    json_t *reading = cli_chain_copy(chain);
    if (out->filled_unasked)
        json_object_set_new(cli_chain_options(reading, 0), "gaps", json_string("fill"));
    cli_arguments arguments;
    sm_status status = cli_chain_arguments(reading, 0, &arguments, error);
    json_decref(reading);
    if (status == SM_OK)
        status = cli_read_record(&arguments, &out->notes, &out->record, error);
    cli_arguments_clear(&arguments);
    json_decref(chain);
    return status == SM_OK && out->notes.document.failed ? SMI_NO_MEMORY(error) : status;
}

void cli_shared_record_clear(cli_shared_record *shared)
{
    sm_record_free(shared->record);
    cli_result_clear(&shared->notes);
    json_decref(shared->fingerprints);
    *shared = (cli_shared_record){0};
}

/* Takes over the paths. */
static bool all_hold(cli_tasks *tasks, const json_t *fingerprints, json_t *paths)
{
    bool hold = paths != NULL;
    for (size_t i = 0; hold && i < json_array_size(paths); i++)
        hold =
            smi_fingerprint_holds(json_array_get(fingerprints, i),
                                  json_string_value(json_array_get(paths, i)), tasks->fingerprints);
    json_decref(paths);
    return hold;
}

static bool holds(cli_tasks *tasks, const json_t *entry, const json_t *chain)
{
    const json_t *inputs = json_object_get(entry, "inputs");
    if (strcmp(smi_text_field(entry, "version"), sm_version()) != 0 ||
        json_object_get(entry, "error"))
        return false;
    if (json_object_get(entry, "windows"))
        return all_hold(tasks, inputs, json_incref(cli_chain_files(chain, 0)));
    return all_hold(tasks, inputs, cli_chain_paths(chain, false)) &&
           all_hold(tasks, json_object_get(entry, "outputs"), cli_chain_paths(chain, true));
}

json_t *cli_task_find(cli_tasks *tasks, cli_task task)
{
    const char *id = json_string_value(case_field(tasks, task.index, "id"));
    json_t *entry = tasks->folder ? smi_store_read_case(tasks->folder, id, task.window) : NULL;
    json_t *chain = entry ? cli_plan_chain(tasks->plan, task.index, task.window) : NULL;
    if (!chain || !holds(tasks, entry, chain)) {
        json_decref(entry);
        entry = NULL;
    }
    json_decref(chain);
    return entry;
}

static void add(cli_tasks *tasks, cli_task task, const json_t *entry, bool reused)
{
    const smi_outcome outcome =
        smi_outcome_of(entry, task.index, task.window, case_field(tasks, task.index, "labels"));
    smi_tidy_add(tasks->tidy, &outcome);
    cli_progress_add(&tasks->progress, task.weight, reused, outcome.error != NULL);
}

bool cli_task_reuse(cli_tasks *tasks, cli_task task)
{
    json_t *entry = cli_task_find(tasks, task);
    if (!entry)
        return false;
    add(tasks, task, entry, true);
    tasks->reused++;
    json_decref(entry);
    return true;
}

/* An input may be out of reach only for now, which is no reason to lose what was made of it. */
static bool would_spoil(const cli_tasks *tasks, cli_task task, const char *id, const json_t *entry)
{
    const json_t *inputs = json_object_get(entry, "inputs");
    bool unreadable = false;
    for (size_t i = 0; json_object_get(entry, "error") && i < json_array_size(inputs); i++)
        unreadable = unreadable || !json_object_get(json_array_get(inputs, i), "crc32");
    json_t *stored = unreadable ? smi_store_read_case(tasks->folder, id, task.window) : NULL;
    const bool good = stored && !json_object_get(stored, "error");
    json_decref(stored);
    return good;
}

static sm_status store(cli_tasks *tasks, cli_task task, const json_t *entry, sm_error *error)
{
    const char *id = json_string_value(case_field(tasks, task.index, "id"));
    const sm_status status =
        !entry ? SMI_NO_MEMORY(error)
        : tasks->folder && !would_spoil(tasks, task, id, entry)
            ? smi_store_write_case(tasks->folder, id, task.window, entry, error)
            : SM_OK;
    if (status != SM_OK)
        tasks->stopped = true;
    return status;
}

/* Takes over the inputs and the value. */
static json_t *new_entry(json_t *labels, json_t *inputs, const char *key, json_t *value)
{
    return json_pack("{s:s, s:O, s:o, s:o}", "version", sm_version(), "labels", labels, "inputs",
                     inputs, key, value);
}

static json_t *failed_entry(cli_tasks *tasks, json_t *labels, json_t *inputs,
                            const sm_error *failure)
{
    tasks->misused += failure->status == SM_EINVAL;
    return new_entry(labels, inputs, "error", smi_json_text(failure->message));
}

/* Narrows the source to the task's window, and labels it. Returns the seconds left after it. */
static double take_window(const cli_plan *plan, cli_task task, cli_source *source, json_t *labels)
{
    smi_windows windows = {0};
    smi_cut_windows(source->record, plan->split_s, plan->step_s, &windows, NULL);
    const sm_record_info about = sm_record_describe(source->record);
    source->first = smi_window_start(windows, task.window);
    source->count = windows.length;
    json_object_set_new(labels, "window", smi_json_count(task.window));
    json_object_set_new(
        labels, "start_s",
        smi_json_number(about.start_s + (double)source->first / about.sample_rate_hz));
    return task.window == windows.count ? (double)windows.left / about.sample_rate_hz : 0.0;
}

static json_t *compute(cli_tasks *tasks, cli_task task, const json_t *chain,
                       const cli_shared_record *shared)
{
    /* Fingerprints come before reading, so that a change meanwhile makes the result stale. */
    json_t *inputs = fingerprint_rest(tasks, cli_chain_paths(chain, false),
                                      shared ? json_copy(shared->fingerprints) : json_array());
    json_t *labels = json_copy(case_field(tasks, task.index, "labels"));
    cli_source source = {0};
    if (shared)
        source = (cli_source){shared->record, &shared->notes.document, 0,
                              sm_record_describe(shared->record).samples, shared->filled_unasked};
    const double left_s = task.window > 0 ? take_window(tasks->plan, task, &source, labels) : 0.0;

    smi_document document = {0};
    sm_error failure = {0};
    failure.status = task.window > 0 ? cli_plan_check_outputs(tasks->plan, chain, &failure) : SM_OK;
    if (failure.status == SM_OK)
        failure.status = cli_chain_run(chain, shared ? &source : NULL, &document, &failure);
    /* A logger that also writes the sample at the end of the hour has lost nothing. */
    if (failure.status == SM_OK && left_s > 0.01 * tasks->plan->split_s)
        smi_document_warn(&document, "the last %g s of the record fill no window and are left out",
                          left_s);
    json_t *entry = failure.status == SM_OK
                        ? new_entry(labels, inputs, "result", json_incref(document.root))
                        : failed_entry(tasks, labels, inputs, &failure);
    if (failure.status == SM_OK &&
        (json_object_set(entry, "tables", document.tables) != 0 ||
         json_object_set_new(entry, "outputs",
                             fingerprint_rest(tasks, cli_chain_paths(chain, true), json_array())) !=
             0)) {
        json_decref(entry);
        entry = NULL;
    }
    smi_document_clear(&document);
    json_decref(labels);
    return entry;
}

/* Takes over the entry. */
static sm_status conclude(cli_tasks *tasks, cli_task task, json_t *entry, sm_error *error)
{
    const sm_status status = store(tasks, task, entry, error);
    if (status == SM_OK)
        add(tasks, task, entry, false);
    tasks->ran++;
    json_decref(entry);
    return status;
}

sm_status cli_task_run(cli_tasks *tasks, cli_task task, const cli_shared_record *shared,
                       sm_error *error)
{
    if (tasks->stopped)
        return SM_OK;
    json_t *chain = cli_plan_chain(tasks->plan, task.index, task.window);
    json_t *entry = chain ? compute(tasks, task, chain, shared) : NULL;
    json_decref(chain);
    return conclude(tasks, task, entry, error);
}

sm_status cli_task_note_windows(cli_tasks *tasks, size_t index, const cli_shared_record *shared,
                                size_t windows, const sm_error *failure, sm_error *error)
{
    const cli_task whole = {index, 0, 1.0};
    json_t *labels = case_field(tasks, index, "labels");
    if (failure)
        return conclude(tasks, whole,
                        failed_entry(tasks, labels, json_incref(shared->fingerprints), failure),
                        error);
    json_t *entry =
        new_entry(labels, json_incref(shared->fingerprints), "windows", smi_json_count(windows));
    const sm_status status = store(tasks, whole, entry, error);
    json_decref(entry);
    return status;
}
