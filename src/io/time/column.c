/* From the numbers in a time column to seconds, and to a clock if they hold a date. */
#include "io/time/time.h"

#include "core/base.h"
#include "core/text/clock.h"
#include "core/units.h"
#include "io/input.h"

#include <math.h>
#include <string.h>

#define ROWS_LOOKED_AT 256
#define YEAR_2000_S 946684800.0
#define YEAR_2100_S 4102444800.0

/* The unit of a time column: stated beside it, or at the end of its name as in time_ms. */
static const smi_unit *time_unit(const smi_channel *column)
{
    const smi_text name = smi_text_of(column->name);
    const smi_unit *unit = smi_find_unit(smi_text_of(column->unit));
    if (!unit && (smi_text_is(name, "times") || smi_text_is(name, "timestamps")))
        return NULL;
    if (smi_text_starts(name, "millis") || smi_text_starts(name, "micros"))
        return smi_find_unit(smi_text_of(smi_text_starts(name, "millis") ? "ms" : "us"));
    for (const char *at = name.end; !unit && at > name.begin; at--)
        if (strchr("_/ ", at[-1]) || (at[-1] >= 'a' && *at >= 'A' && *at <= 'Z') ||
            smi_text_is((smi_text){name.begin, at}, "time") ||
            smi_text_is((smi_text){name.begin, at}, "timestamp"))
            unit = smi_find_unit((smi_text){at, name.end});
    return unit && unit->dimension == SMI_TIME ? unit : NULL;
}

/* Seconds in a unit that nothing states. Unix time since 1973 passes 1e8 s, so its size tells. */
static double guess_unit_s(smi_table *table, const double *time)
{
    double scale = 1.0;
    for (int finer = 0; finer < 3 && time[0] * scale >= 1e11; finer++)
        scale /= 1000.0;
    const size_t steps = smi_min(table->record->samples - 1, ROWS_LOOKED_AT);
    const double per_second =
        table->record->sample_rate_hz * (time[steps] - time[0]) / (double)steps;
    for (int power = 3; power <= 9; power += 3)
        if (fabs(per_second / pow(10.0, power) - 1.0) < 0.1 &&
            fabs(per_second * scale - 1.0) > 0.5) {
            smi_warn(&table->record->warnings,
                     "the time has no unit and is taken as %s, to match the header's rate",
                     power == 3   ? "ms"
                     : power == 6 ? "µs"
                                  : "ns");
            return pow(10.0, -power);
        }
    return scale;
}

/*
 * The day on which 1970 begins, if the column holds Excel's or MATLAB's serial dates; or else 0. As
 * seconds, such steps would mean over 200 kHz.
 */
static double serial_day_of_1970(const double *time, size_t count)
{
    static const double origins[] = {25569.0, 719529.0};
    const double step = (time[count - 1] - time[0]) / (double)(count - 1);
    for (size_t i = 0; i < SMI_COUNT(origins); i++) {
        const double since_s = (time[0] - origins[i]) * SMI_DAY_S;
        if (since_s >= YEAR_2000_S && since_s < YEAR_2100_S && step > 0.0 && step < 5e-6)
            return origins[i];
    }
    return 0.0;
}

static void take_serial_days(sm_record *record, double *time, double day_of_1970)
{
    const double origin = time[0];
    const double first_s = round((origin - day_of_1970) * SMI_DAY_S * 1e4) / 1e4;
    record->clock = (smi_wall_clock){.known = true,
                                     .dated = true,
                                     .whole_s = floor(first_s),
                                     .rest_s = first_s - floor(first_s)};
    for (size_t i = 0; i < record->samples; i++)
        time[i] = (time[i] - origin) * SMI_DAY_S;
}

sm_status smi_read_stamps(smi_table *table, size_t column, smi_stamps *out, sm_error *error)
{
    sm_record *record = table->record;
    const char *stated = record->channels[column].unit;
    const char *given = table->options->time_unit;
    const smi_unit *unit =
        given ? smi_find_unit(smi_text_of(given)) : time_unit(&record->channels[column]);
    if (*stated && !unit) {
        table->unread_time = true;
        smi_warn(&record->warnings,
                 "the time's unit \"%s\" is not known, so the time is ignored; see --time-unit",
                 stated);
        return SM_OK;
    }
    double *time = smi_alloc(record->samples, sizeof *time);
    SMI_NEED(time, error);
    smi_claim_pages(time, record->samples * sizeof *time);
    sm_record_read(record, column, 0, record->samples, time);

    const double day_of_1970 =
        !unit || unit->to_si == SMI_DAY_S ? serial_day_of_1970(time, record->samples) : 0.0;
    if (day_of_1970 > 0.0) {
        if (!unit)
            smi_warn(&record->warnings,
                     "the time is taken as serial dates, in days; see --time-unit");
        take_serial_days(record, time, day_of_1970);
        *out = (smi_stamps){time, false};
        return SM_OK;
    }
    const double scale = unit ? unit->to_si : guess_unit_s(table, time);
    const double first_s = time[0] * scale;
    const double origin = first_s >= 1e8 ? time[0] : 0.0;
    if (first_s >= YEAR_2000_S && first_s < YEAR_2100_S) {
        const double per_second = scale < 1.0 ? round(1.0 / scale) : 1.0 / scale;
        const double whole_s = floor(first_s);
        record->clock = (smi_wall_clock){
            true, true, true, 0, whole_s, (origin - whole_s * per_second) / per_second};
    }
    for (size_t i = 0; i < record->samples; i++)
        time[i] = (time[i] - origin) * scale;
    record->clock.rest_s -= time[0];
    record->clock.known = record->clock.known && isfinite(time[0]);
    *out = (smi_stamps){time, !unit};
    return SM_OK;
}
