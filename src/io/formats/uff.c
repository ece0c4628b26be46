/* Reading a record from the time histories of a Universal File. */
#include "io/formats/uff.h"
#include "core/base.h"
#include "core/text/number.h"
#include "core/units.h"
#include "io/formats/binary.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAME_SIZE 272
#define BYTES_LOOKED_AT 2048

enum {
    DISPLACEMENT = 8,
    VELOCITY = 11,
    ACCELERATION = 12
};

static bool is_wide(smi_text bytes)
{
    return smi_bytes_at(bytes, 0, "\xff\xfe", 2) || smi_bytes_at(bytes, 0, "\xfe\xff", 2) ||
           memchr(bytes.begin, '\0', smi_min(smi_text_size(bytes), 2));
}

static smi_text without_mark(smi_text bytes)
{
    while (smi_bytes_at(bytes, 0, "\xef\xbb\xbf", 3))
        bytes.begin += 3;
    return bytes;
}

static bool recognises(smi_text bytes)
{
    /* The ASCII of UTF-16 and UTF-32 is what is left without the NULs. */
    char start[BYTES_LOOKED_AT];
    size_t size = 0;
    for (size_t i = 0; i < smi_min(smi_text_size(bytes), sizeof start); i++)
        if (bytes.begin[i] != '\0' && (unsigned char)bytes.begin[i] < 0xfe)
            start[size++] = bytes.begin[i];
    return size > 0 && smi_is_uff(without_mark((smi_text){start, start + size}));
}

static bool are_equal(smi_text a, smi_text b)
{
    return smi_text_size(a) == smi_text_size(b) && memcmp(a.begin, b.begin, smi_text_size(a)) == 0;
}

/* The first ID line; or where that tells no functions apart, the point and the direction. */
static void name_of(const smi_uff_contents *contents, const smi_uff_function *own,
                    char out[NAME_SIZE])
{
    static const char *const directions[] = {"", "+X", "+Y", "+Z", "+RX", "+RY", "+RZ"};
    smi_text title = own->id[0];
    const size_t tail = smi_text_size(own->unit) + 3;
    if (smi_text_size(title) > tail && memcmp(title.end - tail, " : ", 3) == 0 &&
        are_equal((smi_text){title.end - tail + 3, title.end}, own->unit))
        title.end -= tail; /* catman's "name : unit" */
    const bool shared = (own->number > 1 && are_equal(own[-1].id[0], own->id[0])) ||
                        (own->number < contents->count && are_equal(own[1].id[0], own->id[0]));
    const bool placed = smi_text_size(own->entity) > 0 || own->node != 0;
    if (!placed || (smi_text_size(title) > 0 && !shared)) {
        title = smi_text_size(title) > 0 ? title : own->label;
        snprintf(out, NAME_SIZE, "%.*s", (int)smi_text_size(title), title.begin);
        return;
    }
    char node[24];
    snprintf(node, sizeof node, "%ld", own->node);
    const smi_text place = smi_text_size(own->entity) > 0 ? own->entity : smi_text_of(node);
    const char *axis = labs(own->direction) <= 6 ? directions[labs(own->direction)] : "";
    snprintf(out, NAME_SIZE, "%.*s%s%s", SMI_SHOW(place),
             !*axis               ? ""
             : own->direction < 0 ? ":-"
                                  : ":+",
             *axis ? axis + 1 : "");
}

/* Only the labels are decoded, since the columns count bytes and the values may be binary. */
static sm_status decode(smi_table *table, char text[NAME_SIZE], sm_error *error)
{
    if (smi_is_utf8(smi_text_of(text)))
        return SM_OK;
    const char *encoding = table->options->encoding;
    if (!encoding)
        smi_warn(&table->record->warnings,
                 "the labels are not UTF-8 and are read as Windows-1252; --encoding names another");
    smi_storage copy = {.bytes = strdup(text), .size = strlen(text)};
    const sm_status status =
        copy.bytes
            ? smi_input_recode(&copy, table->file_name, encoding ? encoding : "WINDOWS-1252", error)
            : SMI_NO_MEMORY(error);
    if (status == SM_OK)
        snprintf(text, NAME_SIZE, "%.*s", (int)copy.size, (const char *)copy.bytes);
    smi_storage_release(&copy);
    return status;
}

static sm_status label(const smi_uff_contents *contents, const smi_uff_function *own,
                       smi_table *table, size_t column, sm_error *error)
{
    static const char *const lengths[] = {"m", "cm", "mm", "in", "ft"};
    char name[NAME_SIZE];
    char unit[NAME_SIZE];
    name_of(contents, own, name);
    snprintf(unit, sizeof unit, "%.*s", SMI_SHOW(own->unit));
    const sm_quantity quantity = own->data_type == DISPLACEMENT ? SM_DISPLACEMENT
                                 : own->data_type == VELOCITY   ? SM_VELOCITY
                                 : own->data_type == ACCELERATION || own->data_type <= 1
                                     ? SM_ACCELERATION
                                     : SM_OTHER_QUANTITY;
    /* A motion with no label is in the units of dataset 164. */
    for (size_t i = 0;
         !*unit && own->data_type > 1 && quantity != SM_OTHER_QUANTITY && i < SMI_COUNT(lengths);
         i++)
        if (fabs(contents->units_a_metre * smi_find_unit(smi_text_of(lengths[i]))->to_si - 1.0) <
            1e-4)
            snprintf(unit, sizeof unit, "%s%s", lengths[i], smi_si_unit(quantity) + 1);
    SMI_TRY(decode(table, name, error));
    SMI_TRY(decode(table, unit, error));
    SMI_TRY(sm_record_label(table->record, column, name, unit, error));
    if (!*unit)
        table->record->channels[column].quantity = quantity;
    return SM_OK;
}

static bool share_time(const smi_uff_function *a, const smi_uff_function *b)
{
    return a->count == b->count && a->even == b->even && are_equal(a->time_unit, b->time_unit) &&
           (!a->even || (a->step == b->step && a->start == b->start));
}

static const char *list(const smi_uff_contents *contents, char *out, size_t size)
{
    out[0] = '\0';
    for (size_t i = 0; i < contents->count && strlen(out) + 1 < size; i++) {
        const smi_uff_function *own = &contents->functions[i];
        char name[NAME_SIZE];
        name_of(contents, own, name);
        if (own->is_history)
            smi_list_add(out, size, ", ", "%zu \"%s\" (%zu samples %g apart from %g)", own->number,
                         name, own->count, own->step, own->start);
    }
    return out;
}

/* Whether an item of --variable is the function's name, its number, or a range that holds it. */
static bool is_meant(const smi_uff_contents *contents, const smi_uff_function *own, smi_text item)
{
    char name[NAME_SIZE];
    name_of(contents, own, name);
    const char *dash = memchr(item.begin, '-', smi_text_size(item));
    double first = 0.0;
    double last = 0.0;
    if (smi_parse_number((smi_text){item.begin, dash ? dash : item.end}, '.', &first) &&
        smi_parse_number((smi_text){dash ? dash + 1 : item.begin, item.end}, '.', &last))
        return (double)own->number >= first && (double)own->number <= last;
    return smi_text_is(item, name);
}

static sm_status choose(const smi_uff_contents *contents, const smi_table *table, size_t *chosen,
                        size_t *count, sm_error *error)
{
    char known[SM_MESSAGE_SIZE / 2];
    if (!*list(contents, known, sizeof known))
        return SMI_FAIL(error, SM_EDATA,
                        "%s is a Universal File with no time history, only %s; export the time "
                        "data as dataset 58",
                        table->file_name,
                        contents->count ? "spectra or other functions" : "other datasets");
    const char *wanted = table->options->variable;
    smi_text rest = smi_text_of(wanted ? wanted : "all");
    for (smi_text item; smi_text_next_item(&rest, ',', &item);) {
        const size_t before = *count;
        for (size_t i = 0; i < contents->count; i++) {
            const smi_uff_function *own = &contents->functions[i];
            if (!own->is_history || (wanted && !is_meant(contents, own, item)))
                continue;
            for (size_t k = 0; k < before; k++)
                if (chosen[k] == i)
                    return SMI_FAIL(error, SM_EINVAL, "function %zu is chosen twice", own->number);
            chosen[(*count)++] = i;
            if (!share_time(own, &contents->functions[chosen[0]]))
                return SMI_FAIL(error, SM_EDATA,
                                "%s: functions %zu and %zu differ in length, rate or start; choose "
                                "with --variable among %s",
                                table->file_name, chosen[0] + 1, own->number, known);
        }
        if (*count == before)
            return SMI_FAIL(error, SM_EDATA, "%s has no time history \"%.*s\"; it has %s",
                            table->file_name, SMI_SHOW(item), known);
    }
    return SM_OK;
}

/* The step has about six digits. If a rate with fewer rounds to it, that is what was meant. */
static double meant_rate(const smi_uff_function *own)
{
    int digits = 0;
    int significant = 0;
    for (const char *at = own->step_text.begin; at < own->step_text.end && !smi_is_letter(*at);
         at++)
        if (smi_is_digit(*at) && (digits > 0 || *at != '0') && digits < 17) {
            digits++;
            significant = *at != '0' ? digits : significant;
        }
    const double rounding = 0.5 * pow(10.0, floor(log10(own->step)) + 1.0 - digits);
    for (int fewer = 1; fewer < significant; fewer++) {
        char text[SMI_NUMBER_SIZE];
        double rate = 0.0;
        smi_format_digits(1.0 / own->step, fewer, text);
        if (smi_parse_number(smi_text_of(text), '.', &rate) &&
            fabs(1.0 / rate - own->step) <= 1.001 * rounding)
            return rate;
    }
    return 1.0 / own->step;
}

/* The number after `key` in the fourth ID line, if it agrees with the header's rounded one. */
static double exactly(const smi_uff_function *own, const char *key, double rounded)
{
    smi_text rest = own->id[3];
    double value = 0.0;
    for (smi_text word; smi_uff_next_word(&rest, &word);)
        if (smi_text_starts(word, key) &&
            smi_uff_number((smi_text){word.begin + strlen(key), word.end}, &value) &&
            fabs(value - rounded) <= 1e-5 * fabs(rounded))
            return value;
    return rounded;
}

/* With no step there is no time, and the rate has to be given. */
static bool has_time(const smi_uff_function *own)
{
    return !own->even || own->step > 1e-30;
}

static sm_status set_time(const smi_uff_function *own, sm_record *record, sm_error *error)
{
    if (own->even) {
        const double rate = exactly(own, SMI_UFF_RATE_KEY, meant_rate(own));
        const double start = exactly(own, SMI_UFF_START_KEY, own->start);
        for (size_t i = 0; i < own->count; i++)
            smi_record_values(record, 0)[i] = start + (double)i / rate;
    }
    const smi_unit *unit = smi_find_unit(own->time_unit);
    return sm_record_label(record, 0, "time",
                           unit && unit->dimension == SMI_TIME ? unit->symbol : "s", error);
}

static sm_status fill(const smi_uff_contents *contents, const size_t *chosen, size_t count,
                      double *other_time, smi_table *table, sm_error *error)
{
    const smi_uff_function *first = &contents->functions[chosen[0]];
    const size_t offset = has_time(first);
    SMI_TRY(smi_table_new(table, first->count, offset + count, error));
    sm_record *record = table->record;
    double *time = smi_record_values(record, 0);
    table->named = true;
    for (size_t c = 0; c < count; c++) {
        const smi_uff_function *own = &contents->functions[chosen[c]];
        SMI_TRY(smi_uff_values(own, table->file_name, c == 0 ? time : other_time,
                               smi_record_values(record, offset + c), error));
        for (size_t i = 0; c > 0 && !own->even && i < own->count; i++)
            if (other_time[i] != time[i])
                return SMI_FAIL(error, SM_EDATA,
                                "%s: functions %zu and %zu have different times; choose one with "
                                "--variable",
                                table->file_name, first->number, own->number);
        SMI_TRY(label(contents, own, table, offset + c, error));
        record->synthetic = record->synthetic || smi_text_is(own->id[4], SMI_SYNTHETIC_MARK);
    }
    if (!table->options->variable && count < contents->count)
        smi_warn(&record->warnings,
                 "%zu of the %zu functions are not time histories and are left out",
                 contents->count - count, contents->count);
    return has_time(first) ? set_time(first, record, error) : SM_OK;
}

static sm_status make_table(const smi_uff_contents *contents, smi_table *table, sm_error *error)
{
    size_t *chosen = smi_alloc(contents->count, sizeof *chosen);
    size_t count = 0;
    double *other_time = NULL;
    sm_status status =
        chosen ? choose(contents, table, chosen, &count, error) : SMI_NO_MEMORY(error);
    if (status == SM_OK) {
        const smi_uff_function *first = &contents->functions[chosen[0]];
        other_time = smi_alloc(first->even ? 0 : first->count, sizeof *other_time);
        status = other_time ? fill(contents, chosen, count, other_time, table, error)
                            : SMI_NO_MEMORY(error);
    }
    free(other_time);
    free(chosen);
    return status;
}

static sm_status read_uff(smi_storage *file, smi_table *table, sm_error *error)
{
    smi_text text = without_mark(smi_storage_text(file));
    if (is_wide(text))
        SMI_TRY(smi_input_text(file, table->file_name, &text, error));
    smi_uff_contents contents;
    sm_status status = smi_uff_scan(text, table->file_name, &contents, error);
    if (status == SM_OK)
        status = make_table(&contents, table, error);
    free(contents.functions);
    return status;
}

const smi_format smi_uff_format = {recognises, read_uff};
