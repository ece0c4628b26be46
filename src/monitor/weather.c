#include "monitor/weather.h"

#include "core/base.h"
#include "io/delimited/sheet_layout.h"
#include "io/input.h"
#include "monitor/weather_columns.h"
#include "numeric/fit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MEBIBYTES 256 /* some years of a row each minute */
#define MOST_TITLE_LINES 100
#define MOST_UNIT_ROWS 3
#define BRIDGED_STEPS 3.5 /* a longer gap is left open, unless it is under an hour */
#define BRIDGED_S 3600.0
#define SLICES 32

/* Outside these a value is a station's code for a missing one, such as -999 or 9999. */
static const double plausible[SMI_WEATHER_KINDS][2] = {{0.0, 95.0}, {-90.0, 95.0}};

static bool starts_with_number(smi_text cell)
{
    while (cell.begin < cell.end && strchr("+-.\" ", *cell.begin))
        cell.begin++;
    return cell.begin < cell.end && smi_is_digit(*cell.begin);
}

static size_t count_separators(smi_text line)
{
    size_t count = 0;
    for (const char *at = line.begin; at < line.end; at++)
        count += *at == ',' || *at == ';' || *at == '\t' || *at == '|';
    return count;
}

/* Blanks what stands above the headings: the widest line that names the wind or a temperature. */
static void blank_titles(char *text, const smi_weather_options *options)
{
    const char *headings = text;
    size_t most = 0;
    smi_lines lines = smi_lines_of(smi_text_of(text));
    for (smi_text line; lines.number < MOST_TITLE_LINES && smi_lines_next(&lines, &line);)
        if (!smi_sheet_skips(line) && !starts_with_number(line) && count_separators(line) > most &&
            smi_is_weather_heading(line, options)) {
            most = count_separators(line);
            headings = line.begin;
        }
    for (; text < headings; text++)
        *text = (char)(*text == '\n' || *text == '\r' ? *text : ' ');
}

static sm_status load(const char *path, const smi_weather_options *options, smi_sheet **out,
                      sm_error *error)
{
    smi_storage file;
    SMI_TRY(smi_input_load_small(path, MEBIBYTES, &file, error));
    smi_text text;
    sm_status status = smi_input_text(&file, smi_input_name(path), &text, error);
    smi_storage copy = {0};
    if (status == SM_OK) {
        copy.size = smi_text_size(text);
        copy.bytes = smi_alloc(copy.size + 1, 1);
        status = copy.bytes ? SM_OK : SMI_NO_MEMORY(error);
    }
    if (status == SM_OK) {
        memcpy(copy.bytes, text.begin, copy.size);
        blank_titles(copy.bytes, options);
        status = smi_parse_sheet(path, &copy, out, error);
    }
    smi_storage_release(&copy);
    smi_storage_release(&file);
    return status;
}

static size_t count_unit_rows(const smi_sheet *sheet)
{
    size_t row = 0;
    for (; row < MOST_UNIT_ROWS && row + 1 < sheet->rows; row++)
        for (size_t c = 0; c < sheet->columns; c++)
            if (starts_with_number(smi_text_of(smi_sheet_text(sheet, row, c))))
                return row;
    return row;
}

static int by_time(const void *one, const void *other)
{
    const smi_weather_point *a = one;
    const smi_weather_point *b = other;
    return smi_compare_then(a->time_s, b->time_s, smi_compare(a->value, b->value));
}

/* Sorts the points, and averages those of one time. Returns how many of those disagreed. */
static size_t arrange(smi_weather_series *series, double *work)
{
    smi_weather_point *points = series->points;
    smi_sort(points, series->count, sizeof *points, by_time);
    size_t kept = 0;
    size_t clashes = 0;
    for (size_t first = 0, stop = 0; first < series->count; first = stop) {
        double total = 0.0;
        for (; stop < series->count && points[stop].time_s == points[first].time_s; stop++)
            total += points[stop].value;
        clashes += points[first].value != points[stop - 1].value;
        points[kept++] = (smi_weather_point){points[first].time_s, total / (double)(stop - first)};
    }
    series->count = kept;
    for (size_t i = 1; i < kept; i++)
        work[i - 1] = points[i].time_s - points[i - 1].time_s;
    series->step_s = kept > 1 ? smi_quantile(work, kept - 1, 0.5) : BRIDGED_S;
    return clashes;
}

static sm_status read_points(smi_weather_table table, size_t column, const smi_weather_unit *unit,
                             smi_weather_kind kind, const double *times_s, smi_weather *out,
                             sm_error *error)
{
    smi_weather_series *series = &out->series[kind];
    size_t impossible = 0;
    table.sheet->headings[column].unit = "";
    for (size_t row = table.first; row < table.sheet->rows; row++) {
        const char *cell = smi_sheet_text(table.sheet, row, column);
        double value = NAN;
        if (isnan(times_s[row]))
            continue;
        if (strpbrk(cell, "0123456789") && *cell != '#') /* else such as NaN or #DIV/0! */
            SMI_TRY(smi_sheet_number(table.sheet, row, column, SMI_PLAIN, &value, error));
        else if (kind == SMI_WIND && smi_text_is(smi_text_of(cell), "calm"))
            value = 0.0;
        value = unit->slope * value + unit->offset;
        if (value >= plausible[kind][0] && value <= plausible[kind][1])
            series->points[series->count++] = (smi_weather_point){times_s[row], value};
        else
            impossible += isnan(value) ? 0U : 1U;
    }
    if (impossible > 0 || series->count == 0)
        smi_warn(&out->warnings,
                 "%s: column \"%s\" has %zu values that can be used; %zu that are impossible in %s "
                 "count as missing",
                 table.sheet->name, series->column, series->count, impossible, unit->symbol);
    return SM_OK;
}

static sm_status read_series(smi_weather_table table, const smi_weather_options *options,
                             smi_weather_kind kind, const double *times_s, smi_weather *out,
                             sm_error *error)
{
    smi_weather_series *series = &out->series[kind];
    const smi_weather_unit *unit = NULL;
    size_t column = 0;
    SMI_TRY(smi_find_weather_column(table, options, kind, &column, &unit, &out->warnings, error));
    if (!unit)
        return SM_OK;
    snprintf(series->column, sizeof series->column, "%s", table.sheet->headings[column].name);
    series->unit = unit->symbol;
    series->points = smi_alloc(table.sheet->rows, sizeof *series->points);
    double *work = smi_alloc(table.sheet->rows, sizeof *work);
    const sm_status status = series->points && work
                                 ? read_points(table, column, unit, kind, times_s, out, error)
                                 : SMI_NO_MEMORY(error);
    if (status == SM_OK && arrange(series, work) > 0)
        smi_warn(&out->warnings,
                 "%s gives some times more than once, with different values, which are averaged",
                 table.sheet->name);
    free(work);
    return status;
}

sm_status smi_read_weather(const char *path, const smi_weather_options *options, smi_weather *out,
                           sm_error *error)
{
    *out = (smi_weather){0};
    smi_sheet *sheet = NULL;
    SMI_TRY(load(path, options, &sheet, error));
    const smi_weather_table table = {sheet, count_unit_rows(sheet)};
    out->synthetic = smi_sheet_is_synthetic(sheet);
    double *times_s = smi_alloc(sheet->rows, sizeof *times_s);
    sm_status status = times_s
                           ? smi_read_weather_times(table, options->date_order, times_s, out, error)
                           : SMI_NO_MEMORY(error);
    for (size_t k = 0; status == SM_OK && k < SMI_WEATHER_KINDS; k++)
        status = read_series(table, options, (smi_weather_kind)k, times_s, out, error);
    if (status == SM_OK && !out->series[SMI_WIND].unit && !out->series[SMI_TEMPERATURE].unit)
        status = SMI_FAIL(error, SM_EDATA,
                          "%s has no heading that is known to mean wind speed or temperature; name "
                          "them with --wind-column and --temperature-column",
                          sheet->name);
    free(times_s);
    smi_sheet_free(sheet);
    return status;
}

void smi_weather_clear(smi_weather *weather)
{
    for (size_t k = 0; k < SMI_WEATHER_KINDS; k++)
        free(weather->series[k].points);
    sm_warnings_clear(&weather->warnings);
    *weather = (smi_weather){0};
}

/* The first point from this time on. */
static size_t point_after(const smi_weather_series *series, double time_s)
{
    size_t low = 0;
    for (size_t high = series->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (series->points[middle].time_s < time_s)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static double value_at(const smi_weather_series *series, double time_s)
{
    const size_t next = point_after(series, time_s);
    const smi_weather_point a = series->points[next > 0 ? next - 1 : 0];
    const smi_weather_point b = series->points[smi_min(next, series->count - 1)];
    const double gap_s = b.time_s - a.time_s;
    if (gap_s > 0.0 && gap_s <= fmax(BRIDGED_STEPS * series->step_s, BRIDGED_S))
        return a.value + (b.value - a.value) * (time_s - a.time_s) / gap_s;
    const smi_weather_point nearer = time_s - a.time_s < b.time_s - time_s ? a : b;
    return fabs(time_s - nearer.time_s) <= 0.5 * series->step_s ? nearer.value : NAN;
}

double smi_weather_mean(const smi_weather_series *series, double start_s, double end_s)
{
    if (series->count == 0 || !isfinite(start_s + end_s))
        return NAN;
    const size_t slices =
        SLICES + point_after(series, fmax(end_s, start_s)) - point_after(series, start_s);
    double total = 0.0;
    size_t known = 0;
    for (size_t i = 0; i < slices; i++) {
        const double value =
            value_at(series, start_s + (end_s - start_s) * ((double)i + 0.5) / (double)slices);
        total += isnan(value) ? 0.0 : value;
        known += isnan(value) ? 0U : 1U;
    }
    return 4 * known >= slices ? total / (double)known : NAN;
}
