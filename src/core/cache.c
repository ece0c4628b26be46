#include "core/cache.h"

#include "core/base.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static smi_cache *cache_of(const sm_record *record)
{
    return record->cache && &record->cache->record == record ? record->cache : NULL;
}

const sm_record *smi_cache_open(const sm_record *record, smi_cache *cache)
{
    *cache = (smi_cache){.record = *record};
    cache->record.cache = cache;
    return cache_of(record) ? record : &cache->record;
}

void smi_cache_close(smi_cache *cache)
{
    for (; cache->count > 0; cache->count--)
        cache->entries[cache->count - 1].release(cache->entries[cache->count - 1].value);
}

void *smi_cache_find(const sm_record *record, const char *name)
{
    const smi_cache *cache = cache_of(record);
    for (size_t i = 0; cache && i < cache->count; i++)
        if (strcmp(cache->entries[i].name, name) == 0)
            return cache->entries[i].value;
    return NULL;
}

bool smi_cache_put(const sm_record *record, const char *name, void *value,
                   void (*release)(void *value))
{
    smi_cache *cache = cache_of(record);
    if (!cache || cache->count == SMI_CACHE_ENTRIES || smi_cache_find(record, name))
        return false;
    snprintf(cache->entries[cache->count].name, SMI_CACHE_NAME_SIZE, "%s", name);
    cache->entries[cache->count].value = value;
    cache->entries[cache->count++].release = release;
    return true;
}

void smi_cache_put_copy(const sm_record *record, const char *name, const void *value, size_t size)
{
    void *copy = cache_of(record) ? smi_alloc(size, 1) : NULL;
    if (copy && !smi_cache_put(record, name, memcpy(copy, value, size), free))
        free(copy);
}
