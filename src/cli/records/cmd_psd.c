/* staymodal psd */
#include "cli/figures.h"
#include "oma/welch/spectra.h"
#include "signal/band.h"

#include <math.h>
#include <stdlib.h>

#define MOST_CURVES 6
/* The default's segment × channels² with --cross: 0.75 times as many numbers, of 45 bytes each. */
#define CROSS_BUDGET 2500000

static const char *const detrend_names[] = {
    [SM_DETREND_NONE] = "none", [SM_DETREND_MEAN] = "mean", [SM_DETREND_LINEAR] = "linear", NULL};

static const cli_option options[] = {
    {"cross", NULL, "also the cross-spectra and coherence of all pairs", .kind = CLI_FLAG},
    {"to", NULL, "give the spectra of this motion, in SI", CLI_CHOICE, .choices = smi_motion_names},
    {"detrend", NULL, "what to remove from each segment (mean)", CLI_CHOICE,
     .choices = detrend_names},
    {"fft-length", "N", "pad each segment with zeros to this length", CLI_COUNT, .positive = true},
    {"range", "LOW:HIGH", "give and draw only these frequencies", CLI_BAND,
     .dimension = SMI_FREQUENCY},
    {0},
};

static const cli_group group = {"The spectra", options};

/* The spectra, and the lines of them that are reported. */
typedef struct {
    const cli_job *job;
    const sm_spectra *spectra;
    sm_quantity to;
    size_t first;
    size_t count;
    double *scratch; /* three times the lines */
} psd_report;

static const char *name_of(const psd_report *report, size_t channel)
{
    return sm_record_channel(report->job->record, channel).name;
}

static void add_column(const psd_report *report, json_t *owner, const char *key,
                       const char *heading, const double *values)
{
    smi_document *document = &report->job->result->document;
    json_t *cells = smi_document_set(document, owner, key,
                                     smi_json_numbers(values + report->first, report->count, 1));
    smi_document_column(document, (smi_column){heading, heading, 5, SMI_SHOW_PLAIN},
                        json_incref(cells));
}

static void report_channel(const psd_report *report, size_t index, json_t *channels)
{
    const char *unit = cli_unit(report->job->record, index, report->to);
    char density_unit[CLI_LABEL_SIZE / 2] = "";
    char heading[CLI_LABEL_SIZE];
    if (*unit)
        snprintf(density_unit, sizeof density_unit, "(%s)^2/Hz", unit);
    snprintf(heading, sizeof heading, *unit ? "%s [%s]" : "%s%s", name_of(report, index),
             density_unit);
    add_column(report,
               cli_add_channel(report->job->result, channels, name_of(report, index), density_unit),
               "psd", heading, report->spectra->density + index * report->spectra->lines);
}

/* Leaves a pair's real part, imaginary part and coherence in the scratch, one after the other. */
static void unpack_pair(const psd_report *report, size_t a, size_t b)
{
    const size_t lines = report->spectra->lines;
    for (size_t k = 0; k < lines; k++) {
        double value[2];
        sm_spectra_cross(report->spectra, a, b, k, value);
        report->scratch[k] = value[0];
        report->scratch[lines + k] = value[1];
        report->scratch[2 * lines + k] = sm_spectra_coherence(report->spectra, a, b, k);
    }
}

static void report_pair(const psd_report *report, size_t a, size_t b, json_t *pairs)
{
    static const char *const parts[] = {"real", "imag", "coherence"};
    json_t *pair =
        smi_document_append(&report->job->result->document, pairs,
                            json_pack("{s:[o, o]}", "channels", smi_json_text(name_of(report, a)),
                                      smi_json_text(name_of(report, b))));
    unpack_pair(report, a, b);
    for (size_t i = 0; i < SMI_COUNT(parts); i++) {
        char heading[2 * CLI_LABEL_SIZE];
        snprintf(heading, sizeof heading, "%s(%s, %s)", parts[i], name_of(report, a),
                 name_of(report, b));
        add_column(report, pair, parts[i], heading, report->scratch + i * report->spectra->lines);
    }
}

static void report_spectra(const psd_report *report)
{
    cli_result *result = report->job->result;
    const sm_spectra *spectra = report->spectra;
    cli_field(result, "averages", smi_json_count(spectra->averages));
    cli_field(result, "independent_averages", smi_json_number(spectra->independent_averages));
    for (size_t k = 0; k < report->count; k++)
        report->scratch[k] = (double)(report->first + k) * spectra->step_hz;
    smi_document_table(&result->document, "");
    smi_document_series(&result->document, result->document.root,
                        (smi_column){"frequency_hz", "frequency [Hz]", 9, SMI_SHOW_PLAIN},
                        smi_json_numbers(report->scratch, report->count, 1));

    json_t *channels = cli_field(result, "channels", json_array());
    for (size_t c = 0; c < spectra->channels; c++)
        report_channel(report, c, channels);
    if (!spectra->cross)
        return;
    json_t *pairs = cli_field(result, "cross", json_array());
    for (size_t a = 0; a < spectra->channels; a++)
        for (size_t b = a + 1; b < spectra->channels; b++)
            report_pair(report, a, b, pairs);
    if (spectra->averages == 1)
        smi_document_warn(&result->document,
                          "with one segment the coherence is 1 whatever the data");
}

static void draw_coherence(const psd_report *report, size_t curves, sm_band range)
{
    char title[CLI_LABEL_SIZE];
    snprintf(title, sizeof title, curves > 2 ? "With %s" : "%s with %s", name_of(report, 0),
             name_of(report, 1));
    smi_figure *figure = report->job->result->figure;
    smi_figure_panel(figure, &(smi_panel){.title = title,
                                          .x_label = "Frequency [Hz]",
                                          .y_label = "Coherence [-]",
                                          .x_range = {range.low_hz, range.high_hz},
                                          .y_range = {0.0, 1.02}});
    for (size_t c = 1; c < curves; c++) {
        unpack_pair(report, 0, c);
        smi_figure_curve(figure, &(smi_curve){.stroke = SMI_THIN_LINE,
                                              .colour = (int)c,
                                              .count = report->spectra->lines,
                                              .y = report->scratch + 2 * report->spectra->lines,
                                              .x_step = report->spectra->step_hz});
    }
}

static sm_status draw(const psd_report *report, sm_error *error)
{
    const cli_job *job = report->job;
    const sm_spectra *spectra = report->spectra;
    const size_t curves = smi_min(spectra->channels, MOST_CURVES);
    if (curves < spectra->channels)
        smi_document_warn(&job->result->document, "the figure shows the first %zu of %zu channels",
                          curves, spectra->channels);
    const char *names[MOST_CURVES];
    for (size_t c = 0; c < curves; c++)
        names[c] = name_of(report, c);

    /* Peaks are marked on the outline of all curves. */
    for (size_t k = 0; k < spectra->lines; k++) {
        report->scratch[k] = 0.0;
        for (size_t c = 0; c < curves; c++)
            report->scratch[k] = fmax(report->scratch[k], spectra->density[c * spectra->lines + k]);
    }
    const sm_band asked = cli_band(job->arguments, "range", (sm_band){0.0, HUGE_VAL});
    smi_peaks peaks = {0};
    const sm_status status =
        smi_find_peaks(smi_spectra_density(spectra, report->scratch), asked, &peaks, error);

    char label[CLI_LABEL_SIZE];
    cli_density_label(job->record, report->to, "Spectral density", label);
    const cli_spectrum spectrum = {label,
                                   spectra->density,
                                   names,
                                   curves,
                                   spectra->lines,
                                   spectra->step_hz,
                                   cli_find(job->arguments, "range") ? asked : (sm_band){0.0, 0.0}};
    const sm_band range = cli_draw_spectrum(&spectrum, &peaks, job->result->figure);
    if (spectra->cross)
        draw_coherence(report, curves, range);
    free(peaks.items);
    return status;
}

static sm_status choose_lines(psd_report *report, sm_error *error)
{
    const sm_spectra *spectra = report->spectra;
    const double rate_hz = sm_record_describe(report->job->record).sample_rate_hz;
    const sm_band range = cli_band(report->job->arguments, "range", (sm_band){0.0, 0.5 * rate_hz});
    SMI_TRY(
        smi_check_nyquist("the range's edge", fmax(range.low_hz, range.high_hz), rate_hz, error));
    const double rounding = 1e-6;
    const size_t stop =
        smi_index(range.high_hz / spectra->step_hz + 1.0 + rounding, spectra->lines);
    report->first = smi_index(ceil(range.low_hz / spectra->step_hz - rounding), stop);
    report->count = stop - report->first;
    if (report->count == 0)
        return SMI_FAIL(error, SM_EDATA, "the range falls between the lines, which are %g Hz apart",
                        spectra->step_hz);
    cli_setting(report->job->result, "range_hz", json_pack("[f, f]", range.low_hz, range.high_hz));
    return SM_OK;
}

static sm_status choose_options(const cli_job *job, sm_welch_options *welch, sm_error *error)
{
    const cli_arguments *arguments = job->arguments;
    *welch = sm_welch_defaults();
    welch->overlap = cli_number(arguments, "overlap", welch->overlap);
    welch->window = (sm_window)cli_count(arguments, "window", welch->window);
    welch->symmetric = cli_find(arguments, "symmetric") != NULL;
    welch->detrend = (sm_detrend)cli_count(arguments, "detrend", welch->detrend);
    welch->fft_length = cli_count(arguments, "fft-length", welch->fft_length);
    welch->cross = cli_find(arguments, "cross") != NULL;
    welch->to = (sm_quantity)cli_count(arguments, "to", welch->to);
    welch->threads = cli_count(arguments, "threads", welch->threads);
    if (welch->cross && sm_record_describe(job->record).channels < 2)
        return SMI_FAIL(error, SM_EDATA, "--cross needs two channels or more");
    SMI_TRY(cli_segment(arguments, job->record, &welch->segment, error));
    if (welch->cross && welch->segment == 0)
        welch->segment = smi_segment_within(job->record, SMI_USUAL_PARTS, CROSS_BUDGET);
    return SM_OK;
}

static sm_status run(const cli_job *job, sm_error *error)
{
    sm_welch_options welch;
    sm_spectra *spectra = NULL;
    SMI_TRY(choose_options(job, &welch, error));
    SMI_TRY(sm_welch(job->record, &welch, &spectra, error));
    cli_note_segments(job, spectra->segment, welch.overlap, welch.window, welch.symmetric);
    cli_setting(job->result, "detrend", json_string(detrend_names[welch.detrend]));
    cli_setting(job->result, "fft_length",
                smi_json_count(smi_max(welch.fft_length, spectra->segment)));
    cli_note_conversion(job, welch.to);

    psd_report report = {job, spectra, welch.to,
                         0,   0,       smi_alloc(spectra->lines, 3 * sizeof(double))};
    sm_status status = report.scratch ? choose_lines(&report, error) : SMI_NO_MEMORY(error);
    if (status == SM_OK)
        report_spectra(&report);
    if (status == SM_OK && job->result->figure)
        status = draw(&report, error);
    free(report.scratch);
    sm_spectra_free(spectra);
    return status;
}

const cli_command cli_psd = {
    .name = "psd",
    .summary = "Spectra, cross-spectra and coherence by Welch's method",
    .example = "record.csv --resolution 0.005 --window hamming --plot psd.svg -o psd.csv",
    .groups = {&group, &cli_segment_group, &cli_record_group, &cli_output_group},
    .run = run,
};
