/*
 * The modes of a file by the public interface alone, for test_same_answers.py.
 *
 *   print_modes METHOD FILE RATE
 */
#include <staymodal/staymodal.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_warnings(const sm_warnings *warnings)
{
    for (size_t i = 0; i < warnings->count; i++)
        printf("warning %s\n", warnings->items[i]);
}

static void print_modes(const sm_modes *modes)
{
    print_warnings(&modes->warnings);
    for (const sm_mode *mode = modes->items; mode < modes->items + modes->count; mode++) {
        printf("mode %a %a %a %a", mode->frequency_hz, mode->damping_ratio,
               mode->damping_interval[0], mode->damping_interval[1]);
        for (unsigned flag = 1; sm_flag_name(flag); flag *= 2)
            if (mode->flags & flag)
                printf(" %s", sm_flag_name(flag));
        putchar('\n');
    }
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    const sm_method *method = sm_method_at(0);
    for (size_t i = 1; method && strcmp(method->name, argv[1]) != 0; i++)
        method = sm_method_at(i);
    sm_read_options options = sm_read_defaults();
    options.sample_rate_hz = strtod(argv[3], NULL);
    sm_error error;
    sm_record *record = NULL;
    sm_analysis *analysis = NULL;
    sm_modes *modes = NULL;
    sm_status status = sm_read_record(argv[2], &options, &record, &error);
    if (status == SM_OK && method)
        status = sm_record_clean(record, &error);
    if (status == SM_OK)
        status = method ? method->estimate(record, NULL, &modes, &error)
                        : sm_analyze(record, NULL, NULL, &analysis, &error);
    if (status == SM_OK) {
        print_warnings(sm_record_describe(record).warnings);
        print_modes(method ? modes : analysis->modes);
    } else {
        fprintf(stderr, "staymodal: %s\n", error.message);
    }
    sm_modes_free(modes);
    sm_analysis_free(analysis);
    sm_record_free(record);
    return status != SM_OK;
}
