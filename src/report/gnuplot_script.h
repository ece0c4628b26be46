/* The words of gnuplot's language that figures are written in. */
#ifndef SMI_GNUPLOT_SCRIPT_H
#define SMI_GNUPLOT_SCRIPT_H

#include "report/figure.h"

/** A string that shows letter for letter; NULL is empty. False if memory runs out. */
bool smi_script_text(FILE *stream, const char *text);

/** Two numbers, whatever the locale. */
void smi_script_pair(FILE *stream, double a, const char *between, double b);

/** Two equal values leave the range to gnuplot. */
void smi_script_range(FILE *stream, char axis, const double range[2]);

/** A step of 1, 2 or 5 times a power of ten that gives at most `most` intervals. */
void smi_script_tics(FILE *stream, char axis, const double range[2], double most);

/** Texts at places of an axis. False if memory runs out. */
bool smi_script_named_tics(FILE *stream, char axis, const double *places, const char *const *texts,
                           size_t count);

/** Sizes are in points. It defines the font `small` and the scale `dot`. */
void smi_script_terminal(smi_plot_format format, int width, int height, FILE *stream);

#endif
