/* A tool of the build, which is not installed. */
#include "cli/describe/describe.h"

#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    sm_error error = {SM_EINVAL, "give \"completion\", or \"man\" and a folder"};
    if (argc == 2 && strcmp(argv[1], "completion") == 0) {
        describe_completion(stdout);
        return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    if (argc == 3 && strcmp(argv[1], "man") == 0 && describe_man_pages(argv[2], &error) == SM_OK)
        return EXIT_SUCCESS;
    fprintf(stderr, "describe: %s\n", error.message);
    return EXIT_FAILURE;
}
