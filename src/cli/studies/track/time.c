/* When each record of a campaign was made, and in what weather. */
#include "cli/studies/track/tracking.h"

#include "core/text/clock.h"
#include "core/text/name_date.h"

#include <math.h>
#include <string.h>

const char *cli_time_text(const cli_tracking *tracking, double time_s, char out[SM_CLOCK_SIZE])
{
    const sm_record shown = {.clock = tracking->clock};
    if (!sm_record_clock(&shown, round(time_s) + (double)tracking->clock.zone_s, out))
        snprintf(out, SM_CLOCK_SIZE, "%.10g s", time_s);
    return out;
}

json_t *cli_json_time(const cli_tracking *tracking, double time_s)
{
    char text[SM_CLOCK_SIZE];
    return isnan(time_s) ? json_null() : json_string(cli_time_text(tracking, time_s, text));
}

/* Not `zoned` if the option is absent. */
static sm_status read_zone(const cli_arguments *arguments, smi_clock_time *out, sm_error *error)
{
    const char *zone = cli_text(arguments, "zone", NULL);
    char text[SM_CLOCK_SIZE];
    snprintf(text, sizeof text, "00:00 %.20s", zone ? zone : "");
    if (!smi_parse_moment(smi_text_of(text), out) || (zone && !out->zoned) ||
        fabs((double)out->zone_s) > 14.0 * 3600.0)
        return SMI_FAIL(error, SM_EINVAL, "--zone: \"%.20s\" is not a zone, such as UTC or +02:00",
                        zone ? zone : "");
    return SM_OK;
}

/* One end of the baseline: a date, or a time from the first record; or neither. */
typedef struct {
    smi_wall_clock clock;
    double after_s;
} bound;

static sm_status read_bound(smi_text text, bound *out, sm_error *error)
{
    *out = (bound){.after_s = NAN};
    text = smi_text_trim(text);
    smi_clock_time time;
    if (text.begin == text.end || smi_parse_value(text, SMI_TIME, &out->after_s, NULL) == SM_OK)
        return SM_OK;
    if (smi_parse_moment(text, &time))
        out->clock = smi_wall_clock_of(&time, SM_DATES_AUTO);
    if (!out->clock.dated)
        return SMI_FAIL(error, SM_EINVAL,
                        "--baseline: \"%.*s\" is neither a date, such as 2021-06-14 or "
                        "2021-06-14T07:00, nor a time from the first record, such as 10days",
                        SMI_SHOW(text));
    return SM_OK;
}

static sm_status read_bounds(const cli_arguments *arguments, bound out[2], sm_error *error)
{
    const smi_text text = smi_text_of(cli_text(arguments, "baseline", ""));
    const char *comma = strchr(text.begin, ',');
    SMI_TRY(read_bound((smi_text){text.begin, comma ? comma : text.begin}, &out[0], error));
    return read_bound((smi_text){comma ? comma + 1 : text.begin, text.end}, &out[1], error);
}

sm_status cli_check_times(const cli_arguments *arguments, sm_error *error)
{
    smi_clock_time zone;
    bound bounds[2];
    SMI_TRY(read_zone(arguments, &zone, error));
    return read_bounds(arguments, bounds, error);
}

static double seconds_of(const cli_tracking *tracking, smi_wall_clock clock)
{
    return clock.whole_s + clock.rest_s -
           (double)(clock.zoned ? clock.zone_s : tracking->clock.zone_s);
}

sm_status cli_read_baseline(const cli_job *job, const cli_tracking *tracking, double out_s[2],
                            sm_error *error)
{
    bound bounds[2];
    SMI_TRY(read_bounds(job->arguments, bounds, error));
    for (size_t k = 0; k < 2; k++) {
        if (bounds[k].clock.dated && !tracking->clock.dated)
            return SMI_FAIL(error, SM_EDATA,
                            "the records have no dates; give --baseline as a time from the first, "
                            "such as 10days");
        if (bounds[k].clock.zoned && !tracking->clock.zoned)
            return SMI_FAIL(error, SM_EDATA,
                            "the records name no time zone; give --baseline without one, or state "
                            "theirs with --zone");
        out_s[k] = bounds[k].clock.dated ? seconds_of(tracking, bounds[k].clock)
                                         : tracking->campaign.visits[0].time_s + bounds[k].after_s;
    }
    if (out_s[1] <= out_s[0])
        return SMI_FAIL(error, SM_EINVAL, "--baseline must end after it starts");
    return SM_OK;
}

static const char *file_of(const cli_case *own)
{
    return smi_text_field(own->labels, "file");
}

/*
 * Gives a date to each case that lacks one: from another window of its file, from a time axis of
 * Unix seconds, or from its file's name. Returns how many took it from the name.
 */
static size_t date_file(cli_case *cases, size_t count)
{
    const cli_case *dated = NULL;
    for (size_t c = count; c-- > 0;)
        dated = cases[c].clock.dated ? &cases[c] : dated;
    const smi_wall_clock named = smi_date_in_name(file_of(cases));
    size_t from_name = 0;
    for (cli_case *own = cases; own < cases + count; own++) {
        if (own->clock.dated)
            continue;
        const smi_wall_clock shown = own->clock;
        if (dated) {
            own->clock = dated->clock;
            own->clock.rest_s += own->start_s - dated->start_s;
        } else if (own->start_s > SMI_UNIX_1990_S && own->start_s < SMI_UNIX_2100_S) {
            own->clock = (smi_wall_clock){true, true, true, 0, own->start_s, 0.0};
        } else if (named.known) {
            own->clock = named;
            own->clock.rest_s = own > cases ? own->start_s - cases->start_s : 0.0;
            /* A time of day in the record is the better one. */
            const double off_s = shown.whole_s - named.whole_s - own->clock.rest_s;
            if (shown.known && !named.zoned)
                own->clock.rest_s += fmod(named.whole_s, SMI_DAY_S) == 0.0
                                         ? off_s - SMI_DAY_S * floor(off_s / SMI_DAY_S)
                                         : remainder(off_s, SMI_DAY_S);
            from_name++;
        }
    }
    return from_name;
}

/* Files that have one date and no time of day, as in a folder for each day, follow each other. */
static size_t date_cases(const cli_job *job, cli_tracking *tracking)
{
    cli_case *const cases = tracking->cases;
    const size_t count = tracking->campaign.count;
    size_t from_name = 0;
    size_t laid = 0;
    double day_s = NAN;
    double taken_s = 0.0;
    for (size_t first = 0, stop = 0; first < count; first = stop) {
        while (stop < count && strcmp(file_of(&cases[stop]), file_of(&cases[first])) == 0)
            stop++;
        const size_t named = date_file(cases + first, stop - first);
        const smi_wall_clock clock = cases[first].clock;
        const bool bare = named > 0 && fmod(clock.whole_s + clock.rest_s, SMI_DAY_S) == 0.0;
        taken_s = bare && clock.whole_s == day_s ? taken_s : 0.0;
        day_s = bare ? clock.whole_s : NAN;
        laid += taken_s > 0.0;
        for (size_t c = first; c < stop; c++)
            cases[c].clock.rest_s += taken_s;
        taken_s = cases[stop - 1].clock.rest_s +
                  fmax(tracking->campaign.visits[stop - 1].duration_s, 0.0);
        from_name += named;
    }
    if (laid > 0)
        smi_document_warn(&job->result->document,
                          "the files' names give dates but no times of day, so those of one date "
                          "are laid end to end from midnight");
    return from_name;
}

/* Times that name no zone are taken to be in that of --zone, or else in the first that is named. */
static void choose_zone(const cli_job *job, const smi_weather *weather, cli_tracking *tracking)
{
    smi_clock_time zone;
    read_zone(job->arguments, &zone, NULL);
    const bool stated = zone.zoned;
    const bool weather_dated = weather && weather->dated;
    bool unzoned = weather_dated && !weather->zoned;
    for (const cli_case *own = tracking->cases; own < tracking->cases + tracking->campaign.count;
         own++) {
        unzoned = unzoned || (own->clock.dated && !own->clock.zoned);
        if (!zone.zoned && own->clock.zoned)
            zone = (smi_clock_time){.zoned = true, .zone_s = own->clock.zone_s};
    }
    if (!zone.zoned && weather_dated)
        zone = (smi_clock_time){.zoned = weather->zoned, .zone_s = weather->zone_s};
    tracking->clock = (smi_wall_clock){true, true, zone.zoned, zone.zone_s, 0.0, 0.0};
    if (zone.zoned && unzoned && !stated)
        smi_document_warn(&job->result->document,
                          "some times name their zone and some do not; those are taken to be "
                          "UTC%+.4g h, and --zone states otherwise",
                          (double)zone.zone_s / 3600.0);
}

static void place_by_dates(const cli_job *job, const smi_weather *weather, cli_tracking *tracking)
{
    choose_zone(job, weather, tracking);
    for (size_t v = 0; v < tracking->campaign.count; v++) {
        smi_visit *visit = &tracking->campaign.visits[v];
        cli_case *own = &tracking->cases[v];
        visit->time_s = own->clock.dated ? seconds_of(tracking, own->clock) : NAN;
        if (isnan(visit->time_s) && !own->error) {
            own->error = json_string("it has no date, in the record or in its name");
            job->result->document.failed |= !own->error;
            smi_visit_empty(visit);
        }
    }
}

/* On their own time axis if they share one, or else each file where the last one ended. */
static void place_by_order(cli_tracking *tracking)
{
    smi_visit *visits = tracking->campaign.visits;
    const cli_case *cases = tracking->cases;
    double end_s = -HUGE_VAL;
    double length_s = NAN;
    tracking->timed = true;
    for (size_t v = 0; v < tracking->campaign.count; v++) {
        visits[v].time_s = cases[v].start_s;
        if (!(visits[v].duration_s > 0.0))
            continue;
        tracking->timed = tracking->timed && cases[v].start_s > end_s;
        end_s = cases[v].start_s;
        length_s = isnan(length_s) ? visits[v].duration_s : length_s;
    }
    end_s = 0.0;
    for (size_t v = 0; !tracking->timed && v < tracking->campaign.count; v++) {
        visits[v].time_s = end_s;
        end_s += visits[v].duration_s > 0.0 ? visits[v].duration_s : fmax(length_s, 1.0);
    }
}

static sm_status join_weather(const cli_job *job, const smi_weather *weather,
                              cli_tracking *tracking, sm_error *error)
{
    if (!tracking->timed || weather->dated != tracking->clock.dated)
        return SMI_FAIL(error, SM_EDATA, "%s",
                        tracking->clock.dated
                            ? "the records have dates, but the weather table has only seconds"
                            : "the records have no dates to look up in the weather table; put them "
                              "in the files' names, as in c1e_20210614T0705.csv");
    const double ahead_s = weather->zoned ? 0.0 : (double)tracking->clock.zone_s;
    size_t good = 0;
    size_t lacking = 0;
    size_t joined = 0;
    smi_visit *const visits = tracking->campaign.visits;
    for (smi_visit *visit = visits; visit < visits + tracking->campaign.count; visit++) {
        const double start_s = visit->time_s + ahead_s;
        const double end_s = start_s + fmax(visit->duration_s, 0.0);
        double values[SMI_WEATHER_KINDS];
        bool lacks = false;
        for (size_t k = 0; k < SMI_WEATHER_KINDS; k++) {
            values[k] = smi_weather_mean(&weather->series[k], start_s, end_s);
            lacks = lacks || (weather->series[k].count > 0 && isnan(values[k]));
            joined += isnan(values[k]) ? 0U : 1U;
        }
        visit->wind_m_s = values[SMI_WIND];
        visit->temperature_c = values[SMI_TEMPERATURE];
        good += visit->count > 0;
        lacking += visit->count > 0 && lacks;
    }
    char first[SM_CLOCK_SIZE];
    if (joined == 0)
        return SMI_FAIL(error, SM_EDATA,
                        "the weather table has no value for any record; they start at %s",
                        cli_time_text(tracking, visits->time_s, first));
    if (lacking > 0)
        smi_document_warn(&job->result->document,
                          "%zu of %zu records fall in gaps of the weather table, or outside it",
                          lacking, good);
    return SM_OK;
}

static void warn_of_repeats(const cli_tracking *tracking, smi_document *document)
{
    const smi_visit *const visits = tracking->campaign.visits;
    const smi_visit *last = NULL;
    const smi_visit *example = NULL;
    size_t count = 0;
    for (const smi_visit *visit = visits; visit < visits + tracking->campaign.count; visit++) {
        if (visit->count == 0)
            continue;
        if (last && visit->time_s - last->time_s < 0.75 * last->duration_s && count++ == 0)
            example = visit;
        last = visit;
    }
    if (example)
        smi_document_warn(document,
                          "%zu records, such as %s, start before the one before them has ended; "
                          "if they share samples, the pooled intervals are too narrow",
                          count, file_of(&tracking->cases[example->number]));
}

sm_status cli_place_campaign(const cli_job *job, const smi_weather *weather, cli_tracking *tracking,
                             sm_error *error)
{
    smi_campaign *campaign = &tracking->campaign;
    const size_t from_name = date_cases(job, tracking);
    size_t good = 0;
    size_t dated = 0;
    for (size_t v = 0; v < campaign->count; v++) {
        good += campaign->visits[v].count > 0;
        dated += campaign->visits[v].count > 0 && tracking->cases[v].clock.dated &&
                 !isnan(tracking->cases[v].clock.rest_s);
    }
    tracking->timed = 2 * dated > good;
    if (tracking->timed)
        place_by_dates(job, weather, tracking);
    else
        place_by_order(tracking);
    cli_setting(job->result, "time_from",
                json_string(tracking->clock.dated ? (2 * from_name > dated ? "name" : "clock")
                            : tracking->timed     ? "start"
                                                  : "order"));
    if (!tracking->timed)
        smi_document_warn(&job->result->document,
                          "the records have no dates, in them or in their names, so they are laid "
                          "end to end in the order of the batch");
    smi_campaign_sort(campaign);
    warn_of_repeats(tracking, &job->result->document);
    return weather ? join_weather(job, weather, tracking, error) : SM_OK;
}
