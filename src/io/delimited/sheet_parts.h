/* The inside of a sheet: sheet_read.c fills it, and sheet.c answers from it. */
#ifndef SMI_SHEET_PARTS_H
#define SMI_SHEET_PARTS_H

#include "io/delimited/sheet.h"

#define SMI_SHEET_COLUMNS 1000

typedef struct {
    const char *name;
    const char *unit; /* empty if there is none */
} smi_sheet_column;

struct smi_sheet {
    char *name;
    char *text; /* the file in UTF-8, cut in place into the headings and cells */
    char separator;
    bool has_points; /* some cell has a point that can only be a decimal mark */
    bool has_commas;
    bool has_unit_row;
    bool is_unicode;
    size_t rows;
    size_t columns;
    smi_sheet_column headings[SMI_SHEET_COLUMNS];
    const char **cells; /* row by row */
    size_t cell_capacity;
    size_t *lines;
    size_t line_capacity;
};

#endif
