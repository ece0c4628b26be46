/* The figure of a study: lines against one thing that varies, or a map over two. */
#include "cli/studies/table.h"

#include "cli/studies/columns.h"
#include "study/groups.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_PANELS 12
#define COLOURS 6
#define MOST_LINES 12     /* the colours, whole and dashed */
#define MOST_MARKED 40    /* points in a line that each get a dot */
#define WIDEST_LINEAR 1e3 /* the largest value over the smallest */

enum {
    AS_LINES,
    AS_MAP,
    AS_SUITS
};

const char *const cli_study_figures[] = {[AS_LINES] = "lines", [AS_MAP] = "map", NULL};

/* How one column is drawn. */
typedef struct {
    smi_figure *figure;
    const smi_tidy_column *y;
    const json_t *rows;
    cli_axis x;
    cli_axis second; /* a line for each of its levels, or the map's height; may have no column */
    const char *panel_keys[CLI_MOST_CHOSEN];
    cli_columns panels; /* a panel for each combination of their levels */
    bool x_orders;      /* it is no result, so a line may follow it */
    bool map;
    smi_spread spread;
    double scale;
} drawing;

static bool is_key(const smi_tidy_column *column, const char *key)
{
    return strcmp(column->about.key, key) == 0;
}

/* The columns of a table of cases vary together, and the first says all. */
static bool tells_more(const json_t *rows, const cli_columns *factors, const smi_tidy_column *label)
{
    const char *keys[CLI_MOST_CHOSEN];
    size_t count = 0;
    for (size_t i = 0; i < factors->count; i++)
        if (factors->items[i]->role == SMI_OF_LABEL)
            keys[count++] = factors->items[i]->about.key;
    keys[count] = label->about.key;
    json_t *without = smi_group_rows(rows, keys, count);
    json_t *with = smi_group_rows(rows, keys, count + 1);
    const bool more = json_array_size(with) > json_array_size(without);
    json_decref(without);
    json_decref(with);
    return more;
}

/* What varies between the rows, the best for an axis first. Seeds only repeat a case. */
static cli_columns find_factors(const smi_tidy_table *table, const drawing *own,
                                const cli_columns *over)
{
    cli_columns factors = {0};
    const smi_tidy_column *row = own->y->role == SMI_OF_ROW ? cli_row_column(table) : NULL;
    const bool curves = row && json_is_real(smi_group_value(own->rows, row->about.key));
    const smi_tidy_column *start = cli_study_column(table, smi_text_of("start_s"));
    const bool windows = start && start->role == SMI_OF_LABEL;
    if (curves)
        factors.items[factors.count++] = row;
    else if (windows && !cli_is_among(over, start))
        factors.items[factors.count++] = start;
    for (size_t c = 0; c < table->column_count && factors.count + 2 < CLI_MOST_CHOSEN; c++) {
        const smi_tidy_column *column = &table->columns[c];
        if (column->role == SMI_OF_LABEL && !is_key(column, "seed") &&
            !cli_is_among(over, column) && !cli_is_among(&factors, column) &&
            tells_more(table->firsts, &factors, column))
            factors.items[factors.count++] = column;
    }
    /* The names of files are too long for an axis. */
    if (factors.count == 0 || (factors.count == 1 && is_key(factors.items[0], "file")))
        factors = (cli_columns){{&table->columns[0]}, 1};
    if (row && !curves) {
        memmove(&factors.items[2], &factors.items[1], (factors.count++ - 1) * sizeof(void *));
        factors.items[1] = row;
    }
    return factors;
}

static void put_first(cli_columns *factors, const smi_tidy_column *x)
{
    for (size_t i = 1; i < factors->count; i++)
        if (factors->items[i] == x)
            factors->items[i] = factors->items[0];
    factors->items[0] = x;
}

static size_t count_levels(const drawing *own, const smi_tidy_column *column)
{
    const cli_axis axis = cli_axis_of(column, own->rows, false);
    const size_t count = json_array_size(axis.levels);
    json_decref(axis.levels);
    return count;
}

static void lay_out(const cli_job *job, const smi_tidy_table *table, cli_columns factors,
                    drawing *own)
{
    /* A map lies over two labels, with a panel for each mode. */
    const size_t partner = factors.count > 2 && factors.items[1] == cli_row_column(table) ? 2 : 1;
    const size_t wanted = cli_count(job->arguments, "figure", AS_SUITS);
    const size_t across = count_levels(own, factors.items[0]);
    const size_t up = factors.count > partner ? count_levels(own, factors.items[partner]) : 0;
    own->map = across > 1 && up > 1 && across * up <= 4 * json_array_size(own->rows) &&
               (wanted == AS_MAP || (wanted == AS_SUITS && up > COLOURS && across > 2 &&
                                     factors.items[0]->role == SMI_OF_LABEL &&
                                     factors.items[partner]->role == SMI_OF_LABEL));
    if (wanted == AS_MAP && !own->map)
        smi_document_warn(&job->result->document,
                          "a map needs a grid of two things that vary; lines are drawn instead");
    const size_t second = own->map ? partner : 1;
    own->x_orders =
        factors.items[0]->role == SMI_OF_LABEL || factors.items[0] == cli_row_column(table);
    own->x = cli_axis_of(factors.items[0], own->rows, own->map);
    if (factors.count > second)
        own->second = cli_axis_of(factors.items[second], own->rows, own->map);
    for (size_t i = 1; i < factors.count; i++)
        if (i != second) {
            own->panel_keys[own->panels.count] = factors.items[i]->about.key;
            own->panels.items[own->panels.count++] = factors.items[i];
        }
}

static void span(const cli_axis *axis, double margin_steps, double out[2])
{
    const size_t last = smi_max(json_array_size(axis->levels), 1) - 1;
    const double low = cli_axis_place(axis, 0);
    const double high = cli_axis_place(axis, last);
    const double margin = last == 0            ? fmax(0.1 * fabs(low), 1.0)
                          : margin_steps > 0.0 ? margin_steps * (high - low) / (double)last
                                               : 0.03 * (high - low);
    out[0] = low - margin;
    out[1] = high + margin;
}

static sm_status draw_map(const drawing *own, const json_t *rows, const char *title,
                          sm_error *error)
{
    const size_t columns = json_array_size(own->x.levels);
    const size_t count = columns * json_array_size(own->second.levels);
    const char *const keys[] = {own->x.column->about.key, own->second.column->about.key};
    json_t *cells = smi_group_rows(rows, keys, 2);
    double *values = cells ? smi_alloc(3 * count, sizeof *values) : NULL;
    for (size_t i = 0; values && i < count; i++) {
        values[i] = own->spread.min * own->scale;
        values[count + i] = cli_axis_place(&own->x, i % columns);
        values[2 * count + i] = cli_axis_place(&own->second, i / columns);
    }
    size_t filled = 0;
    for (size_t g = 0; values && g < json_array_size(cells); g++) {
        const json_t *cell = json_array_get(cells, g);
        const size_t across = cli_axis_level(&own->x, json_array_get(cell, 0));
        const size_t i = cli_axis_level(&own->second, json_array_get(cell, 0)) * columns + across;
        const double value = smi_field_spread(cell, own->y->about.key).median * own->scale;
        if (across < columns && i < count && isfinite(value)) {
            values[i] = value;
            filled++;
            values[2 * count + i] = NAN; /* what is left marks the cells without a result */
        }
    }
    json_decref(cells);
    SMI_NEED(values, error);
    char heading[SM_MESSAGE_SIZE];
    snprintf(heading, sizeof heading, "%s%s%s", title, *title && filled < count ? "; " : "",
             filled < count ? "circles: no result" : "");
    smi_panel panel = {heading, own->x.column->about.heading,
                       .y_label = own->second.column->about.heading};
    span(&own->x, 0.5, panel.x_range);
    span(&own->second, 0.5, panel.y_range);
    smi_figure_panel(own->figure, &panel);
    cli_axis_tics(&own->x, 'x', own->figure);
    cli_axis_tics(&own->second, 'y', own->figure);
    const double first[] = {cli_axis_place(&own->x, 0), cli_axis_place(&own->second, 0)};
    const double low = own->spread.min * own->scale;
    const double high = own->spread.max * own->scale;
    smi_figure_map(own->figure, &(smi_map){own->y->about.heading,
                                           values,
                                           columns,
                                           count / columns,
                                           {first[0], first[1]},
                                           {cli_axis_place(&own->x, 1) - first[0],
                                            cli_axis_place(&own->second, 1) - first[1]},
                                           {low, fmax(high, low + 1e-6 * fmax(fabs(low), 1e-30))}});
    smi_figure_curve(own->figure, &(smi_curve){NULL, SMI_CIRCLES, SMI_RED, count,
                                               values + 2 * count, .x = values + count});
    free(values);
    return SM_OK;
}

/* Through the median at each level. Where there are several values, each is a dot. */
static sm_status draw_line(const drawing *own, const json_t *rows, size_t line, const char *label,
                           sm_error *error)
{
    const size_t levels = json_array_size(own->x.levels);
    const size_t count = json_array_size(rows);
    json_t *groups = smi_group_rows(rows, &own->x.column->about.key, 1);
    double *x = groups ? smi_alloc(2 * (levels + count), sizeof *x) : NULL;
    if (!x) {
        json_decref(groups);
        return SMI_NO_MEMORY(error);
    }
    double *y = x + levels + count;
    for (size_t i = 0; i < levels + count; i++) {
        const json_t *row = i < levels ? NULL : json_array_get(rows, i - levels);
        const size_t level = row ? cli_axis_level(&own->x, row) : i;
        const json_t *value = json_object_get(row, own->y->about.key);
        x[i] = level < levels ? cli_axis_place(&own->x, level) : NAN;
        y[i] = smi_number_of(value);
    }
    for (size_t g = 0; g < json_array_size(groups); g++) {
        const json_t *group = json_array_get(groups, g);
        const size_t level = cli_axis_level(&own->x, json_array_get(group, 0));
        if (level < levels)
            y[level] = smi_field_spread(group, own->y->about.key).median;
    }
    const bool joined = own->x.numeric && own->x_orders && levels > 1;
    const int colour = (int)(line % COLOURS);
    if (!joined || count <= MOST_MARKED || count > json_array_size(groups))
        smi_figure_curve(own->figure, &(smi_curve){joined ? NULL : label,
                                                   line < COLOURS ? SMI_DOTS : SMI_CIRCLES, colour,
                                                   count, y + levels, own->scale, .x = x + levels});
    if (joined)
        smi_figure_curve(own->figure,
                         &(smi_curve){label, line < COLOURS ? SMI_LINE : SMI_DASHED_LINE, colour,
                                      levels, y, own->scale, .x = x});
    free(x);
    json_decref(groups);
    return SM_OK;
}

/* The key lies along the top, so the values leave room for its rows. */
static void start_lines(const drawing *own, const char *title)
{
    const size_t lines = smi_min(json_array_size(own->second.levels), MOST_LINES);
    smi_panel panel = {title, own->x.column->about.heading, own->y->about.heading,
                       own->spread.min > 0.0 && own->spread.max > WIDEST_LINEAR * own->spread.min,
                       .whole_x = json_is_integer(json_array_get(own->x.levels, 0))};
    span(&own->x, own->x.kind == CLI_AXIS_COUNTED ? 0.5 : 0.0, panel.x_range);
    const double low =
        panel.logarithmic ? log(own->spread.min * own->scale) : own->spread.min * own->scale;
    const double high =
        panel.logarithmic ? log(own->spread.max * own->scale) : own->spread.max * own->scale;
    const double height = fmax(high - low, fmax(1e-4 * fabs(high), 1e-30));
    panel.y_range[0] = low - 0.05 * height;
    panel.y_range[1] = high + (0.05 + 0.2 * ceil((double)lines / 3.0)) * height;
    for (size_t i = 0; panel.logarithmic && i < 2; i++)
        panel.y_range[i] = exp(panel.y_range[i]);
    smi_figure_panel(own->figure, &panel);
    cli_axis_tics(&own->x, 'x', own->figure);
}

static sm_status draw_lines(const drawing *own, const json_t *rows, const char *title,
                            sm_error *error)
{
    start_lines(own, title);
    if (!own->second.column)
        return draw_line(own, rows, 0, NULL, error);
    const size_t levels = json_array_size(own->second.levels);
    const size_t stride = (levels + MOST_LINES - 1) / MOST_LINES;
    json_t *groups = smi_group_rows(rows, &own->second.column->about.key, 1);
    sm_status status = groups ? SM_OK : SMI_NO_MEMORY(error);
    for (size_t level = 0; level < levels; level += stride)
        for (size_t g = 0; status == SM_OK && g < json_array_size(groups); g++) {
            const json_t *group = json_array_get(groups, g);
            char label[CLI_LEVEL_SIZE];
            if (cli_axis_level(&own->second, json_array_get(group, 0)) == level)
                status = draw_line(own, group, level / stride,
                                   cli_level_text(json_array_get(own->second.levels, level), label),
                                   error);
        }
    json_decref(groups);
    return status;
}

static void write_title(const drawing *own, const json_t *rows, char *out, size_t size)
{
    *out = '\0';
    for (size_t i = 0; i < own->panels.count; i++) {
        char level[CLI_LEVEL_SIZE];
        smi_list_add(out, size, ", ", "%s %s", own->panels.items[i]->about.heading,
                     cli_level_text(smi_group_value(rows, own->panel_keys[i]), level));
    }
    if (own->second.column && !own->map)
        smi_list_add(out, size, "; ", "by %s", own->second.column->about.heading);
}

static sm_status draw_panels(const cli_job *job, const drawing *own, size_t room, sm_error *error)
{
    json_t *panels = smi_group_rows(own->rows, own->panel_keys, own->panels.count);
    const bool whole = panels && own->x.levels && (!own->second.column || own->second.levels);
    sm_status status = whole ? SM_OK : SMI_NO_MEMORY(error);
    if (json_array_size(panels) > room ||
        (!own->map && json_array_size(own->second.levels) > MOST_LINES))
        smi_document_warn(
            &job->result->document,
            "the figure has room for %d panels of %d lines, and leaves some cases out", MOST_PANELS,
            MOST_LINES);
    for (size_t p = 0; status == SM_OK && p < smi_min(json_array_size(panels), room); p++) {
        const json_t *rows = json_array_get(panels, p);
        char title[SM_MESSAGE_SIZE];
        write_title(own, rows, title, sizeof title);
        status = (own->map ? draw_map : draw_lines)(own, rows, title, error);
    }
    json_decref(panels);
    return status;
}

static sm_status draw_column(const cli_job *job, const smi_tidy_table *table,
                             const smi_tidy_column *y, const cli_columns *over, size_t room,
                             sm_error *error)
{
    /* A failed case has no mode or frequency to be drawn at. */
    const json_t *from = y->role == SMI_OF_ROW ? table->rows : table->firsts;
    const smi_tidy_column *row = y->role == SMI_OF_ROW ? cli_row_column(table) : NULL;
    json_t *rows = json_array();
    for (size_t r = 0; r < json_array_size(from); r++)
        if (!row || !json_is_null(json_object_get(json_array_get(from, r), row->about.key)))
            smi_document_append(&job->result->document, rows, json_incref(json_array_get(from, r)));
    drawing own = {job->result->figure, y, rows, .scale = cli_column_scale(y),
                   .spread = smi_field_spread(rows, y->about.key)};
    cli_columns factors = find_factors(table, &own, over);
    const cli_columns x = cli_named_columns(job, table, "x");
    if (x.count > 0)
        put_first(&factors, x.items[0]);
    lay_out(job, table, factors, &own);
    const sm_status status = draw_panels(job, &own, room, error);
    json_decref(own.x.levels);
    json_decref(own.second.levels);
    json_decref(rows);
    return status;
}

sm_status cli_draw_study(const cli_job *job, const smi_tidy_table *table, const cli_columns *chosen,
                         const cli_columns *over, sm_error *error)
{
    cli_columns wanted = cli_named_columns(job, table, "y");
    wanted = wanted.count > 0 ? wanted : *chosen;
    if (wanted.count == 0 && cli_main_column(table))
        wanted = (cli_columns){{cli_main_column(table)}, 1};
    cli_columns drawn = {0};
    for (size_t i = 0; i < wanted.count && drawn.count < MOST_PANELS; i++)
        if (smi_field_has_numbers(table->rows, wanted.items[i]->about.key))
            drawn.items[drawn.count++] = wanted.items[i];
    if (drawn.count == 0) {
        smi_document_warn(&job->result->document, "there are no numbers to draw");
        smi_figure_panel(job->result->figure, &(smi_panel){.title = "Nothing to draw"});
    }
    for (size_t i = 0; i < drawn.count; i++)
        SMI_TRY(draw_column(job, table, drawn.items[i], over, MOST_PANELS / drawn.count, error));
    return SM_OK;
}
