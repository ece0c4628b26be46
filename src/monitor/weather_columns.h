/* What the columns of a weather table hold. */
#ifndef SMI_WEATHER_COLUMNS_H
#define SMI_WEATHER_COLUMNS_H

#include "io/delimited/sheet_parts.h"
#include "monitor/weather.h"

/** A table, and the first of its rows that holds values and not units. */
typedef struct {
    smi_sheet *sheet;
    size_t first;
} smi_weather_table;

typedef struct {
    const char *symbol;
    const char *spellings; /**< Between spaces, in lower case, as letters alone. */
    double slope;          /**< To m/s or °C. */
    double offset;
} smi_weather_unit;

/** Whether a line has a heading such as a weather table would. */
bool smi_is_weather_heading(smi_text line, const smi_weather_options *options);

/** Whether a column's name, or what follows it in brackets, has one of these words. */
bool smi_heading_has(const smi_sheet *sheet, size_t column, const char *words);

/** Sets `unit` to NULL if there is no such column, and warns of what it assumes. */
sm_status smi_find_weather_column(smi_weather_table table, const smi_weather_options *options,
                                  smi_weather_kind kind, size_t *column,
                                  const smi_weather_unit **unit, sm_warnings *warnings,
                                  sm_error *error);

/** Each row's time from the first on, NaN where it is empty; and the weather's clock. */
sm_status smi_read_weather_times(smi_weather_table table, sm_date_order order, double *times_s,
                                 smi_weather *weather, sm_error *error);

#endif
