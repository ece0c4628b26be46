#include "cli/records/records.h"

#include "core/record.h"

#include <math.h>
#include <string.h>

/* In the order of sm_gaps and of sm_date_order. */
static const char *const gap_names[] = {"refuse", "longest", "fill", "join", NULL};
const char *const cli_date_orders[] = {"auto", "dmy", "mdy", "ymd", NULL};

static const char *const delimiter_names[] = {"auto",  "comma", "semicolon", "tab",
                                              "space", "bar",   NULL};
static const char delimiters[] = {'\0', ',', ';', '\t', ' ', '|'};
static const char *const decimal_names[] = {"auto", "point", "comma", NULL};
static const char decimals[] = {'\0', '.', ','};

static const cli_option record_options[] = {
    {"fs", "HZ", "the sample rate, if the file holds none or a wrong one", CLI_NUMBER,
     SMI_FREQUENCY, .positive = true},
    {"channels", "LIST", "names, or numbers from 1 with the time not counted (all)",
     .kind = CLI_TEXT},
    {"variable", "NAME", "which to read of a file that holds several", .kind = CLI_TEXT},
    {"start", "TIME", "leave out what comes before: seconds, 07:05 or 2021-06-14T07:05:30",
     .kind = CLI_TEXT},
    {"end", "TIME", "leave out what comes from this time on", .kind = CLI_TEXT},
    {"slope", "LIST", "calibrate as slope × value + offset; one value, or one for each channel",
     CLI_NUMBERS, .dimension = SMI_PLAIN},
    {"offset", "LIST", "see --slope", CLI_NUMBERS, .dimension = SMI_PLAIN},
    {"unit", "LIST", "the unit of the values once calibrated, such as g or mm/s", .kind = CLI_TEXT},
    {"quantity", NULL, "what the record holds, if no unit says (acceleration)", CLI_CHOICE,
     .choices = smi_motion_names},
    CLI_PREPARE_OPTIONS,
    {"gaps", NULL, "what to do about long gaps in time (refuse)", CLI_CHOICE, .choices = gap_names},
    {"max-fill", "S", "the longest dropout that is filled unasked (0.5)", CLI_NUMBER,
     .dimension = SMI_TIME},
    {"time-column", "NAME", "a name, a number among the columns of numbers, or none",
     .kind = CLI_TEXT},
    {"time-unit", "UNIT", "of the time column, such as ms", .kind = CLI_TEXT},
    {"date-order", NULL, "of dates such as 06/12/21", CLI_CHOICE, .choices = cli_date_orders},
    {"delimiter", NULL, "between the columns of text", CLI_CHOICE, .choices = delimiter_names},
    {"decimal", NULL, "the decimal mark", CLI_CHOICE, .choices = decimal_names},
    {"encoding", "NAME", "of text that is not Unicode (windows-1252)", .kind = CLI_TEXT},
    {"skip-lines", "N", "lines to pass over at the top of a text file", .kind = CLI_COUNT},
    {0},
};

const cli_group cli_record_group = {"The record", record_options};

static const char *const window_names[] = {
    [SM_WINDOW_HANN] = "hann",
    [SM_WINDOW_HAMMING] = "hamming",
    [SM_WINDOW_BLACKMAN] = "blackman",
    [SM_WINDOW_BLACKMAN_HARRIS] = "blackmanharris",
    [SM_WINDOW_FLAT_TOP] = "flattop",
    [SM_WINDOW_BARTLETT] = "bartlett",
    [SM_WINDOW_RECTANGULAR] = "rectangular",
    NULL,
};

static const cli_option segment_options[] = {
    {"segment", "N", "samples in a segment (an eighth of the record, up to a bound)", CLI_COUNT,
     .positive = true},
    {"resolution", "HZ", "the same as one over a segment's duration", CLI_NUMBER, SMI_FREQUENCY,
     .positive = true},
    {"overlap", "SHARE", "of one segment with the next (0.5 for psd, 0.75 for fdd)", CLI_NUMBER,
     .dimension = SMI_RATIO},
    {"window", NULL, "by default hann", CLI_CHOICE, .choices = window_names},
    {"symmetric", NULL, "a symmetric window as in MATLAB, not a periodic one as in SciPy",
     .kind = CLI_FLAG},
    {0},
};

const cli_group cli_segment_group = {"Segments", segment_options};

static sm_status set_units(const char *list, sm_record *record, sm_error *error)
{
    smi_text rest = smi_text_of(list);
    smi_text item = rest;
    for (size_t c = 0; c < record->channel_count; c++) {
        char unit[CLI_LABEL_SIZE];
        smi_text_next_item(&rest, ',', &item);
        snprintf(unit, sizeof unit, "%.*s", SMI_SHOW(item));
        SMI_TRY(sm_record_label(record, c, NULL, unit, error));
    }
    return SM_OK;
}

static sm_status calibrate(const cli_arguments *arguments, sm_record *record, sm_error *error)
{
    /* How many channels there are is up to the file, so a mismatch is not bad usage. */
    static const char *const lists[] = {"unit", "slope", "offset"};
    for (size_t i = 0; i < SMI_COUNT(lists); i++)
        if (cli_check_list(arguments, lists[i], record->channel_count, "channels", error) != SM_OK)
            return SM_EDATA;
    if (cli_find(arguments, "unit"))
        SMI_TRY(set_units(cli_text(arguments, "unit", ""), record, error));
    for (size_t c = 0; c < record->channel_count; c++) {
        SMI_TRY(sm_record_calibrate(record, c, cli_item(arguments, "slope", c, 1.0),
                                    cli_item(arguments, "offset", c, 0.0), error));
        if (cli_find(arguments, "quantity"))
            SMI_TRY(sm_record_set_quantity(
                record, c, (sm_quantity)cli_count(arguments, "quantity", 0), error));
    }
    return SM_OK;
}

json_t *cli_add_channel(cli_result *result, json_t *channels, const char *name, const char *unit)
{
    return smi_document_append(&result->document, channels,
                               json_pack("{s:o, s:o}", "name", smi_json_text(name), "unit",
                                         *unit ? smi_json_text(unit) : json_null()));
}

void cli_note_stretch(const sm_record *record, cli_result *result)
{
    cli_note_number(result, "start_s", record->start_s);
    cli_note_number(result, "end_s", record->start_s + smi_record_duration_s(record));
    char clock[SM_CLOCK_SIZE];
    cli_setting(result, "start_clock",
                sm_record_clock(record, record->start_s, clock) ? json_string(clock) : json_null());
}

void cli_note_channels_kept(const sm_record *record, cli_result *result)
{
    json_t *channels = json_object_get(result->document.settings, "channels");
    for (size_t c = 0; c < json_array_size(channels);)
        if (c < record->channel_count && strcmp(smi_text_field(json_array_get(channels, c), "name"),
                                                record->channels[c].name) == 0)
            c++;
        else
            json_array_remove(channels, c);
}

static void note_settings(const sm_record *record, cli_result *result)
{
    smi_document *document = &result->document;
    cli_note_number(result, "sample_rate_hz", record->sample_rate_hz);
    cli_note_stretch(record, result);
    json_t *channels = smi_document_set(document, document->settings, "channels", json_array());
    for (size_t c = 0; c < record->channel_count; c++) {
        const smi_channel *own = &record->channels[c];
        json_t *channel = cli_add_channel(result, channels, own->name, own->unit);
        smi_document_set(document, channel, "quantity",
                         own->quantity == SM_OTHER_QUANTITY
                             ? json_null()
                             : json_string(smi_motion_names[own->quantity]));
        smi_set_number(document, channel, "slope", own->slope);
        smi_set_number(document, channel, "offset", own->offset);
    }
    json_t *gaps = smi_document_set(document, document->settings, "filled_gaps_s", json_array());
    for (size_t i = 0; i < record->gap_count; i++)
        smi_document_append(document, gaps, smi_json_numbers(record->gaps_s[i], 2, 1));
    cli_field(result, "synthetic", json_boolean(record->synthetic));
    smi_document_take_warnings(document, &record->warnings);
}

/* What is not a number of seconds is left for the reader to take as a clock time. */
static void read_bound(const char *text, double *time_s, const char **clock)
{
    if (text && smi_parse_value(smi_text_of(text), SMI_TIME, time_s, NULL) != SM_OK)
        *clock = text;
}

/* It borrows from the arguments. */
static sm_read_options read_options(const cli_arguments *arguments)
{
    sm_read_options options = sm_read_defaults();
    options.sample_rate_hz = cli_number(arguments, "fs", options.sample_rate_hz);
    options.channels = cli_text(arguments, "channels", options.channels);
    options.variable = cli_text(arguments, "variable", options.variable);
    read_bound(cli_text(arguments, "start", NULL), &options.start_s, &options.start_clock);
    read_bound(cli_text(arguments, "end", NULL), &options.end_s, &options.end_clock);
    options.gaps = (sm_gaps)cli_count(arguments, "gaps", options.gaps);
    options.max_fill_s = cli_number(arguments, "max-fill", options.max_fill_s);
    options.time_column = cli_text(arguments, "time-column", options.time_column);
    options.time_unit = cli_text(arguments, "time-unit", options.time_unit);
    options.date_order = (sm_date_order)cli_count(arguments, "date-order", options.date_order);
    options.encoding = cli_text(arguments, "encoding", options.encoding);
    options.skip_lines = cli_count(arguments, "skip-lines", options.skip_lines);
    options.delimiter = delimiters[cli_count(arguments, "delimiter", 0)];
    options.decimal = decimals[cli_count(arguments, "decimal", 0)];
    return options;
}

sm_status cli_read_record(const cli_arguments *arguments, cli_result *result, sm_record **out,
                          sm_error *error)
{
    const sm_read_options options = read_options(arguments);
    const cli_source *source = arguments->source;
    *out = NULL;
    if (source && source->notes) {
        SMI_TRY(cli_source_stretch(source, result, out, error));
        if (source->count < source->record->samples)
            cli_note_stretch(*out, result);
        return SM_OK;
    }
    SMI_TRY(source ? cli_source_choose(source, &options, out, error)
                   : cli_read_files(arguments, &options, out, error));
    SMI_TRY(calibrate(arguments, *out, error));
    note_settings(*out, result);
    return cli_prepare_record(arguments, result, out, error);
}

sm_status cli_segment(const cli_arguments *arguments, const sm_record *record, size_t *out,
                      sm_error *error)
{
    SMI_TRY(cli_exclude(arguments, "segment", "resolution", error));
    *out = cli_count(arguments, "segment", 0);
    if (cli_find(arguments, "resolution")) {
        const double samples = record->sample_rate_hz / cli_number(arguments, "resolution", 1.0);
        *out = smi_max(smi_index(round(samples), (size_t)-1 / 4), 1);
    }
    return SM_OK;
}

void cli_note_conversion(const cli_job *job, sm_quantity to)
{
    cli_setting(job->result, "to",
                to == SM_OTHER_QUANTITY ? json_null() : json_string(smi_motion_names[to]));
    sm_warnings assumed = {0};
    if (to != SM_OTHER_QUANTITY)
        smi_warn_of_assumed_units(job->record, &assumed);
    smi_document_adopt(&job->result->document, "", assumed);
}

void cli_note_segments(const cli_job *job, size_t segment, double overlap, sm_window window,
                       bool symmetric)
{
    cli_setting(job->result, "segment", smi_json_count(segment));
    cli_note_number(job->result, "resolution_hz", job->record->sample_rate_hz / (double)segment);
    cli_note_number(job->result, "overlap", overlap);
    cli_setting(job->result, "window", json_string(window_names[window]));
    cli_setting(job->result, "symmetric", json_boolean(symmetric));
}

const char *cli_unit(const sm_record *record, size_t channel, sm_quantity to)
{
    const smi_channel *own = &record->channels[channel];
    return to == SM_OTHER_QUANTITY || own->quantity == SM_OTHER_QUANTITY ? own->unit
                                                                         : smi_si_unit(to);
}

sm_status cli_report_samples(const sm_record *record, cli_result *result, sm_error *error)
{
    smi_document *document = &result->document;
    cli_field(result, "samples", smi_json_count(record->samples));
    cli_field(result, "sample_rate_hz", smi_json_number(record->sample_rate_hz));
    json_t *time =
        cli_field(result, "time_s",
                  smi_json_steps(record->start_s, 1.0 / record->sample_rate_hz, record->samples));
    json_t *channels = cli_field(result, "channels", json_array());
    smi_document_table(document, "");
    smi_document_column(document, (smi_column){"time_s", "time [s]", 10, SMI_SHOW_PLAIN},
                        json_incref(time));
    for (size_t c = 0; c < record->channel_count; c++) {
        const smi_channel *own = &record->channels[c];
        sm_series *series = smi_record_series(record, c, 0, record->samples);
        SMI_NEED(series, error);
        json_t *values =
            smi_document_set(document, cli_add_channel(result, channels, own->name, own->unit),
                             "values", smi_json_numbers(series->values, series->count, 1));
        sm_series_free(series);
        char heading[CLI_LABEL_SIZE];
        snprintf(heading, sizeof heading, *own->unit ? "%s [%s]" : "%s%s", own->name, own->unit);
        smi_document_column(document, (smi_column){own->name, heading, 6, SMI_SHOW_PLAIN},
                            json_incref(values));
    }
    return SM_OK;
}
