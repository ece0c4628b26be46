/* From the stored results of a batch to a campaign's visits. */
#include "cli/studies/track/tracking.h"

#include "cli/studies/stored.h"
#include "core/text/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Outside these a frequency is no cable's, and its logarithm is better not taken. */
#define LOWEST_HZ 1e-9
#define HIGHEST_HZ 1e12

void cli_tracking_clear(cli_tracking *tracking)
{
    for (size_t c = 0; c < tracking->campaign.count; c++) {
        json_decref(tracking->cases[c].labels);
        json_decref(tracking->cases[c].error);
        json_decref(tracking->cases[c].flags);
    }
    free(tracking->cases);
    smi_watches_clear(&tracking->watches);
    smi_campaign_clear(&tracking->campaign);
}

static bool has_flag(const json_t *mode, const char *flag)
{
    const json_t *flags = json_object_get(mode, "flags");
    for (size_t i = 0; i < json_array_size(flags); i++)
        if (json_is_string(json_array_get(flags, i)) &&
            strcmp(json_string_value(json_array_get(flags, i)), flag) == 0)
            return true;
    return false;
}

/* As a displacement at the sensor that sees the mode best. */
static double amplitude_of(const json_t *mode, const json_t *channels, bool decay)
{
    if (decay)
        return strcmp(smi_text_field(mode, "amplitude_unit"), "m") == 0
                   ? smi_number_field(json_array_get(json_object_get(mode, "fits"), 0), "amplitude")
                   : NAN;
    for (size_t c = 0; c < json_array_size(channels); c++) {
        const json_t *channel = json_array_get(channels, c);
        if (strcmp(smi_text_field(channel, "name"), smi_text_field(mode, "channel")) != 0)
            continue;
        const smi_unit *unit = smi_find_unit(smi_text_of(smi_text_field(channel, "unit")));
        for (int order = 0; smi_motion_names[order]; order++)
            if (strcmp(smi_motion_names[order], smi_text_field(channel, "quantity")) == 0)
                return smi_number_field(mode, "rms") * (unit ? unit->to_si : 1.0) /
                       pow(SMI_TWO_PI * smi_number_field(mode, "frequency_hz"), order);
    }
    return NAN;
}

static bool read_shape(const json_t *mode, size_t channels, double **out)
{
    const json_t *real = json_object_get(mode, "shape");
    if (channels < 2 || json_array_size(real) != channels)
        return true;
    *out = smi_alloc(2 * channels, sizeof **out);
    for (size_t c = 0; *out && c < channels; c++) {
        (*out)[2 * c] = json_number_value(json_array_get(real, c));
        (*out)[2 * c + 1] =
            json_number_value(json_array_get(json_object_get(mode, "shape_imag"), c));
    }
    return *out != NULL;
}

static bool read_modes(const json_t *result, smi_visit *visit, json_t *flags)
{
    const json_t *modes = json_object_get(result, "modes");
    const json_t *channels = json_object_get(json_object_get(result, "settings"), "channels");
    visit->channels = json_array_size(channels);
    for (size_t m = 0; m < json_array_size(modes); m++) {
        const json_t *mode = json_array_get(modes, m);
        const double frequency_hz = smi_number_field(mode, "frequency_hz");
        if (!(frequency_hz > LOWEST_HZ && frequency_hz < HIGHEST_HZ) || has_flag(mode, "no-peak"))
            continue;
        const json_t *interval = json_object_get(mode, "damping_interval");
        const char *method = smi_text_field(mode, "method");
        const bool decay = json_object_get(mode, "amplitude_unit") != NULL;
        smi_sighting *own = &visit->sightings[visit->count++];
        *own = (smi_sighting){
            frequency_hz,
            {smi_number_field(mode, "damping_ratio"),
             {smi_number_of(json_array_get(interval, 0)),
              smi_number_of(json_array_get(interval, 1))},
             strcmp(*method ? method : smi_text_field(result, "command"), "ssi") == 0},
            amplitude_of(mode, channels, decay),
            decay,
            NULL,
            SMI_NO_TRACK};
        const json_t *words = json_object_get(mode, "flags");
        if (json_array_append_new(flags, json_is_array(words) ? json_deep_copy(words)
                                                              : json_array()) != 0 ||
            !read_shape(mode, visit->channels, &own->shape))
            return false;
    }
    return true;
}

static sm_status take_outcome(const smi_outcome *outcome, void *context, sm_error *error)
{
    cli_tracking *tracking = context;
    const json_t *result = outcome->result;
    const json_t *modes = json_object_get(result, "modes");
    const json_t *settings = json_object_get(result, "settings");
    if (result && (!json_is_array(modes) || !json_object_get(settings, "start_s")))
        return SMI_FAIL(error, SM_EDATA,
                        "the study holds results of %.20s, which gives no modes of a record; make "
                        "it with batch and analyze, mle, ssi, fdd, rdt or decay",
                        smi_text_field(result, "command"));
    cli_case *cases = smi_grow(tracking->cases, &tracking->case_capacity,
                               tracking->campaign.count + 1, sizeof *cases);
    if (!cases)
        return SMI_NO_MEMORY(error);
    tracking->cases = cases;
    smi_visit *visit = smi_campaign_add(&tracking->campaign, json_array_size(modes));
    if (!visit)
        return SMI_NO_MEMORY(error);

    cli_case *own = &cases[visit->number];
    *own = (cli_case){json_deep_copy(outcome->labels), NULL, json_array(),
                      .start_s = smi_number_field(result ? settings : outcome->labels, "start_s")};
    smi_clock_time time;
    if (smi_parse_clock(smi_text_of(smi_text_field(settings, "start_clock")), &time))
        own->clock = smi_wall_clock_of(&time, SM_DATES_AUTO);
    visit->duration_s = smi_number_field(settings, "end_s") - own->start_s;
    visit->own_tension_n = smi_number_field(result, "tension_n");
    tracking->synthetic |= json_is_true(json_object_get(result, "synthetic"));
    if (!own->labels || !own->flags || !read_modes(result, visit, own->flags))
        return SMI_NO_MEMORY(error);
    if (visit->count == 0)
        own->error =
            smi_json_text(!result && outcome->error ? outcome->error : "no mode was found");
    return visit->count > 0 || own->error ? SM_OK : SMI_NO_MEMORY(error);
}

sm_status cli_read_campaign(const cli_job *job, cli_tracking *tracking, sm_error *error)
{
    SMI_TRY(cli_visit_study(job, take_outcome, tracking, error));
    for (size_t v = 0; v < tracking->campaign.count; v++)
        if (tracking->campaign.visits[v].count > 0)
            return SM_OK;
    if (tracking->campaign.count == 0)
        return SMI_FAIL(error, SM_EDATA, "the study holds no result yet");
    return SMI_FAIL(error, SM_EDATA, "none of the study's %zu records has a mode; the first: %s",
                    tracking->campaign.count, json_string_value(tracking->cases[0].error));
}
