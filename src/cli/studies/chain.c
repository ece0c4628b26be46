#include "cli/studies/chain.h"

#include "cli/records/records.h"
#include "io/output.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

cli_command cli_chain_command(const json_t *chain, size_t stage)
{
    const json_t *place = json_object_get(json_array_get(chain, stage), "command");
    cli_command command = {0};
    cli_command_at((size_t)json_integer_value(place), &command);
    return command;
}

json_t *cli_chain_options(const json_t *chain, size_t stage)
{
    return json_object_get(json_array_get(chain, stage), "options");
}

json_t *cli_chain_files(const json_t *chain, size_t stage)
{
    return json_object_get(json_array_get(chain, stage), "files");
}

static sm_status add_stage(json_t *chain, const char *name, const cli_arguments *arguments,
                           sm_error *error)
{
    const size_t stage = json_array_size(chain);
    int place = 0;
    for (cli_command command; cli_command_at((size_t)place, &command) && command.name != name;)
        place++;
    int lost = json_array_append_new(
        chain, json_pack("{s:i, s:[], s:{}}", "command", place, "files", "options"));
    for (size_t i = 0; i < arguments->file_count; i++)
        lost |= json_array_append_new(cli_chain_files(chain, stage),
                                      json_string_nocheck(arguments->files[i]));
    for (size_t i = 0; i < arguments->count; i++) {
        const cli_value *value = &arguments->values[i];
        lost |= json_object_set_new(cli_chain_options(chain, stage), value->option->name,
                                    value->text ? json_string_nocheck(value->text) : json_true());
    }
    return lost ? SMI_NO_MEMORY(error) : SM_OK;
}

static sm_status parse_stage(const char *const *words, size_t count, json_t *chain, sm_error *error)
{
    if (count == 0)
        return SMI_FAIL(error, SM_EINVAL, "a command must follow --");
    cli_command command;
    const size_t used = cli_find_command(words, count, &command);
    if (used == 0)
        return cli_unknown_command(words, count, error);
    if (command.parse)
        return SMI_FAIL(error, SM_EINVAL,
                        "a study cannot run %s; sweep takes a list of files as --vary file=A,B",
                        command.name);
    cli_arguments arguments;
    sm_status status = cli_parse(command.groups, words + used, count - used, &arguments, error);
    if (status == SM_OK)
        status = add_stage(chain, command.name, &arguments, error);
    else
        smi_prefix_error(error, "%s: ", command.name);
    cli_arguments_clear(&arguments);
    return status;
}

sm_status cli_chain_parse(const char *const *words, size_t count, json_t **out, sm_error *error)
{
    *out = json_array();
    for (size_t first = 0, at = 0; at <= count; at++)
        if (at == count || strcmp(words[at], "--") == 0) {
            SMI_TRY(parse_stage(words + first, at - first, *out, error));
            first = at + 1;
        }
    return SM_OK;
}

sm_status cli_chain_arguments(const json_t *chain, size_t stage, cli_arguments *out,
                              sm_error *error)
{
    json_t *words = json_array();
    const char *name = NULL;
    json_t *value = NULL;
    int lost = 0;
    json_object_foreach (cli_chain_options(chain, stage), name, value)
        lost |= json_array_append_new(words, cli_option_word(name, json_string_value(value)));
    lost |= json_array_append_new(words, json_string("--"));
    /* A record that is handed on arrives as it would through a pipe. */
    lost |= stage > 0 ? json_array_append_new(words, json_string("-"))
                      : json_array_extend(words, cli_chain_files(chain, stage));
    return cli_parse_array(cli_chain_command(chain, stage).groups, smi_json_unless(lost, words),
                           out, error);
}

static sm_status check_place(const json_t *chain, size_t stage, sm_error *error)
{
    const cli_command command = cli_chain_command(chain, stage);
    const json_t *options = cli_chain_options(chain, stage);
    const bool last = stage + 1 == json_array_size(chain);
    if (stage > 0 &&
        (!cli_reads_one_record(&command) || json_array_size(cli_chain_files(chain, stage)) > 0))
        return SMI_FAIL(error, SM_EINVAL,
                        "%s follows another command, so it must take one record and name no file",
                        command.name);
    if (!last && !command.makes_record && !json_object_get(options, "history"))
        return SMI_FAIL(error, SM_EINVAL, "%s makes no record to hand to the next command",
                        command.name);
    if (last && command.makes_record && !json_object_get(options, "output"))
        return SMI_FAIL(error, SM_EINVAL,
                        "%s makes a record; name a file for each, as in -o 'out/{case}.csv', or "
                        "hand it on with -- COMMAND",
                        command.name);
    return SM_OK;
}

sm_status cli_chain_check(const json_t *chain, sm_error *error)
{
    sm_status status = SM_OK;
    for (size_t stage = 0; status == SM_OK && stage < json_array_size(chain); stage++) {
        SMI_TRY(check_place(chain, stage, error));
        const cli_command command = cli_chain_command(chain, stage);
        cli_arguments arguments;
        status = cli_chain_arguments(chain, stage, &arguments, error);
        if (status == SM_OK)
            status = cli_check_request(&command, &arguments, error);
        if (status != SM_OK)
            smi_prefix_error(error, "%s: ", command.name);
        cli_arguments_clear(&arguments);
    }
    return status;
}

static sm_status run_stage(const json_t *chain, size_t stage, const cli_source *source,
                           cli_result *out, sm_error *error)
{
    const cli_command command = cli_chain_command(chain, stage);
    cli_arguments arguments;
    sm_status status = cli_chain_arguments(chain, stage, &arguments, error);
    arguments.source = source;
    for (size_t i = 0; status == SM_OK && i < arguments.count; i++)
        if (cli_names_output(arguments.values[i].option))
            status = smi_make_folders_for(arguments.values[i].text, error);
    if (status == SM_OK)
        status = cli_execute_quietly(&command, &arguments, out, error);
    cli_arguments_clear(&arguments);
    return status;
}

static void inherit(smi_document *document, const smi_document *earlier)
{
    smi_document_set(document, document->settings, "record_from",
                     json_pack("{s:O, s:O}", "command", json_object_get(earlier->root, "command"),
                               "settings", earlier->settings));
    for (size_t i = 0; i < json_array_size(earlier->warnings); i++)
        if (json_array_insert(document->warnings, i, json_array_get(earlier->warnings, i)) != 0)
            document->failed = true;
}

/* The samples of a record belong in its file, not in the study's table. */
static void describe_record(cli_result *result)
{
    json_array_clear(result->document.tables);
    json_object_del(result->document.root, "time_s");
    json_object_del(result->document.root, "channels");
    const sm_record_info about = sm_record_describe(result->record);
    cli_field(result, "samples", smi_json_count(about.samples));
    cli_field(result, "sample_rate_hz", smi_json_number(about.sample_rate_hz));
}

sm_status cli_chain_run(const json_t *chain, const cli_source *source, smi_document *out,
                        sm_error *error)
{
    /* A record may borrow the samples of the one before, so all stay until the end. */
    const size_t count = json_array_size(chain);
    cli_result *results = smi_alloc(count, sizeof *results);
    *out = (smi_document){0};
    SMI_NEED(results, error);
    sm_status status = run_stage(chain, 0, source, &results[0], error);
    for (size_t stage = 1; status == SM_OK && stage < count; stage++) {
        const cli_source handed = {.record = results[stage - 1].record};
        status = run_stage(chain, stage, &handed, &results[stage], error);
        if (status == SM_OK)
            inherit(&results[stage].document, &results[stage - 1].document);
    }
    cli_result *last = &results[count - 1];
    if (status == SM_OK && last->record)
        describe_record(last);
    *out = last->document;
    last->document = (smi_document){0};
    for (size_t stage = 0; stage < count; stage++)
        cli_result_clear(&results[stage]);
    free(results);
    return status == SM_OK && out->failed ? SMI_NO_MEMORY(error) : status;
}

const char *cli_chain_placeholder(const char *text, const json_t *names)
{
    char name[64];
    const size_t size = *text == '{' ? strcspn(text, "}") : 0;
    if (size == 0 || size > sizeof name || text[size] != '}')
        return NULL;
    for (size_t i = 1; i < size; i++)
        name[i - 1] = (char)(text[i] == '-' ? '_' : text[i]);
    name[size - 1] = '\0';
    return json_string_value(json_object_get(names, name));
}

static int fill_text(json_t *value, const json_t *names)
{
    char *filled = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&filled, &size);
    if (!stream)
        return -1;
    for (const char *at = json_string_value(value); *at; at++) {
        const char *with = cli_chain_placeholder(at, names);
        if (with) {
            fputs(with, stream);
            at = strchr(at, '}');
        } else {
            fputc(*at, stream);
        }
    }
    const int lost = ferror(stream);
    const bool whole = fclose(stream) == 0 && !lost && json_string_set_nocheck(value, filled) == 0;
    free(filled);
    return whole ? 0 : -1;
}

/* The texts are shared, so they may be replaced but not changed. */
json_t *cli_chain_copy(const json_t *chain)
{
    json_t *copy = json_array();
    int lost = 0;
    for (size_t stage = 0; stage < json_array_size(chain); stage++)
        lost |= json_array_append_new(
            copy, json_pack("{s:O, s:o, s:o}", "command",
                            json_object_get(json_array_get(chain, stage), "command"), "files",
                            json_copy(cli_chain_files(chain, stage)), "options",
                            json_copy(cli_chain_options(chain, stage))));
    return smi_json_unless(lost, copy);
}

bool cli_chain_has_placeholder(const json_t *chain)
{
    for (size_t stage = 0; stage < json_array_size(chain); stage++) {
        const char *name = NULL;
        json_t *value = NULL;
        json_object_foreach (cli_chain_options(chain, stage), name, value)
            if (json_is_string(value) && strchr(json_string_value(value), '{'))
                return true;
    }
    return false;
}

json_t *cli_chain_fill(const json_t *chain, const json_t *names)
{
    json_t *copy = json_deep_copy(chain);
    int lost = 0;
    for (size_t stage = 0; stage < json_array_size(copy); stage++) {
        const char *name = NULL;
        json_t *value = NULL;
        json_object_foreach (cli_chain_options(copy, stage), name, value)
            if (json_is_string(value) && strchr(json_string_value(value), '{'))
                lost |= fill_text(value, names);
    }
    return smi_json_unless(lost, copy);
}

json_t *cli_chain_paths(const json_t *chain, bool written)
{
    json_t *paths = written ? json_array() : json_copy(cli_chain_files(chain, 0));
    int lost = 0;
    for (size_t stage = 0; stage < json_array_size(chain); stage++) {
        const cli_command command = cli_chain_command(chain, stage);
        const json_t *options = cli_chain_options(chain, stage);
        for (const cli_group *const *group = command.groups; *group; group++)
            for (const cli_option *option = (*group)->options; option->name; option++)
                if ((written ? cli_names_output(option) : cli_names_input(option)) &&
                    json_object_get(options, option->name))
                    lost |= json_array_append(paths, json_object_get(options, option->name));
    }
    return smi_json_unless(lost, paths);
}

/* FNV-1a over a text and its end, then SplitMix64's mixing, so that sums of hashes are sound. */
static uint64_t hash(uint64_t state, const char *text)
{
    for (const char *at = text ? text : "";; at++) {
        state = (state ^ (unsigned char)*at) * UINT64_C(0x100000001b3);
        if (!*at)
            break;
    }
    state = (state ^ state >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    state = (state ^ state >> 27) * UINT64_C(0x94d049bb133111eb);
    return state ^ state >> 31;
}

json_t *cli_chain_id(const json_t *chain, const char *salt)
{
    uint64_t state = hash(UINT64_C(0xcbf29ce484222325), salt);
    for (size_t stage = 0; stage < json_array_size(chain); stage++) {
        state = hash(state, cli_chain_command(chain, stage).name);
        const json_t *files = cli_chain_files(chain, stage);
        for (size_t i = 0; i < json_array_size(files); i++)
            state = hash(state, json_string_value(json_array_get(files, i)));
        const uint64_t before = state;
        const char *name = NULL;
        json_t *value = NULL;
        json_object_foreach (cli_chain_options(chain, stage), name, value)
            state += hash(hash(before, name), json_string_value(value));
    }
    return chain ? json_sprintf("%016" PRIx64, state) : NULL;
}
