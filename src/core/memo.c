#include "core/memo.h"

#include "core/base.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static smi_memo *memo_of(const sm_record *record)
{
    return record->memo && &record->memo->record == record ? record->memo : NULL;
}

const sm_record *smi_memo_open(const sm_record *record, smi_memo *memo)
{
    *memo = (smi_memo){.record = *record};
    memo->record.memo = memo;
    return memo_of(record) ? record : &memo->record;
}

void smi_memo_close(smi_memo *memo)
{
    for (; memo->count > 0; memo->count--)
        memo->entries[memo->count - 1].release(memo->entries[memo->count - 1].value);
}

void *smi_recall(const sm_record *record, const char *name)
{
    const smi_memo *memo = memo_of(record);
    for (size_t i = 0; memo && i < memo->count; i++)
        if (strcmp(memo->entries[i].name, name) == 0)
            return memo->entries[i].value;
    return NULL;
}

bool smi_remember(const sm_record *record, const char *name, void *value,
                  void (*release)(void *value))
{
    smi_memo *memo = memo_of(record);
    if (!memo || memo->count == SMI_MEMO_ENTRIES || smi_recall(record, name))
        return false;
    snprintf(memo->entries[memo->count].name, SMI_MEMO_NAME_SIZE, "%s", name);
    memo->entries[memo->count].value = value;
    memo->entries[memo->count++].release = release;
    return true;
}

void smi_remember_copy(const sm_record *record, const char *name, const void *value, size_t size)
{
    void *copy = memo_of(record) ? smi_alloc(size, 1) : NULL;
    if (copy && !smi_remember(record, name, memcpy(copy, value, size), free))
        free(copy);
}
