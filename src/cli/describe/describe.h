/* Writing the man pages and the shell's completion from the tables of commands and options. */
#ifndef DESCRIBE_H
#define DESCRIBE_H

#include "cli/command.h"

/** One page for each command, and staymodal.1 last. */
sm_status describe_man_pages(const char *folder, sm_error *error);

/** The bash functions that packaging/completion.bash calls. */
void describe_completion(FILE *stream);

#endif
