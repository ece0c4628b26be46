/* The sample rate and the stretch of a record. */
#include "io/time/time.h"

#include "core/base.h"
#include "io/time/timestamps.h"

#include <math.h>
#include <stdlib.h>

#define RATES_DIFFER 0.01
#define RATES_AGREE 1e-6 /* as closely as a time step in single precision can */
#define ROUNDING 1e-6    /* of a step: a bound that falls on a sample is taken to do so */
#define LOWEST_RATE_HZ 1e-6
#define HIGHEST_RATE_HZ 1e9
#define FEWEST_TO_RESCALE 32
#define BLOCK 1024

static sm_status crop(smi_table *table, size_t first, size_t stop, double file_start_s,
                      double file_end_s, const sm_read_options *bounds, sm_error *error)
{
    char span[SM_MESSAGE_SIZE / 4];
    smi_describe_span(table->record, file_start_s, file_end_s, span, sizeof span);
    if (stop < first + 2)
        return SMI_FAIL(error, SM_EDATA,
                        "%s runs %s, and --start and --end leave fewer than two of its samples",
                        table->file_name, span);
    const double step_s = (file_end_s - file_start_s) / (double)(table->record->samples - 1);
    if (bounds->start_s < file_start_s - step_s || bounds->end_s > file_end_s + 2.0 * step_s)
        smi_warn(&table->record->warnings,
                 "the stretch asked for reaches outside the record, which runs %s", span);
    smi_record_crop(table->record, first, stop - first);
    table->first_row += first;
    return SM_OK;
}

static bool lacks_samples(const smi_table *table)
{
    const sm_record *record = table->record;
    if (!table->has_lost_cells && table->options->gaps == SM_GAPS_REFUSE)
        return false;
    double block[BLOCK];
    for (size_t first = 0; first < record->samples; first += BLOCK)
        for (size_t c = 0; c < record->channel_count; c++) {
            const size_t count = smi_min(BLOCK, record->samples - first);
            sm_record_read(record, c, first, count, block);
            for (size_t i = 0; i < count; i++)
                if (smi_table_lacks(table, block[i]))
                    return true;
        }
    return false;
}

static sm_status choose_rows(smi_table *table, const double *time_s, size_t *first, sm_error *error)
{
    const size_t rows = table->record->samples;
    sm_read_options bounds = *table->options;
    SMI_TRY(smi_resolve_clock_bounds(table, time_s[0], time_s[rows - 1], &bounds, error));
    /* Unix time in a double is good to a quarter of a microsecond. */
    const double step_s = fabs(time_s[1] - time_s[0]);
    const double slack_s = fmin(fmax(ROUNDING * step_s, 5e-7), 0.01 * step_s);
    *first = 0;
    while (*first < rows && time_s[*first] < bounds.start_s - slack_s)
        ++*first;
    size_t stop = *first;
    for (; stop < rows && !(time_s[stop] >= bounds.end_s - slack_s); stop++)
        if (!(fabs(time_s[stop]) <= SMI_LARGEST_SAMPLE)) {
            smi_set_error(error, SM_EDATA, "the time is missing or not finite");
            smi_table_locate(table, stop, error);
            return SM_EDATA;
        }
    size_t again = stop;
    while (again < rows && (time_s[again] >= bounds.end_s - slack_s ||
                            !(time_s[again] >= time_s[smi_min(*first, rows - 1)])))
        again++;
    if (again < rows)
        smi_warn(&table->record->warnings,
                 "the time passes this stretch again from %s %zu on; the first pass is used",
                 table->first_line > 0 ? "line" : "sample", smi_table_line(table, again));
    return crop(table, *first, stop, time_s[0], time_s[rows - 1], &bounds, error);
}

static void check_rate(smi_table *table, double header_hz, bool unit_assumed)
{
    sm_record *record = table->record;
    const double rate_hz = record->sample_rate_hz;
    const double difference = fabs(header_hz / rate_hz - 1.0);
    if (difference < RATES_AGREE && table->rate_spread == 0.0)
        record->sample_rate_hz = header_hz;
    else if (header_hz > 0.0 && difference > RATES_DIFFER + table->rate_spread)
        smi_warn(&record->warnings,
                 "the header says %g Hz but the time column, which is used, gives %g Hz; --fs "
                 "overrides both%s",
                 header_hz, rate_hz,
                 unit_assumed ? ", and --time-unit gives the column's unit" : "");
    else if (header_hz == 0.0 && unit_assumed && (rate_hz < 2.0 || rate_hz > 2e5))
        smi_warn(&record->warnings,
                 "the time has no unit, and its likeliest one gives %g Hz; if that is wrong, give "
                 "--time-unit or --fs",
                 rate_hz);
}

static sm_status axis_from_stamps(smi_table *table, smi_stamps stamps, sm_error *error)
{
    sm_record *record = table->record;
    const double header_hz = record->sample_rate_hz;
    const double given_hz = table->options->sample_rate_hz;
    size_t first = 0;
    SMI_TRY(choose_rows(table, stamps.time_s, &first, error));
    const double *time_s = stamps.time_s + first;
    const smi_stamp_fit fit = smi_fit_stamps(time_s, NULL, record->samples);
    record->start_s = time_s[0];
    record->sample_rate_hz = given_hz > 0.0 ? given_hz : fit.rate_hz;
    const double stated_hz = given_hz > 0.0 ? given_hz : header_hz;
    if (!smi_is_even_at(fit, stated_hz) || lacks_samples(table))
        SMI_TRY(smi_mend_record(table, time_s,
                                stated_hz == fit.lossy_rate_hz ? stated_hz : given_hz, error));
    else if (stated_hz == 0.0 && fit.lossy_rate_hz > 0.0)
        smi_warn(&record->warnings,
                 "the stamps are taken as rounded, at %.9g Hz; if samples were lost at even "
                 "intervals instead, give --fs %g",
                 fit.rate_hz, fit.lossy_rate_hz);
    if (given_hz == 0.0)
        check_rate(table, header_hz, stamps.unit_assumed);
    return SM_OK;
}

static sm_status mend_without_stamps(smi_table *table, sm_error *error)
{
    const sm_record *record = table->record;
    double *time_s = smi_alloc(record->samples, sizeof *time_s);
    SMI_NEED(time_s, error);
    for (size_t i = 0; i < record->samples; i++)
        time_s[i] = smi_record_time_s(record, i);
    const sm_status status = smi_mend_record(table, time_s, record->sample_rate_hz, error);
    free(time_s);
    return status;
}

static sm_status check_credible(const smi_table *table, double rate_hz, sm_error *error)
{
    if (!(rate_hz >= LOWEST_RATE_HZ && rate_hz <= HIGHEST_RATE_HZ))
        return SMI_FAIL(error, SM_EDATA, "%s: a sample rate of %g Hz is not credible; see --fs",
                        table->file_name, rate_hz);
    return SM_OK;
}

static sm_status axis_from_rate(smi_table *table, sm_error *error)
{
    sm_record *record = table->record;
    sm_read_options bounds = *table->options;
    if (bounds.sample_rate_hz > 0.0)
        record->sample_rate_hz = bounds.sample_rate_hz;
    else if (record->sample_rate_hz == 0.0)
        return SMI_FAIL(
            error, SM_EDATA, "%s holds no sample rate%s; give it with --fs%s", table->file_name,
            table->unread_time ? ", since its time column is neither numbers in a "
                                 "known unit nor clock times"
                               : "",
            table->first_line > 0 ? ", or name the time with --time-column and --time-unit" : "");
    else if (table->rate_spread > 1e-4)
        smi_warn(&record->warnings,
                 "the header's time step is rounded, so the rate of %g Hz may be %.2g %% off; --fs "
                 "gives it exactly",
                 record->sample_rate_hz, 100.0 * table->rate_spread);

    const double rate_hz = record->sample_rate_hz;
    const size_t rows = record->samples;
    const double last_s = (double)(rows - 1) / rate_hz;
    SMI_TRY(check_credible(table, rate_hz, error));
    SMI_TRY(smi_resolve_clock_bounds(table, 0.0, last_s, &bounds, error));
    const size_t first = smi_index(ceil(bounds.start_s * rate_hz - ROUNDING), rows);
    const size_t stop =
        isnan(bounds.end_s) ? rows : smi_index(ceil(bounds.end_s * rate_hz - ROUNDING), rows);
    record->start_s = (double)first / rate_hz;
    SMI_TRY(crop(table, first, stop, 0.0, last_s, &bounds, error));
    return lacks_samples(table) ? mend_without_stamps(table, error) : SM_OK;
}

sm_status smi_find_own_pace(const smi_table *table, const double *time_s, smi_pace *out,
                            sm_error *error)
{
    const size_t rows = table->record->samples;
    double *own = smi_alloc(rows, sizeof *own);
    SMI_NEED(own, error);
    sm_record_read(table->record, 0, 0, rows, own);
    size_t count = 0;
    for (size_t i = 0; i < rows; i++)
        if (!smi_table_lacks(table, own[i]))
            own[count++] = time_s[i];
    const sm_status status = smi_find_pace(own, count, out, error);
    free(own);
    return status;
}

/*
 * A rate that contradicts the file's time overrules it. Uneven stamps still show where samples are
 * missing, so they are stretched to the rate; others are dropped.
 */
static sm_status overrule(smi_table *table, smi_stamps *stamps, sm_error *error)
{
    sm_record *record = table->record;
    const double given_hz = table->options->sample_rate_hz;
    double *time_s = stamps->time_s;
    smi_pace pace = {0};
    bool even = true;
    double own_hz = record->sample_rate_hz;
    if (time_s) {
        const smi_stamp_fit fit = smi_fit_stamps(time_s, NULL, record->samples);
        even = smi_is_even_at(fit, given_hz) && !lacks_samples(table);
        if (!even)
            SMI_TRY(smi_find_own_pace(table, time_s, &pace, error));
        own_hz = even ? fit.rate_hz : 1.0 / pace.step_s;
    }
    if (own_hz == 0.0 || fabs(given_hz / own_hz - 1.0) <= RATES_DIFFER)
        return SM_OK;
    if (isfinite(own_hz))
        smi_warn(&record->warnings,
                 "the file's own time gives %g Hz and is ignored: the rows are taken as %g Hz",
                 own_hz, given_hz);
    else
        smi_warn(&record->warnings, "the file's own time does not advance and is ignored");
    if (!time_s)
        return SM_OK;
    const double start_s = time_s[0];
    record->clock.rest_s += start_s;
    if (even || !isfinite(own_hz) || !isfinite(start_s) || record->samples < FEWEST_TO_RESCALE)
        stamps->time_s = NULL;
    for (size_t i = 0; stamps->time_s && i < record->samples; i++)
        time_s[i] = (time_s[i] - start_s) * own_hz / given_hz;
    return SM_OK;
}

sm_status smi_set_time_axis(smi_table *table, smi_stamps stamps, sm_error *error)
{
    if (table->options->sample_rate_hz > 0.0) {
        SMI_TRY(check_credible(table, table->options->sample_rate_hz, error));
        SMI_TRY(overrule(table, &stamps, error));
    }
    SMI_TRY(stamps.time_s ? axis_from_stamps(table, stamps, error) : axis_from_rate(table, error));
    return check_credible(table, table->record->sample_rate_hz, error);
}
