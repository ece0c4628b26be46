/* What people call our commands and options. These words only lead to a suggestion. */
#ifndef CLI_SYNONYMS_H
#define CLI_SYNONYMS_H

#include "core/text/text.h"

/** The command that does what the word says, or NULL. */
const char *cli_command_meant(const char *word);

/** In turn from *next = 0, the options that have this other name, perhaps with a value; or NULL. */
const char *cli_option_meant(smi_text name, size_t *next);

#endif
