/* staymodal filter */
#include "cli/figures.h"
#include "oma/search.h"

#include <staymodal/filter.h>

#include <math.h>

static const cli_option options[] = {
    {"band", "LOW:HIGH", "the frequencies to keep; either end may be left out", CLI_BAND,
     .dimension = SMI_FREQUENCY},
    {"freq", "HZ", "or the middle of the band", CLI_NUMBER, SMI_FREQUENCY, .positive = true},
    {"half-width", "HZ", "of the band around --freq (0.1)", CLI_NUMBER, SMI_FREQUENCY,
     .positive = true},
    {"taper", "HZ", "a smooth skirt outside each edge, for less ringing (none)", CLI_NUMBER,
     .dimension = SMI_FREQUENCY},
    {"to", NULL, "integrate or differentiate, into SI", CLI_CHOICE, .choices = smi_motion_names},
    {0},
};

static const cli_group group = {"The filter", options};

static sm_status choose_band(const cli_arguments *arguments, sm_filter_options *filter,
                             sm_error *error)
{
    SMI_TRY(cli_exclude(arguments, "band", "freq", error));
    SMI_TRY(cli_require(arguments, "half-width", "freq", error));
    if (!cli_find(arguments, "band") && !cli_find(arguments, "freq") && !cli_find(arguments, "to"))
        return SMI_FAIL(error, SM_EINVAL, "there is nothing to do; give --band, --freq or --to");
    sm_band band = cli_band(arguments, "band", (sm_band){filter->low_hz, filter->high_hz});
    if (cli_find(arguments, "freq")) {
        const double middle_hz = cli_number(arguments, "freq", NAN);
        const double reach_hz = cli_number(arguments, "half-width", SMI_PUBLISHED_HALF_WIDTH_HZ);
        band = (sm_band){middle_hz - reach_hz, middle_hz + reach_hz};
    }
    filter->low_hz = band.low_hz;
    filter->high_hz = band.high_hz;
    return SM_OK;
}

static sm_status run(const cli_job *job, sm_error *error)
{
    cli_result *result = job->result;
    sm_filter_options filter = sm_filter_defaults();
    SMI_TRY(choose_band(job->arguments, &filter, error));
    filter.taper_hz = cli_number(job->arguments, "taper", filter.taper_hz);
    filter.to = (sm_quantity)cli_count(job->arguments, "to", filter.to);
    SMI_TRY(sm_filter(job->record, &filter, &result->record, error));

    const double nyquist_hz = 0.5 * sm_record_describe(job->record).sample_rate_hz;
    cli_setting(result, "band_hz",
                json_pack("[f, f]", filter.low_hz, fmin(filter.high_hz, nyquist_hz)));
    cli_note_number(result, "taper_hz", filter.taper_hz);
    cli_note_conversion(job, filter.to);
    return cli_draw_record(result->record, result, error);
}

const cli_command cli_filter = {
    .name = "filter",
    .summary = "A record band-filtered by inverse FFT, or turned into velocity or displacement",
    .example = "record.csv --freq 2.06 --to displacement -o mode2.csv",
    .groups = {&group, &cli_record_group, &cli_output_group},
    .makes_record = true,
    .run = run,
};
