#include "report/gnuplot_script.h"

#include "core/text/number.h"
#include "core/text/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/*
 * gnuplot runs backquotes and expands @macros even between quotes, and no quoting of its own stops
 * that for every text. Octal escapes do: they are undone last. Harmless text stays readable.
 */
static bool write_string(FILE *stream, const char *text, bool is_format)
{
    char *safe = smi_printable(text ? text : "");
    if (!safe)
        return false;
    bool harmless = true;
    for (const char *at = safe; *at; at++)
        harmless = harmless && (smi_is_letter(*at) || smi_is_digit(*at) ||
                                (unsigned char)*at > 0x7f || strchr(" .,:()[]/+-=%", *at));
    fputc('"', stream);
    for (const char *at = safe; *at; at++) {
        if (harmless)
            fputc(*at, stream);
        else
            fprintf(stream, "\\%03o", (unsigned)(unsigned char)*at);
        if (is_format && *at == '%')
            fputc('%', stream);
        /* SVG would get "&#x" as a character reference; a word joiner, which has no width, parts
         * it. */
        if (strncmp(at, "&#x", 3) == 0)
            fputs("\\342\\201\\240", stream);
    }
    fputc('"', stream);
    free(safe);
    return true;
}

bool smi_script_text(FILE *stream, const char *text)
{
    const bool written = write_string(stream, text, false);
    fputs(" noenhanced", stream);
    return written;
}

bool smi_script_named_tics(FILE *stream, char axis, const double *places, const char *const *texts,
                           size_t count)
{
    bool written = true;
    fprintf(stream, "set %ctics noenhanced (", axis);
    for (size_t i = 0; i < count; i++) {
        char place[SMI_NUMBER_SIZE];
        smi_format_digits(places[i], 10, place);
        written = write_string(stream, texts[i], true) && written;
        fprintf(stream, " %s%s", place, i + 1 < count ? ", " : "");
    }
    fputs(")\n", stream);
    return written;
}

void smi_script_pair(FILE *stream, double a, const char *between, double b)
{
    char first[SMI_NUMBER_SIZE];
    char second[SMI_NUMBER_SIZE];
    smi_format_digits(a, 10, first);
    smi_format_digits(b, 10, second);
    fprintf(stream, "%s%s%s", first, between, second);
}

void smi_script_range(FILE *stream, char axis, const double range[2])
{
    fprintf(stream, "set %crange [", axis);
    if (range[0] < range[1])
        smi_script_pair(stream, range[0], ":", range[1]);
    else
        fputs("*:*", stream);
    fputs("]\n", stream);
}

void smi_script_tics(FILE *stream, char axis, const double range[2], double most)
{
    char step[SMI_NUMBER_SIZE] = "autofreq";
    if (range[0] < range[1]) {
        const double least = (range[1] - range[0]) / most;
        const double decade = pow(10.0, floor(log10(least)));
        const double ratio = least / decade;
        smi_format_digits(decade * (ratio <= 1   ? 1
                                    : ratio <= 2 ? 2
                                    : ratio <= 5 ? 5
                                                 : 10),
                          3, step);
    }
    fprintf(stream, "set %ctics %s\n", axis, step);
}

/* The three terminals measure type, lines and dots differently; these settings make them agree. */
void smi_script_terminal(smi_plot_format format, int width, int height, FILE *stream)
{
    if (format == SMI_PLOT_SVG)
        fprintf(stream,
                "set terminal svg size %d,%d fontscale 1.25 linewidth 1.6 dashlength 2 background "
                "'white' enhanced "
                "font 'Helvetica,16'\nsmall = ',14'\ndot = 1\n",
                width * 5 / 2, height * 5 / 2);
    else if (format == SMI_PLOT_PNG)
        fprintf(stream,
                "set terminal pngcairo size %d,%d fontscale 3 linewidth 2.6 dashlength 3 enhanced "
                "font 'Helvetica,8'\nsmall = ',7'\ndot = 2.8\n",
                width * 4, height * 4);
    else
        fprintf(stream,
                "set terminal pdfcairo size %d./72 in,%d./72 in fontscale 0.75 linewidth 1.3 "
                "enhanced font 'Helvetica,8'\nsmall = ',7'\ndot = 0.7\n",
                width, height);
}
