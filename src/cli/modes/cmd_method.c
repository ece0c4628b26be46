/* The command of a damping method that has no options of its own. */
#include "cli/figures.h"
#include "cli/modes/modal.h"
#include "oma/welch/spectra.h"

/* The method's ringdowns if it has any; else its modes on the record's spectrum. */
static sm_status draw(const cli_job *job, const sm_modes *modes, sm_error *error)
{
    for (size_t i = 0; i < modes->count; i++)
        if (modes->items[i].ringdown_count > 0) {
            cli_draw_ringdowns(job->record, modes, job->method->ambient, job->result);
            return SM_OK;
        }
    sm_spectra *spectra = NULL;
    SMI_TRY(sm_welch(job->record, NULL, &spectra, error));
    const size_t channel = modes->count > 0 ? modes->items[0].channel : 0;
    const char *const name = sm_record_channel(job->record, channel).name;
    char label[CLI_LABEL_SIZE];
    cli_density_label(job->record, SM_OTHER_QUANTITY, "PSD", label);
    const cli_spectrum spectrum = {label,
                                   spectra->density + channel * spectra->lines,
                                   &name,
                                   1,
                                   spectra->lines,
                                   spectra->step_hz,
                                   job->search.range};
    const sm_status status = cli_draw_modes_on(&spectrum, modes, job->result->figure, error);
    sm_spectra_free(spectra);
    return status;
}

static sm_status run(const cli_job *job, sm_error *error)
{
    sm_modes *modes = NULL;
    SMI_TRY(job->method->estimate(job->record, &job->search, &modes, error));
    cli_tabulate_modes(job, cli_report_modes(job, modes), NULL, 0);
    const sm_status status = job->result->figure ? draw(job, modes, error) : SM_OK;
    sm_modes_free(modes);
    return status;
}

const cli_command cli_any_method = {
    .example = "record.csv --freq 1.04,2.06",
    .groups = {&cli_search_group, &cli_record_group, &cli_output_group},
    .run = run,
};
