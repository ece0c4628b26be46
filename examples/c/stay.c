/*
 * A record and a cable's description in; the modes, their damping and the tension out.
 *
 *   cc stay.c $(pkg-config --cflags --libs staymodal) -o stay
 *   ./stay record.csv cable.ini
 */
#include <staymodal/staymodal.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void warn(const char *about, const sm_warnings *warnings)
{
    for (size_t i = 0; i < warnings->count; i++)
        fprintf(stderr, "warning: %s: %s\n", about, warnings->items[i]);
}

static void print_modes(const sm_modes *modes)
{
    warn("analysis", &modes->warnings);
    for (size_t i = 0; i < modes->count; i++) {
        const sm_mode *mode = &modes->items[i];
        char name[32];
        snprintf(name, sizeof name, "%.4f Hz", mode->frequency_hz);
        if (isnan(mode->damping_ratio))
            printf("%s: no damping\n", name);
        else
            printf("%s: damping %.4f %% (%.4f to %.4f)\n", name, 100.0 * mode->damping_ratio,
                   100.0 * mode->damping_interval[0], 100.0 * mode->damping_interval[1]);
        warn(name, &mode->warnings);
    }
}

/* Tells the cable's modes from others, picks a model that suits them, and fits it. */
static sm_status print_tension(const sm_analysis *analysis, const sm_cable *cable, sm_error *error)
{
    sm_stay *stay = NULL;
    sm_status status = sm_analyze_stay(analysis, cable, NULL, &stay, error);
    if (status == SM_OK && !stay->tension) {
        *error = stay->failure;
        status = error->status;
    } else if (status == SM_OK) {
        const sm_tension *tension = stay->tension;
        printf("tension %.0f kN (%.0f to %.0f), by the model %s\n", tension->cable.tension_n / 1e3,
               tension->interval_n[0] / 1e3, tension->interval_n[1] / 1e3,
               sm_cable_model_name(stay->advice.model));
        warn("cable", &stay->warnings);
    }
    sm_stay_free(stay);
    return status;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("Usage: stay RECORD CABLE.ini\n", stderr);
        return 2;
    }
    sm_error error;
    sm_cable cable;
    sm_record *record = NULL;
    sm_analysis *analysis = NULL;
    sm_status status = sm_read_cable(argv[2], &cable, &error);
    if (status == SM_OK)
        status = sm_read_record(argv[1], NULL, &record, &error);
    if (status == SM_OK) {
        const sm_record_info info = sm_record_describe(record);
        if (info.synthetic)
            puts("Synthetic record");
        warn("record", info.warnings);
        status = sm_analyze(record, NULL, NULL, &analysis, &error);
    }
    if (status == SM_OK) {
        print_modes(analysis->modes);
        status = print_tension(analysis, &cable, &error);
    }
    if (status != SM_OK)
        fprintf(stderr, "stay: %s\n", error.message);
    sm_analysis_free(analysis); /* first, since it borrows the record's samples */
    sm_record_free(record);
    return status == SM_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
