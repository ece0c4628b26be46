/* From a file to a record: the steps that all formats share. */
#include <staymodal/io.h>

#include "core/base.h"
#include "core/units.h"
#include "io/formats/binary.h"
#include "io/input.h"
#include "io/read.h"
#include "io/time/time.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The first that recognises a file reads it. Text has no signature, so it comes last. */
static const smi_format *const formats[] = {&smi_npy_format, &smi_mat_format,     &smi_wav_format,
                                            &smi_uff_format, &smi_foreign_format, &smi_text_format};

sm_read_options sm_read_defaults(void)
{
    return (sm_read_options){.start_s = NAN, .end_s = NAN, .max_fill_s = NAN};
}

sm_status smi_read_table(const char *path, const sm_read_options *options, smi_table *table,
                         sm_error *error)
{
    *table = (smi_table){.file_name = smi_input_name(path), .options = options};
    smi_storage file;
    SMI_TRY(smi_input_load(path, &file, error));
    size_t format = 0;
    while (format + 1 < SMI_COUNT(formats) && !formats[format]->recognises(smi_storage_text(&file)))
        format++;
    const sm_status status = formats[format]->read(&file, table, error);
    smi_storage_release(&file);
    if (status == SM_OK && table->record->samples < 2)
        return SMI_FAIL(error, SM_EDATA, "%s holds fewer than two samples", table->file_name);
    return status;
}

static sm_status check_values(const smi_table *table, sm_error *error)
{
    const sm_record *record = table->record;
    size_t channel = 0;
    size_t sample = 0;
    if (!smi_record_find_bad_sample(record, &channel, &sample))
        return SM_OK;
    return smi_table_refuse_value(table, channel, sample, smi_record_time_s(record, sample), error);
}

sm_status smi_finish_record(smi_table *table, smi_stamps stamps, sm_error *error)
{
    const sm_read_options *options = table->options;
    if (options->channels)
        SMI_TRY(smi_choose_channels(table, options->channels, error));
    SMI_TRY(smi_set_time_axis(table, stamps, error));
    table->record->settled =
        (smi_settled){.channels = options->channels != NULL,
                      .stretch = !isnan(options->start_s) || !isnan(options->end_s) ||
                                 options->start_clock || options->end_clock};
    return check_values(table, error);
}

static sm_status make_record(smi_table *table, sm_error *error)
{
    smi_stamps stamps = {0};
    sm_status status = smi_take_stamps(table, &stamps, error);
    if (status == SM_OK && stamps.time_s)
        status = smi_drop_repeats(table, stamps.time_s, error);
    if (status == SM_OK)
        status = smi_finish_record(table, stamps, error);
    free(stamps.time_s);
    return status;
}

sm_status smi_check_read_options(const sm_read_options *options, sm_error *error)
{
    if (!(options->sample_rate_hz >= 0.0))
        return SMI_FAIL(error, SM_EINVAL, "the sample rate must be above 0 Hz");
    if (options->end_s <= options->start_s)
        return SMI_FAIL(error, SM_EINVAL, "the end, %g s, must come after the start, %g s",
                        options->end_s, options->start_s);
    if (options->max_fill_s < 0.0)
        return SMI_FAIL(error, SM_EINVAL, "--max-fill must not be negative");
    if ((unsigned)options->gaps > SM_GAPS_JOIN ||
        (unsigned)options->date_order > SM_DATES_YEAR_FIRST ||
        !strchr(",;|\t ", options->delimiter) || !strchr(".,", options->decimal))
        return SMI_FAIL(error, SM_EINVAL,
                        "the choice of gaps, date order, delimiter or decimal mark is not known");
    const char *symbol = options->time_unit ? options->time_unit : "s";
    const smi_unit *unit = smi_find_unit(smi_text_of(symbol));
    if (!unit || unit->dimension != SMI_TIME)
        return SMI_FAIL(error, SM_EINVAL,
                        "--time-unit: \"%.*s\" is not ns, us, ms, s, min, h or days",
                        SMI_SHOW(smi_text_of(symbol)));
    return smi_check_clock_bounds(options, error);
}

sm_status sm_read_record(const char *path, const sm_read_options *options, sm_record **out,
                         sm_error *error)
{
    const sm_read_options chosen = options ? *options : sm_read_defaults();
    SMI_TRY(smi_check_read_options(&chosen, error));

    smi_table table;
    sm_status status = smi_read_table(path, &chosen, &table, error);
    if (status == SM_OK)
        status = make_record(&table, error);
    free(table.lines);
    if (status == SM_ENOMEM)
        smi_set_error(error, status, "cannot read %s: out of memory", table.file_name);
    if (status == SM_OK)
        *out = table.record;
    else
        sm_record_free(table.record);
    return status;
}
