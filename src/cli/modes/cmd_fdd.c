/* staymodal fdd */
#include "cli/figures.h"
#include "cli/modes/modal.h"

#include <staymodal/fdd.h>

#define MOST_CURVES 3

enum {
    FIGURE_SPECTRUM,
    FIGURE_CORRELATION,
    FIGURE_SHAPES
};
static const char *const figure_names[] = {"spectrum", "correlation", "shapes", NULL};

static const cli_option options[] = {
    CLI_AS_PUBLISHED_OPTION,
    {"singular-values", NULL, "also give them; they become the CSV's rows", .kind = CLI_FLAG},
    CLI_CURVES_OPTION,
    {"figure", NULL, "what --plot shows (spectrum)", CLI_CHOICE, .choices = figure_names},
    {0},
};

static const cli_group group = {"The method", options};

static void report_singular_values(cli_result *result, const sm_singular_values *singular)
{
    smi_document *document = &result->document;
    smi_document_table(document, "");
    smi_document_series(document, document->root,
                        (smi_column){"frequency_hz", "frequency [Hz]", 9, SMI_SHOW_PLAIN},
                        smi_json_steps(0.0, singular->step_hz, singular->lines));
    json_t *all = cli_field(result, "singular_values", json_array());
    for (size_t rank = 0; rank < singular->count; rank++) {
        char key[32];
        snprintf(key, sizeof key, "s%zu", rank + 1);
        json_t *values =
            smi_json_numbers(singular->values + rank * singular->lines, singular->lines, 1);
        smi_document_column(document, (smi_column){key, key, 5, SMI_SHOW_PLAIN},
                            json_incref(smi_document_append(document, all, values)));
    }
}

/* Sets the matrix `mac`, and for each mode the other that is most like it. */
static void report_mac(cli_result *result, const sm_modes *modes, json_t *rows)
{
    smi_document *document = &result->document;
    json_t *matrix = cli_field(result, "mac", json_array());
    for (size_t i = 0; i < modes->count; i++) {
        json_t *line = smi_document_append(document, matrix, json_array());
        double largest = -1.0;
        size_t likest = 0;
        for (size_t j = 0; j < modes->count; j++) {
            const double mac =
                sm_shape_mac(modes->items[i].shape, modes->items[j].shape, modes->channels);
            smi_document_append(document, line, smi_json_number(mac));
            if (j != i && mac > largest) {
                largest = mac;
                likest = j + 1;
            }
        }
        json_t *row = json_array_get(rows, i);
        smi_document_set(document, row, "largest_mac", likest ? json_real(largest) : json_null());
        smi_document_set(document, row, "largest_mac_mode", smi_json_ordinal(likest));
    }
}

static void report(const cli_job *job, const sm_modes *modes)
{
    smi_column likeness[] = {{"complexity", "complexity", 3, SMI_SHOW_CSV_ONLY},
                             {"largest_mac", "largest MAC", 3, SMI_SHOW_CSV_ONLY},
                             {"largest_mac_mode", "with mode", 1, SMI_SHOW_CSV_ONLY}};
    smi_document *document = &job->result->document;
    cli_field(job->result, "averages", smi_json_count(modes->singular.averages));
    json_t *rows = cli_report_modes(job, modes);
    report_mac(job->result, modes, rows);
    if (cli_find(job->arguments, "singular-values"))
        report_singular_values(job->result, &modes->singular);
    cli_tabulate_modes(job, rows, likeness, SMI_COUNT(likeness));
    cli_tabulate_shapes(document, rows);
    if (modes->channels == 1)
        return;
    for (size_t i = 0; i < SMI_COUNT(likeness); i++)
        likeness[i].show = SMI_SHOW_FIXED;
    smi_document_columns(document, likeness, SMI_COUNT(likeness), rows);
}

static sm_status draw_singular_values(const cli_job *job, const sm_modes *modes, sm_error *error)
{
    static const char *const ranks[MOST_CURVES] = {"First", "Second", "Third"};
    const sm_singular_values *singular = &modes->singular;
    char label[CLI_LABEL_SIZE];
    cli_density_label(job->record, SM_OTHER_QUANTITY, "Singular value", label);
    const char *const only = sm_record_channel(job->record, 0).name;
    const cli_spectrum spectrum = {label,
                                   singular->values,
                                   modes->channels > 1 ? ranks : &only,
                                   smi_min(singular->count, MOST_CURVES),
                                   singular->lines,
                                   singular->step_hz,
                                   job->search.range};
    return cli_draw_modes_on(&spectrum, modes, job->result->figure, error);
}

static sm_status draw_shapes(const cli_job *job, const sm_modes *modes, sm_error *error)
{
    const size_t count = cli_items_drawn(modes->count, 1, "modes", job->result);
    for (size_t i = 0; i < count; i++) {
        const sm_mode *mode = &modes->items[i];
        char title[CLI_LABEL_SIZE];
        char complexity[CLI_LABEL_SIZE / 2];
        snprintf(complexity, sizeof complexity, ", complexity %.2f", mode->complexity);
        cli_mode_title(mode, complexity, title);
        SMI_TRY(cli_draw_shape(mode, modes->channels, title, job->result->figure, error));
    }
    return SM_OK;
}

static sm_status draw(const cli_job *job, const sm_modes *modes, sm_error *error)
{
    switch (cli_count(job->arguments, "figure", FIGURE_SPECTRUM)) {
    case FIGURE_CORRELATION:
        cli_draw_ringdowns(job->record, modes, true, job->result);
        return SM_OK;
    case FIGURE_SHAPES:
        return draw_shapes(job, modes, error);
    default:
        return draw_singular_values(job, modes, error);
    }
}

static sm_status run(const cli_job *job, sm_error *error)
{
    const cli_arguments *arguments = job->arguments;
    sm_fdd_options fdd = job->search.as_published ? sm_fdd_published_defaults() : sm_fdd_defaults();
    fdd.overlap = cli_number(arguments, "overlap", fdd.overlap);
    fdd.window = (sm_window)cli_count(arguments, "window", fdd.window);
    fdd.symmetric = fdd.symmetric || cli_find(arguments, "symmetric");
    SMI_TRY(cli_exclude(arguments, "singular-values", "curves", error));
    SMI_TRY(cli_segment(arguments, job->record, &fdd.segment, error));

    sm_modes *modes = NULL;
    SMI_TRY(sm_efdd(job->record, &job->search, &fdd, &modes, error));
    cli_note_segments(job, modes->singular.segment, fdd.overlap, fdd.window, fdd.symmetric);
    report(job, modes);
    const sm_status status = job->result->figure ? draw(job, modes, error) : SM_OK;
    sm_modes_free(modes);
    return status;
}

const cli_command cli_fdd = {
    .name = "fdd",
    .example = "record.npy --fs 256 --channels 4,5 --plot modes.svg",
    .groups = {&cli_search_group, &group, &cli_segment_group, &cli_record_group, &cli_output_group},
    .run = run,
};
