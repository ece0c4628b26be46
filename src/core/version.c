/* The library's version. */
#include "config.h"

#include <staymodal/staymodal.h>

const char *sm_version(void)
{
    return PACKAGE_VERSION;
}
