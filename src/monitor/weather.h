/* A weather station's table: wind speed and temperature against time. */
#ifndef SMI_WEATHER_H
#define SMI_WEATHER_H

#include <staymodal/io.h>

typedef enum {
    SMI_WIND,       /**< In m/s. */
    SMI_TEMPERATURE /**< In °C. */
} smi_weather_kind;

#define SMI_WEATHER_KINDS 2
#define SMI_WEATHER_NAME_SIZE 64

typedef struct {
    const char *columns[SMI_WEATHER_KINDS]; /**< A heading, a number from 1 or "none"; or NULL. */
    const char *units[SMI_WEATHER_KINDS];   /**< Instead of the headings'; or NULL. */
    sm_date_order date_order;
} smi_weather_options;

typedef struct {
    double time_s;
    double value;
} smi_weather_point;

typedef struct {
    smi_weather_point *points; /**< By rising time. None if the table lacks this quantity. */
    size_t count;
    double step_s; /**< The usual one. */
    char column[SMI_WEATHER_NAME_SIZE];
    const char *unit; /**< That the table has. */
} smi_weather_series;

typedef struct {
    smi_weather_series series[SMI_WEATHER_KINDS];
    bool dated;  /**< Times count from 1970, and not on the records' own axis. */
    bool zoned;  /**< They are UTC, and not as a local clock showed them. */
    long zone_s; /**< Of the first row. */
    bool synthetic;
    sm_warnings warnings;
} smi_weather;

/** Follow with smi_weather_clear() whatever the status. */
sm_status smi_read_weather(const char *path, const smi_weather_options *options, smi_weather *out,
                           sm_error *error);
void smi_weather_clear(smi_weather *weather);

/** The mean over a stretch, on straight lines between the points. NaN in a gap or outside. */
double smi_weather_mean(const smi_weather_series *series, double start_s, double end_s);

#endif
