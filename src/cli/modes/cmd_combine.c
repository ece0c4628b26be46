/* staymodal combine */
#include "cli/modes/combination.h"
#include "cli/modes/modal.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define USUAL_METHOD "mle"

enum {
    FIGURE_DAMPING,
    FIGURE_SHAPES
};
static const char *const figure_names[] = {"damping", "shapes", NULL};

static const cli_option options[] = {
    {"references", "LIST",
     "the chosen channels that stayed in place, by name or place (the names in all files)",
     .kind = CLI_TEXT},
    {"method", "NAME", "for the files that are records and not saved results (" USUAL_METHOD ")",
     .kind = CLI_TEXT},
    {"freq-tolerance", "SHARE", "between the records' sightings of one mode (2 %)", CLI_NUMBER,
     SMI_RATIO, .positive = true},
    {"min-mac", "SHARE", "between their shapes at the references (0.8)", CLI_NUMBER,
     .dimension = SMI_RATIO},
    {"each", NULL, "also list each record's values; they become the CSV's rows", .kind = CLI_FLAG},
    {"figure", NULL, "what --plot shows (shapes if some channels rove, else damping)", CLI_CHOICE,
     .choices = figure_names},
    {0},
};

static const cli_group group = {"Combining FILE FILE..., records or saved JSON results", options};

static sm_status find_method(const cli_arguments *arguments, const sm_method **out, sm_error *error)
{
    const char *name = cli_text(arguments, "method", USUAL_METHOD);
    char known[CLI_LABEL_SIZE] = "";
    for (size_t i = 0; (*out = sm_method_at(i)) != NULL; i++) {
        if (strcmp((*out)->name, name) == 0)
            return SM_OK;
        smi_list_add(known, sizeof known, ", ", "%s", (*out)->name);
    }
    return SMI_FAIL(error, SM_EINVAL, "--method: \"%s\" is not one of %s", name, known);
}

/* A record that counted twice would narrow the interval without cause. */
static sm_status check_files(const cli_arguments *arguments, sm_error *error)
{
    const size_t count = arguments->file_count;
    if (count < 2)
        return SMI_FAIL(error, SM_EINVAL, "two files or more are needed to combine");
    struct stat *files = smi_alloc(count, sizeof *files);
    sm_status status = files ? SM_OK : SMI_NO_MEMORY(error);
    for (size_t i = 0; status == SM_OK && i < count; i++) {
        const bool regular = stat(arguments->files[i], &files[i]) == 0 && S_ISREG(files[i].st_mode);
        for (size_t j = 0; status == SM_OK && j < i; j++)
            if (strcmp(arguments->files[i], arguments->files[j]) == 0 ||
                (regular && files[i].st_ino == files[j].st_ino &&
                 files[i].st_dev == files[j].st_dev))
                status = SMI_FAIL(error, SM_EINVAL, "%s is given twice", arguments->files[i]);
    }
    free(files);
    return status;
}

static void warn_of_unused_options(const cli_job *job, const cli_setup *setups, size_t count)
{
    const cli_group *const groups[] = {&cli_search_group, &cli_record_group};
    size_t saved = 0;
    for (size_t s = 0; s < count; s++)
        saved += setups[s].saved;
    for (size_t g = 0; saved > 0 && g < SMI_COUNT(groups); g++)
        for (const cli_option *option = groups[g]->options; option->name; option++)
            if (cli_find(job->arguments, option->name))
                smi_document_warn(&job->result->document,
                                  "--%s applies to records, not to the saved results",
                                  option->name);
    if (saved == count && cli_find(job->arguments, "method"))
        smi_document_warn(&job->result->document,
                          "--method applies to records, not to the saved results");
}

static sm_status combine(const cli_job *job, cli_setup *setups, sm_setup *views, sm_error *error)
{
    const cli_arguments *arguments = job->arguments;
    const size_t count = arguments->file_count;
    sm_combine_options chosen = sm_combine_defaults();
    chosen.frequency_tolerance =
        cli_number(arguments, "freq-tolerance", chosen.frequency_tolerance);
    chosen.min_mac = cli_number(arguments, "min-mac", chosen.min_mac);
    SMI_TRY(cli_find_references(job, setups, count, &chosen.reference_count, error));
    for (size_t s = 0; s < count; s++)
        views[s] = (sm_setup){setups[s].modes, setups[s].references, setups[s].channels,
                              smi_text_is(smi_text_of(cli_setup_method(&setups[s])), "ssi")};
    sm_combination *whole = NULL;
    SMI_TRY(sm_combine(views, count, &chosen, &whole, error));

    const cli_combination all = {setups, count, chosen.reference_count, whole};
    cli_note_number(job->result, "frequency_tolerance", chosen.frequency_tolerance);
    cli_note_number(job->result, "min_mac", chosen.min_mac);
    warn_of_unused_options(job, setups, count);
    cli_report_combination(job, &all);
    if (all.references == 0)
        smi_document_warn(&job->result->document,
                          "no channel has its name in every file, so modes are matched by "
                          "frequency alone and get no shape; give --references");
    smi_document_adopt(&job->result->document, "",
                       sm_combine_warnings(whole, count, all.references));
    const bool roving = all.references > 0 && whole->modes->channels > all.references;
    const size_t figure = cli_count(arguments, "figure", roving ? FIGURE_SHAPES : FIGURE_DAMPING);
    const sm_status status =
        job->result->figure
            ? cli_draw_combination(&all, figure == FIGURE_SHAPES, job->result, error)
            : SM_OK;
    sm_combination_free(whole);
    return status;
}

static sm_status run(const cli_job *job, sm_error *error)
{
    const size_t count = job->arguments->file_count;
    const sm_method *method = NULL;
    SMI_TRY(check_files(job->arguments, error));
    SMI_TRY(find_method(job->arguments, &method, error));
    cli_setting(job->result, "method", json_string(method->name));
    cli_setup *setups = smi_alloc(count, sizeof *setups);
    sm_setup *views = smi_alloc(count, sizeof *views);
    sm_status status = setups && views ? SM_OK : SMI_NO_MEMORY(error);
    for (size_t s = 0; status == SM_OK && s < count; s++)
        status = cli_read_setup(job, method, job->arguments->files[s], &setups[s], error);
    if (status == SM_OK)
        status = combine(job, setups, views, error);
    for (size_t s = 0; setups && s < count; s++)
        cli_setup_clear(&setups[s]);
    free(setups);
    free(views);
    return status;
}

const cli_command cli_combine = {
    .name = "combine",
    .summary = "Whole shapes from roving set-ups, and damping pooled over records",
    .example = "setup1.npy setup2.npy setup3.npy --fs 256 --references 4,5",
    .groups = {&group, &cli_search_group, &cli_record_group, &cli_output_group},
    .separate_files = true,
    .run = run,
};
