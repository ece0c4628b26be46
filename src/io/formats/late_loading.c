/* A library for which configure found no name that dlopen() knows is linked in the usual way. */
#include "io/formats/late_loading.h"

#define ADDRESS(function) function,

#if defined MATIO_SONAME || defined SNDFILE_SONAME

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

#define NAME(function) #function,

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* `calls` is a struct with a pointer for each of the NULL-terminated names. */
static sm_status load(const char *soname, const char *const *names, void *calls, bool *loaded,
                      sm_error *error)
{
    sm_status status = SM_OK;
    pthread_mutex_lock(&lock);
    if (!*loaded) {
        void *library = dlopen(soname, RTLD_NOW | RTLD_LOCAL);
        *loaded = library != NULL;
        for (size_t i = 0; *loaded && names[i]; i++) {
            const void *function = dlsym(library, names[i]);
            memcpy((char *)calls + i * sizeof function, (const void *)&function, sizeof function);
            *loaded = function != NULL;
        }
        if (!*loaded)
            status = SMI_FAIL(error, SM_EIO,
                              "this format needs the library %s, which cannot be loaded (%s); "
                              "install it, or use CSV",
                              soname, dlerror());
    }
    pthread_mutex_unlock(&lock);
    return status;
}

#endif

#ifdef MATIO_SONAME
struct smi_matio_calls smi_matio;

sm_status smi_load_matio(sm_error *error)
{
    static const char *const names[] = {SMI_MATIO_CALLS(NAME) NULL};
    static bool loaded;
    return load(MATIO_SONAME, names, &smi_matio, &loaded, error);
}
#elif defined HAVE_MATIO
struct smi_matio_calls smi_matio = {SMI_MATIO_CALLS(ADDRESS)};

sm_status smi_load_matio(sm_error *error)
{
    (void)error;
    return SM_OK;
}
#else
sm_status smi_load_matio(sm_error *error)
{
    return SMI_FAIL(error, SM_EIO,
                    "this build lacks matio and cannot write MAT files; install libmatio-dev and "
                    "build again, or write CSV or JSON");
}
#endif

#ifdef SNDFILE_SONAME
struct smi_sndfile_calls smi_sndfile;

sm_status smi_load_sndfile(sm_error *error)
{
    static const char *const names[] = {SMI_SNDFILE_CALLS(NAME) NULL};
    static bool loaded;
    return load(SNDFILE_SONAME, names, &smi_sndfile, &loaded, error);
}
#elif defined HAVE_SNDFILE
struct smi_sndfile_calls smi_sndfile = {SMI_SNDFILE_CALLS(ADDRESS)};

sm_status smi_load_sndfile(sm_error *error)
{
    (void)error;
    return SM_OK;
}
#endif
