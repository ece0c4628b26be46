/* Finding the columns that a user names. */
#include "io/read.h"

#include "core/base.h"

#include <stdlib.h>
#include <string.h>

/* A channel's number from 1, or 0 if the text is not one. */
static size_t channel_number(const sm_record *record, smi_text text)
{
    size_t number = 0;
    for (const char *at = text.begin; at < text.end; at++) {
        if (!smi_is_digit(*at) || number > record->channel_count)
            return 0;
        number = 10 * number + (size_t)(*at - '0');
    }
    return number <= record->channel_count ? number : 0;
}

/* How many channels have the name, and the number of the last. The exact case is preferred. */
static size_t count_named(const sm_record *record, smi_text name, size_t *number)
{
    size_t matches = 0;
    for (int exact = 1; exact >= 0 && matches == 0; exact--)
        for (size_t c = 0; c < record->channel_count; c++) {
            const char *own = record->channels[c].name;
            if (smi_text_is(name, own) && (!exact || memcmp(name.begin, own, strlen(own)) == 0)) {
                matches++;
                *number = c + 1;
            }
        }
    return matches;
}

/* The same for names that end in this letter, as "Acceleration z" does in "z". */
static size_t count_ending(const sm_record *record, smi_text letter, size_t *number)
{
    size_t matches = 0;
    for (size_t c = 0; c < record->channel_count; c++) {
        const char *space = strrchr(record->channels[c].name, ' ');
        if (space && smi_is_letter(space[1]) && !space[2] && smi_text_is(letter, space + 1)) {
            matches++;
            *number = c + 1;
        }
    }
    return matches;
}

static sm_status no_such(const smi_table *table, const char *thing, smi_text item, sm_error *error)
{
    char known[SM_MESSAGE_SIZE / 2] = "";
    for (size_t c = 0; c < table->record->channel_count; c++)
        smi_list_add(known, sizeof known, ", ", "%zu \"%s\"", c + 1,
                     table->record->channels[c].name);
    return SMI_FAIL(error, SM_EDATA, "%s has no %s \"%.*s\"; it has %s", table->file_name, thing,
                    SMI_SHOW(item), known);
}

sm_status smi_find_column(const smi_table *table, const char *name, size_t *out, sm_error *error)
{
    size_t number = channel_number(table->record, smi_text_of(name));
    if (number == 0 && count_named(table->record, smi_text_of(name), &number) == 0)
        return no_such(table, "column", smi_text_of(name), error);
    *out = number - 1;
    return SM_OK;
}

static sm_status add_item(const smi_table *table, smi_text item, size_t *chosen, size_t *count,
                          sm_error *error)
{
    const sm_record *record = table->record;
    const char *dash = memchr(item.begin, '-', smi_text_size(item));
    size_t first = channel_number(record, (smi_text){item.begin, dash ? dash : item.end});
    size_t last = dash ? channel_number(record, (smi_text){dash + 1, item.end}) : first;
    if (first == 0 || last < first) {
        size_t matches = count_named(record, item, &first);
        if (matches == 0)
            matches = count_ending(record, item, &first);
        if (matches == 0)
            return no_such(table, "channel", item, error);
        if (matches > 1)
            return SMI_FAIL(error, SM_EDATA, "%s has %zu channels named \"%.*s\"; choose by number",
                            table->file_name, matches, SMI_SHOW(item));
        last = first;
    }
    for (size_t number = first; number <= last; number++) {
        for (size_t i = 0; i < *count; i++)
            if (chosen[i] == number - 1)
                return SMI_FAIL(error, SM_EINVAL, "channel %zu is chosen twice", number);
        chosen[(*count)++] = number - 1;
    }
    return SM_OK;
}

sm_status smi_choose_channels(smi_table *table, const char *list, sm_error *error)
{
    size_t *chosen = smi_alloc(table->record->channel_count, sizeof *chosen);
    SMI_NEED(chosen, error);
    size_t count = 0;
    size_t number = 0;
    smi_text rest = smi_text_of(list);
    /* A name may hold a comma. */
    const char separator = count_named(table->record, rest, &number) > 0 ? '\0' : ',';
    sm_status status = SM_OK;
    for (smi_text item; status == SM_OK && smi_text_next_item(&rest, separator, &item);)
        status = add_item(table, item, chosen, &count, error);
    if (status == SM_OK)
        status = smi_record_select(table->record, chosen, count, error);
    free(chosen);
    return status;
}
