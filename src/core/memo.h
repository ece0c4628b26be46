/*
 * Work that several methods do alike on one record is done once. Whoever runs them opens a memo on
 * the record; a costly step looks there first, and leaves its result there. The methods themselves
 * know nothing of it, and give the same results without one.
 */
#ifndef SMI_MEMO_H
#define SMI_MEMO_H

#include "core/record.h"

#define SMI_MEMO_ENTRIES 16
#define SMI_MEMO_NAME_SIZE 96

/** It has no lock: a step that is called from a parallel loop brings its own. */
typedef struct smi_memo {
    sm_record record;
    size_t count;
    struct {
        char name[SMI_MEMO_NAME_SIZE];
        void *value;
        void (*release)(void *value);
    } entries[SMI_MEMO_ENTRIES];
} smi_memo;

/**
 * The record with a memo, to be used in its place until smi_memo_close(). One that has a memo keeps
 * it. Copies and views of it have none.
 */
const sm_record *smi_memo_open(const sm_record *record, smi_memo *memo);

/** Releases what the memo holds. Accepts one that is zeroed, or closed already. */
void smi_memo_close(smi_memo *memo);

/** What was left under a name, borrowed; or NULL. A name holds every setting that matters. */
void *smi_recall(const sm_record *record, const char *name);

/** Whether the memo took the value over. It does not if there is none, or the name is taken. */
bool smi_remember(const sm_record *record, const char *name, void *value,
                  void (*release)(void *value));

/** Leaves a copy of some bytes, if the record has a memo and there is room. */
void smi_remember_copy(const sm_record *record, const char *name, const void *value, size_t size);

#endif
