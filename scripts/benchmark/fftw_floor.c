/* The CPU seconds that FFTW needs for COUNT real transforms of a LENGTH, all in the cache. */
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int main(int argc, char **argv)
{
    const int length = argc == 3 ? (int)strtol(argv[1], NULL, 10) : 0;
    const long count = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
    if (length < 2 || count < 1) {
        fputs("usage: fftw_floor LENGTH COUNT\n", stderr);
        return EXIT_FAILURE;
    }
    double *samples = fftw_alloc_real((size_t)length);
    fftw_complex *lines = fftw_alloc_complex((size_t)length / 2 + 1);
    /* The search for the best plan is not timed. */
    fftw_plan plan =
        samples && lines ? fftw_plan_dft_r2c_1d(length, samples, lines, FFTW_MEASURE) : NULL;
    if (plan) {
        for (int i = 0; i < length; i++)
            samples[i] = sin((double)i * (double)i);
        const clock_t start = clock();
        for (long i = 0; i < count; i++)
            fftw_execute(plan);
        printf("%.6f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
        fftw_destroy_plan(plan);
    }
    fftw_free(samples);
    fftw_free(lines);
    return plan ? EXIT_SUCCESS : EXIT_FAILURE;
}
