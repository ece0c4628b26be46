/* What people call our commands and options. These words lead to a suggestion, and are not taken.
 */
#ifndef CLI_SYNONYMS_H
#define CLI_SYNONYMS_H

#include "cli/options.h"

/** The command that does what the word says, or NULL. */
const char *cli_command_meant(const char *word);

/** The groups' option for which this is another name, perhaps with a value after it; or NULL. */
const char *cli_option_meant(const cli_group *const *groups, smi_text name);

#endif
