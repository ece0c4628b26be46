/* A bar with the time left, on standard error if that is a terminal. */
#include "cli/studies/task.h"

#include "core/base.h"

#include <math.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define BAR "########################"
#define LINE_WIDTH 64
#define REDRAW_S 0.1

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void draw(cli_progress *progress)
{
    progress->drawn_s = now_s();
    const double share = fmin(progress->done / progress->total, 1.0);
    char left[32] = "";
    char failed[32] = "";
    if (progress->done > progress->free) {
        const size_t seconds =
            smi_index(ceil((progress->drawn_s - progress->start_s) *
                           (progress->total - progress->done) / (progress->done - progress->free)),
                      9999 * (size_t)3600);
        snprintf(left, sizeof left, "  %zu:%02zu:%02zu left", seconds / 3600, seconds / 60 % 60,
                 seconds % 60);
    }
    if (progress->failed > 0)
        snprintf(failed, sizeof failed, "  %zu failed", progress->failed);
    char line[2 * LINE_WIDTH];
    snprintf(line, sizeof line, "[%-*.*s] %3.0f %%%s%s", (int)sizeof BAR - 1,
             (int)(share * (sizeof BAR - 1)), BAR, floor(100.0 * share), left, failed);
    fprintf(stderr, "\r%-*.*s", LINE_WIDTH, LINE_WIDTH, line);
}

cli_progress cli_progress_start(double total)
{
    cli_progress progress = {total > 0.0 && isatty(STDERR_FILENO), total, .start_s = now_s()};
    if (progress.shown)
        draw(&progress);
    return progress;
}

void cli_progress_add(cli_progress *progress, double amount, bool free, bool failed)
{
    if (!progress->shown)
        return;
#pragma omp critical(cli_progress)
    {
        const bool first = !free && progress->done == progress->free;
        progress->done += amount;
        progress->free += free ? amount : 0.0;
        progress->failed += failed;
        if (first || now_s() - progress->drawn_s >= REDRAW_S)
            draw(progress);
    }
}

void cli_progress_end(const cli_progress *progress)
{
    if (progress->shown)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
}
