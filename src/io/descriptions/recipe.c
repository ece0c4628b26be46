/* Recipe files for synthetic records. docs/synth.md describes the format. */
#include <staymodal/io.h>

#include "core/base.h"
#include "io/descriptions/section.h"
#include "io/reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT_VERSION 1
#define LARGEST_SEED 4294967295.0

/* A recipe and all the memory that it borrows. */
typedef struct {
    sm_recipe recipe; /* first, so that a pointer to it is a pointer to this */
    void **blocks;
    size_t block_count;
    size_t capacity;
} owned_recipe;

void sm_recipe_free(sm_recipe *recipe)
{
    owned_recipe *owner = (owned_recipe *)recipe;
    if (!owner)
        return;
    for (size_t i = 0; i < owner->block_count; i++)
        free(owner->blocks[i]);
    free(owner->blocks);
    free(owner);
}

static void *allocate(smi_section *part, owned_recipe *owner, size_t count, size_t size)
{
    void **blocks =
        smi_grow(owner->blocks, &owner->capacity, owner->block_count + 1, sizeof *blocks);
    owner->blocks = blocks ? blocks : owner->blocks;
    void *block = blocks ? smi_alloc(count, size) : NULL;
    if (block)
        blocks[owner->block_count++] = block;
    else
        part->status = SMI_NO_MEMORY(part->error);
    return block;
}

/* One number for each of `count` things, or one for them all. NULL if the key is absent. */
static const double *numbers(smi_section *part, owned_recipe *owner, const char *key,
                             smi_dimension dimension, size_t count, const char *thing)
{
    const smi_entry *entry = smi_section_find(part, key);
    double *values = entry ? allocate(part, owner, count, sizeof *values) : NULL;
    if (!values)
        return NULL;
    const size_t given = smi_section_list(part, key, dimension, values, smi_max(count, 1));
    if (part->status == SM_OK && given != 1 && given != count) {
        smi_set_error(part->error, SM_EDATA, "%zu values are given for %zu %s%s", given, count,
                      thing, count == 1 ? "" : "s");
        smi_section_fail(part, entry);
    }
    for (size_t i = given; i < count; i++)
        values[i] = values[0];
    return values;
}

static const double *read_shape(smi_section *part, owned_recipe *owner)
{
    return numbers(part, owner, "shape", SMI_PLAIN, owner->recipe.channel_count, "channel");
}

/* A value in the record's own quantity. */
static double read_level(smi_section *part, const owned_recipe *owner, const char *key)
{
    return smi_section_number(part, key, (smi_dimension)owner->recipe.quantity, 0.0);
}

static void read_channels(smi_section *part, owned_recipe *owner)
{
    sm_recipe *recipe = &owner->recipe;
    const smi_entry *entry = smi_section_find(part, "channels");
    if (!entry)
        return;
    const char separator = strchr(entry->value, ';') ? ';' : ',';
    size_t channels = 1;
    for (const char *at = entry->value; *at; at++)
        channels += *at == separator;
    if (channels > SMI_MOST_CHANNELS) {
        smi_set_error(part->error, SM_EDATA, "the limit is %d channels", SMI_MOST_CHANNELS);
        smi_section_fail(part, entry);
        return;
    }
    recipe->channel_count = channels;
    const char **names = allocate(part, owner, recipe->channel_count, sizeof *names);
    recipe->channel_names = names;
    smi_text rest = smi_text_of(entry->value);
    for (smi_text item;
         names && part->status == SM_OK && smi_text_next_item(&rest, separator, &item);) {
        /* "channels = 3" means a count; "channels = 12045" names a sensor. */
        double count = 0.0;
        if (item.begin == item.end ||
            (recipe->channel_count == 1 &&
             smi_parse_value(item, SMI_PLAIN, &count, NULL) == SM_OK && count < 100.0)) {
            smi_set_error(part->error, SM_EDATA, "give the channels' names, between commas");
            smi_section_fail(part, entry);
            return;
        }
        char *name = allocate(part, owner, smi_text_size(item) + 1, 1);
        if (name)
            *names++ = memcpy(name, item.begin, smi_text_size(item));
    }
}

static void read_quantity(smi_section *part, sm_recipe *recipe)
{
    const smi_entry *entry = smi_section_find(part, "quantity");
    if (!entry)
        return;
    for (size_t i = 0; smi_motion_names[i]; i++)
        if (smi_text_is(smi_text_of(entry->value), smi_motion_names[i])) {
            recipe->quantity = (sm_quantity)i;
            return;
        }
    smi_set_error(part->error, SM_EDATA, "\"%s\" is not acceleration, velocity or displacement",
                  entry->value);
    smi_section_fail(part, entry);
}

static void read_record(smi_section *part, owned_recipe *owner)
{
    static const char *const keys[] = {"sample_rate", "duration", "channels", "quantity",
                                       "noise",       "seed",     "format",   NULL};
    sm_recipe *recipe = &owner->recipe;
    smi_section_check_format(part, FORMAT_VERSION);
    smi_section_check_keys(part, keys, 2);
    read_channels(part, owner);
    read_quantity(part, recipe);
    recipe->sample_rate_hz = smi_section_positive(part, "sample_rate", SMI_FREQUENCY);
    recipe->duration_s = smi_section_positive(part, "duration", SMI_TIME);
    recipe->noise_rms = read_level(part, owner, "noise");
    const double seed = smi_section_number(part, "seed", SMI_PLAIN, (double)recipe->seed);
    if (seed >= 0.0 && seed <= LARGEST_SEED && seed == floor(seed)) {
        recipe->seed = (unsigned long)seed;
    } else if (part->status == SM_OK) {
        smi_set_error(part->error, SM_EDATA, "must be a whole number from 0 to %.0f", LARGEST_SEED);
        smi_section_fail(part, smi_section_find(part, "seed"));
    }
}

static void read_mode(smi_section *part, owned_recipe *owner, sm_recipe_mode *mode)
{
    static const char *const keys[] = {"frequency",     "damping",         "shape", "ambient",
                                       "damping_slope", "frequency_slope", "drift", NULL};
    smi_section_check_keys(part, keys, 2);
    mode->frequency_hz = smi_section_positive(part, "frequency", SMI_FREQUENCY);
    mode->damping_ratio = smi_section_number(part, "damping", SMI_RATIO, 0.0);
    mode->shape = read_shape(part, owner);
    mode->ambient_rms = read_level(part, owner, "ambient");
    mode->damping_slope_per_m = smi_section_number(part, "damping_slope", SMI_RATIO, 0.0);
    mode->frequency_slope_hz_per_m =
        smi_section_number(part, "frequency_slope", SMI_FREQUENCY, 0.0);
    mode->drift = smi_section_number(part, "drift", SMI_RATIO, 0.0);
}

static void read_pull(smi_section *part, owned_recipe *owner, sm_recipe_pull *pull)
{
    static const char *const keys[] = {"release", "amplitude", "duration", NULL};
    smi_section_check_keys(part, keys, 2);
    pull->release_s = smi_section_number(part, "release", SMI_TIME, 0.0);
    pull->amplitude_m =
        numbers(part, owner, "amplitude", SMI_LENGTH, owner->recipe.mode_count, "mode");
    pull->duration_s = smi_section_number(part, "duration", SMI_TIME, 0.0);
}

static void read_tone(smi_section *part, owned_recipe *owner, sm_recipe_tone *tone)
{
    static const char *const keys[] = {"frequency", "amplitude", "shape", NULL};
    smi_section_check_keys(part, keys, 2);
    tone->frequency_hz = smi_section_positive(part, "frequency", SMI_FREQUENCY);
    tone->amplitude = read_level(part, owner, "amplitude");
    tone->shape = read_shape(part, owner);
}

static sm_status read_sections(smi_section *part, void *context)
{
    static const char *const kinds[] = {"record", "mode", "pull", "tone", NULL};
    owned_recipe *owner = context;
    sm_recipe *recipe = &owner->recipe;
    SMI_TRY(smi_sections_check(part, kinds));
    SMI_TRY(smi_sections_count(part, "record", 1, 1));
    while (smi_section_next(part, "record"))
        read_record(part, owner);

    const size_t most = part->file->count;
    sm_recipe_mode *modes = allocate(part, owner, most, sizeof *modes);
    sm_recipe_pull *pulls = allocate(part, owner, most, sizeof *pulls);
    sm_recipe_tone *tones = allocate(part, owner, most, sizeof *tones);
    if (!modes || !pulls || !tones)
        return SM_ENOMEM;
    recipe->modes = modes;
    recipe->pulls = pulls;
    recipe->tones = tones;
    while (smi_section_next(part, "mode"))
        read_mode(part, owner, &modes[recipe->mode_count++]);
    while (smi_section_next(part, "pull"))
        read_pull(part, owner, &pulls[recipe->pull_count++]);
    while (smi_section_next(part, "tone"))
        read_tone(part, owner, &tones[recipe->tone_count++]);
    return part->status;
}

sm_status sm_read_recipe(const char *path, sm_recipe **out, sm_error *error)
{
    owned_recipe *owner = smi_alloc(1, sizeof *owner);
    SMI_NEED(owner, error);
    owner->recipe = sm_recipe_defaults();
    const sm_status status = smi_read_sections(path, read_sections, owner, error);
    if (status == SM_OK)
        *out = &owner->recipe;
    else
        sm_recipe_free(&owner->recipe);
    return status;
}
