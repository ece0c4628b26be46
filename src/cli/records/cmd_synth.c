/* staymodal synth */
#include "cli/figures.h"
#include "io/input.h"

#include <staymodal/io.h>

static const cli_option options[] = {
    {"seed", "N", "instead of the recipe's", .kind = CLI_COUNT},
    {"duration", "S", "instead of the recipe's", CLI_NUMBER, SMI_TIME, .positive = true},
    {0},
};

static const cli_group group = {"The recipe in FILE", options};

static sm_status run(const cli_job *job, sm_error *error)
{
    cli_result *result = job->result;
    sm_recipe *recipe = NULL;
    SMI_TRY(sm_read_recipe(job->arguments->file, &recipe, error));
    recipe->seed = cli_count(job->arguments, "seed", recipe->seed);
    recipe->duration_s = cli_number(job->arguments, "duration", recipe->duration_s);
    cli_setting(result, "seed", smi_json_count(recipe->seed));
    cli_note_number(result, "duration_s", recipe->duration_s);
    cli_field(result, "synthetic", json_true());

    const sm_status status = sm_synthesize(recipe, &result->record, error);
    sm_recipe_free(recipe);
    if (status == SM_OK)
        return cli_draw_record(result->record, result, error);
    smi_prefix_error(error, "%s: ", smi_input_name(job->arguments->file));
    return status;
}

const cli_command cli_synth = {
    .name = "synth",
    .summary = "A synthetic record with known modes, from a recipe file",
    .example = "datasets/bybrua/ambient-2021.ini --seed 7 -o ambient.csv",
    .groups = {&group, &cli_output_group},
    .makes_record = true,
    .run = run,
};
