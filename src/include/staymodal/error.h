/* How the library reports failures and doubts. It never prints and never exits. */
#ifndef STAYMODAL_ERROR_H
#define STAYMODAL_ERROR_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    SM_OK = 0,
    SM_EINVAL,  /**< An argument is wrong whatever the data. */
    SM_EDATA,   /**< The data is bad, or does not suit what was asked of it. */
    SM_EIO,     /**< A file or another program could not be used. */
    SM_ENOMEM,  /**< Memory ran out. */
    SM_ENUMERIC /**< A solver failed. */
} sm_status;

#define SM_MESSAGE_SIZE 1024

/** Owned by the caller and filled on failure. Every function accepts NULL in its place. */
typedef struct {
    sm_status status;
    char message[SM_MESSAGE_SIZE]; /**< What, where, and the way out. */
} sm_error;

/** Sentences for the user. Owned by the record or result that holds them, if any does. */
typedef struct {
    char **items;
    size_t count;
    bool incomplete; /**< Memory ran out while one was being added. */
} sm_warnings;

/** Frees the sentences that an sm_*_warnings() function returned, and leaves none. */
void sm_warnings_clear(sm_warnings *warnings);

#ifdef __cplusplus
}
#endif

#endif
