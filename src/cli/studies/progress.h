/* A bar with the time left, on standard error if that is a terminal. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    bool shown;
    double total;
    double done;
    double free; /**< Of what is done, what took no time. */
    size_t failed;
    double start_s;
    double drawn_s;
} cli_progress;

cli_progress cli_progress_start(double total);

/** From any thread. */
void cli_progress_add(cli_progress *progress, double amount, bool free, bool failed);

/** Wipes the bar. */
void cli_progress_end(const cli_progress *progress);

#endif
