/*
 * Work that several methods do alike on one record is done once. Whoever runs them opens a cache on
 * the record; a costly step looks there first, and leaves its result there. The methods themselves
 * know nothing of it, and give the same results without one.
 */
#ifndef SMI_CACHE_H
#define SMI_CACHE_H

#include "core/record.h"

#define SMI_CACHE_ENTRIES 16
#define SMI_CACHE_NAME_SIZE 96

/** It has no lock: a step that is called from a parallel loop brings its own. */
typedef struct smi_cache {
    sm_record record;
    size_t count;
    struct {
        char name[SMI_CACHE_NAME_SIZE];
        void *value;
        void (*release)(void *value);
    } entries[SMI_CACHE_ENTRIES];
} smi_cache;

/**
 * The record with a cache, to be used in its place until smi_cache_close(). One that has a cache
 * keeps it. Copies and views of it have none.
 */
const sm_record *smi_cache_open(const sm_record *record, smi_cache *cache);

/** Releases what the cache holds. Accepts one that is zeroed, or closed already. */
void smi_cache_close(smi_cache *cache);

/** What was left under a name, borrowed; or NULL. A name holds every setting that matters. */
void *smi_cache_find(const sm_record *record, const char *name);

/** Whether the cache took the value over. It does not if there is none, or the name is taken. */
bool smi_cache_put(const sm_record *record, const char *name, void *value,
                   void (*release)(void *value));

/** Leaves a copy of some bytes, if the record has a cache and there is room. */
void smi_cache_put_copy(const sm_record *record, const char *name, const void *value, size_t size);

#endif
