/* Welch's method: its options, and the scaling of the summed periodograms to densities. */
#include "oma/welch/batches.h"

#include "core/base.h"
#include "core/record.h"
#include "signal/fft.h"
#include "signal/window.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <stdlib.h>

#define SHORTEST_SEGMENT 8
#define LARGEST_OVERLAP 0.95
/* Segment × channels² beyond which the default stops growing: about 64 MB of padded spectra. */
#define DEFAULT_BUDGET (1 << 23)
#define LONGEST_DEFAULT_SEGMENT (1 << 18)

typedef struct {
    const sm_record *record;
    sm_welch_options options; /* resolved */
    size_t hop;
    double *window;
    sm_spectra *spectra;
} welch_run;

sm_welch_options sm_welch_defaults(void)
{
    return (sm_welch_options){.overlap = 0.5,
                              .window = SM_WINDOW_HANN,
                              .detrend = SM_DETREND_MEAN,
                              .to = SM_OTHER_QUANTITY};
}

size_t smi_segment_for(const sm_record *record, size_t parts)
{
    return smi_segment_within(record, parts, DEFAULT_BUDGET);
}

size_t smi_segment_within(const sm_record *record, size_t parts, size_t budget)
{
    const size_t affordable = budget / record->channel_count / record->channel_count;
    size_t segment = smi_min(record->samples / parts, smi_min(affordable, LONGEST_DEFAULT_SEGMENT));
    while (segment > SHORTEST_SEGMENT && smi_fft_fast_length(segment) != segment)
        segment--;
    return smi_max(segment, SHORTEST_SEGMENT);
}

static sm_status resolve(const sm_record *record, sm_welch_options *options, sm_error *error)
{
    if (options->segment == 0)
        options->segment = smi_segment_for(record, SMI_USUAL_PARTS);
    if (options->fft_length == 0)
        options->fft_length = options->segment;
    if (options->segment < SHORTEST_SEGMENT)
        return SMI_FAIL(error, SM_EINVAL, "a segment needs %d samples or more, not %zu",
                        SHORTEST_SEGMENT, options->segment);
    if (!(options->overlap >= 0.0 && options->overlap <= LARGEST_OVERLAP))
        return SMI_FAIL(error, SM_EINVAL, "the overlap is a fraction from 0 to %g, not %g",
                        LARGEST_OVERLAP, options->overlap);
    if (options->window > SM_WINDOW_RECTANGULAR || options->detrend > SM_DETREND_LINEAR ||
        options->to > SM_OTHER_QUANTITY)
        return SMI_FAIL(error, SM_EINVAL, "unknown window, detrending or quantity");
    if (options->segment > record->samples)
        return SMI_FAIL(error, SM_EDATA,
                        "a segment of %zu samples (%g s) is longer than the record's %zu (%g s); "
                        "use a smaller --segment, a coarser --resolution or a longer record",
                        options->segment, (double)options->segment / record->sample_rate_hz,
                        record->samples, smi_record_duration_s(record));
    if (options->fft_length < options->segment)
        return SMI_FAIL(error, SM_EINVAL, "the FFT length %zu is below the segment's %zu samples",
                        options->fft_length, options->segment);
    for (size_t c = 0; c < record->channel_count; c++) {
        smi_conversion unused;
        SMI_TRY(smi_record_conversion(record, c, options->to, &unused, error));
    }
    return smi_record_check_varies(record, error);
}

static sm_status prepare(welch_run *run, sm_error *error)
{
    const sm_welch_options *options = &run->options;
    const size_t channels = run->record->channel_count;
    const size_t lines = options->fft_length / 2 + 1;
    run->hop = options->segment - (size_t)(options->overlap * (double)options->segment);
    const size_t averages = (run->record->samples - options->segment) / run->hop + 1;

    run->window = smi_alloc(options->segment, sizeof *run->window);
    run->spectra = smi_spectra_new(lines, channels, options->cross);
    if (!run->window || !run->spectra)
        return SMI_NO_MEMORY(error);

    smi_window_fill(options->window, options->symmetric, options->segment, run->window);
    run->spectra->step_hz = run->record->sample_rate_hz / (double)options->fft_length;
    run->spectra->segment = options->segment;
    run->spectra->averages = averages;
    return SM_OK;
}

static double window_product(const welch_run *run, size_t shift)
{
    double sum = 0.0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = shift; i < run->options.segment; i++)
        sum += run->window[i] * run->window[i - shift];
    return sum;
}

static void describe_window(const welch_run *run, double power)
{
    sm_spectra *spectra = run->spectra;
    const double averages = (double)spectra->averages;
    double sum = 0.0;
    for (size_t i = 0; i < spectra->segment; i++)
        sum += run->window[i];
    spectra->bandwidth_hz = run->record->sample_rate_hz * power / (sum * sum);

    double redundancy = 1.0;
    for (size_t j = 1; j < spectra->averages && j * run->hop < spectra->segment; j++)
        redundancy += 2.0 * (1.0 - (double)j / averages) *
                      gsl_pow_2(window_product(run, j * run->hop) / power);
    spectra->independent_averages = averages / redundancy;
}

/* What a channel's transform is multiplied by to give the quantity asked for: scale × (iω)^k. */
static double complex conversion_factor(smi_conversion conversion, double omega)
{
    if (omega == 0.0 && conversion.order < 0)
        return CMPLX(NAN, NAN);
    double complex factor = conversion.scale * gsl_pow_int(omega, conversion.order);
    for (int turns = (conversion.order + 4) % 4; turns > 0; turns--)
        factor = CMPLX(-cimag(factor), creal(factor));
    return factor;
}

SMI_VECTORISED static void scale_values(double *values, size_t count, double scale)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        values[i] *= scale;
}

static void scale_element(const sm_spectra *spectra, size_t a, size_t b, size_t line,
                          double complex factor)
{
    if (a == b) {
        spectra->density[a * spectra->lines + line] *= creal(factor);
        return;
    }
    smi_tile *tile = smi_spectra_tiles(spectra, line) + smi_pair(a, b);
    const size_t k = line % SMI_TILE;
    factor *= CMPLX(tile->re[k], tile->im[k]);
    tile->re[k] = creal(factor);
    tile->im[k] = cimag(factor);
}

static void convert_pair(const welch_run *run, size_t a, size_t b)
{
    const sm_spectra *spectra = run->spectra;
    smi_conversion conversions[2];
    smi_record_conversion(run->record, a, run->options.to, &conversions[0], NULL);
    smi_record_conversion(run->record, b, run->options.to, &conversions[1], NULL);
    for (size_t k = 0; k < spectra->lines; k++) {
        const double omega = SMI_TWO_PI * (double)k * spectra->step_hz;
        scale_element(spectra, a, b, k,
                      conj(conversion_factor(conversions[0], omega)) *
                          conversion_factor(conversions[1], omega));
    }
}

static void finish(const welch_run *run)
{
    const sm_spectra *spectra = run->spectra;
    const double power = window_product(run, 0);
    const double scale = 2.0 / (run->record->sample_rate_hz * power * (double)spectra->averages);
    scale_values(spectra->density, spectra->channels * spectra->lines, scale);
    if (spectra->cross)
        scale_values(spectra->cross,
                     smi_pair(0, spectra->channels) * smi_parts(spectra->lines, SMI_TILE) * 2 *
                         SMI_TILE,
                     scale);
    for (size_t b = 0; b < spectra->channels; b++)
        for (size_t a = spectra->cross ? 0 : b; a <= b; a++) {
            /* 0 Hz and the Nyquist frequency have no twin among the negative lines. */
            scale_element(spectra, a, b, 0, 0.5);
            if (run->options.fft_length % 2 == 0)
                scale_element(spectra, a, b, spectra->lines - 1, 0.5);
            if (run->options.to != SM_OTHER_QUANTITY)
                convert_pair(run, a, b);
        }
    describe_window(run, power);
}

sm_status sm_welch(const sm_record *record, const sm_welch_options *options, sm_spectra **out,
                   sm_error *error)
{
    welch_run run = {.record = record, .options = options ? *options : sm_welch_defaults()};
    SMI_TRY(resolve(record, &run.options, error));
    sm_status status = prepare(&run, error);
    if (status == SM_OK)
        status =
            smi_sum_periodograms(record, &run.options, run.window, run.hop, run.spectra, error);
    if (status == SM_OK) {
        finish(&run);
        *out = run.spectra;
    } else {
        sm_spectra_free(run.spectra);
    }
    free(run.window);
    return status;
}
