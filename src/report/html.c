#include "report/html.h"

#include "core/text/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

struct smi_html {
    FILE *stream;
    char *bytes;
    size_t size;
    size_t figures;
    sm_error failure;
};

/* The policy is a second guard: even text that became markup could neither run nor fetch. */
static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\"/>\n";

static const char style[] =
    "<style>\n"
    "body { font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #1b1f23; "
    "background: #fff; max-width: 66rem; margin: 0 auto; padding: 1.5rem 1rem 3rem; }\n"
    "h1, h3, p, li, dd { overflow-wrap: anywhere; }\n"
    "h1 { font-size: 1.6rem; line-height: 1.25; margin: 0; }\n"
    "h2 { font-size: 1.25rem; margin: 2.2rem 0 .6rem; border-bottom: 2px solid #0072b2; }\n"
    "h3 { font-size: 1rem; margin: 1.2rem 0 .3rem; }\n"
    "p, ul { margin: .4rem 0; }\n"
    "ul { padding-left: 1.2rem; }\n"
    "section { border-top: 1px solid #d0d7de; margin-top: 1.2rem; }\n"
    ".quiet { color: #57606a; }\n"
    ".synthetic { background: #fff3cd; border-left: 4px solid #e69f00; padding: .4rem .7rem; "
    "font-weight: 600; }\n"
    ".warnings { background: #fdf3ec; border-left: 4px solid #d55e00; "
    "padding: .4rem .7rem .4rem 1.7rem; }\n"
    ".scroll, .wide { overflow-x: auto; }\n"
    "table { border-collapse: collapse; margin: .4rem 0; font-variant-numeric: tabular-nums; }\n"
    "th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid #e4e8ec; "
    "vertical-align: top; }\n"
    "th { border-bottom-color: #57606a; vertical-align: bottom; }\n"
    "td { white-space: nowrap; }\n"
    ".words { text-align: left; }\n"
    ".prose { text-align: left; white-space: normal; min-width: 13rem; }\n"
    ".chosen { font-weight: 600; background: #eaf4fa; }\n"
    "dl { display: grid; grid-template-columns: fit-content(55%) minmax(0, 1fr); gap: .1rem 1rem; "
    "margin: .4rem 0; }\n"
    "dt { color: #57606a; }\n"
    "dd { margin: 0; }\n"
    "pre { background: #f4f6f8; padding: .6rem .7rem; white-space: pre-wrap; "
    "overflow-wrap: anywhere; font-size: .85rem; }\n"
    "figure { margin: .5rem 0; break-inside: avoid; }\n"
    "svg { display: block; width: 100%; height: auto; }\n"
    ".wide svg { min-width: 36rem; max-width: 52rem; }\n"
    ".grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(18rem, 1fr)); "
    "gap: 0 .8rem; }\n"
    "@media (max-width: 30rem) { th, td { padding: .2rem .35rem; font-size: .85rem; } }\n"
    "@media print { h2, h3 { break-after: avoid; } body { font-size: 10pt; } }\n"
    "</style>\n</head>\n<body>\n";

static void write_text(smi_html *page, const char *text)
{
    char *safe = smi_printable(text ? text : "");
    if (!safe)
        smi_set_error(&page->failure, SM_ENOMEM, "out of memory");
    for (const char *at = safe; at && *at; at++)
        if (strchr("&<>\"'", *at))
            fprintf(page->stream, "&#%d;", *at);
        else
            fputc(*at, page->stream);
    free(safe);
}

smi_html *smi_html_new(const char *title)
{
    smi_html *page = smi_alloc(1, sizeof *page);
    if (page)
        page->stream = open_memstream(&page->bytes, &page->size);
    if (!page || !page->stream) {
        free(page);
        return NULL;
    }
    fputs(head, page->stream);
    smi_html_text(page, "title", NULL, title);
    fputs(style, page->stream);
    return page;
}

void smi_html_open(smi_html *page, const char *tag, const char *kind)
{
    if (kind)
        fprintf(page->stream, "<%s class=\"%s\">", tag, kind);
    else
        fprintf(page->stream, "<%s>", tag);
}

void smi_html_close(smi_html *page, const char *tag)
{
    fprintf(page->stream, "</%s>\n", tag);
}

void smi_html_text(smi_html *page, const char *tag, const char *kind, const char *text)
{
    smi_html_open(page, tag, kind);
    write_text(page, text);
    smi_html_close(page, tag);
}

void smi_html_format(smi_html *page, const char *tag, const char *kind, const char *format, ...)
{
    char text[SM_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    smi_html_text(page, tag, kind, text);
}

static bool starts(const char *text, const char *word)
{
    return strncmp(text, word, strlen(word)) == 0;
}

/* Copies a tag, with the figure's number before each name that it defines or refers to. */
static const char *copy_tag(const smi_html *page, const char *at)
{
    static const char *const names[] = {" id='", " id=\"", "href='#", "href=\"#", "url(#"};
    while (*at && *at != '>') {
        size_t i = 0;
        while (i < SMI_COUNT(names) && !starts(at, names[i]))
            i++;
        if (i < SMI_COUNT(names))
            fprintf(page->stream, "%sf%zu-", names[i], page->figures);
        else
            fputc(*at, page->stream);
        at += i < SMI_COUNT(names) ? strlen(names[i]) : 1;
    }
    return at;
}

/*
 * All of gnuplot's figures use the same names, which one page cannot hold twice; and their titles
 * would show as tooltips. It escapes "<" in text, so each one that is left starts a tag.
 */
static void copy_svg(const smi_html *page, const char *svg)
{
    for (const char *at = strstr(svg, "<svg"); at && *at;) {
        const char *end = starts(at, "<title>")  ? strstr(at, "</title>")
                          : starts(at, "<desc>") ? strstr(at, "</desc>")
                                                 : NULL;
        if (end)
            at = strchr(end, '>') + 1;
        else if (*at == '<')
            at = copy_tag(page, at);
        else
            fputc(*at++, page->stream);
    }
}

static sm_status draw(smi_html *page, smi_figure *figure, sm_error *error)
{
    char *svg = NULL;
    size_t size = 0;
    FILE *stream = figure ? open_memstream(&svg, &size) : NULL;
    SMI_NEED(stream, error);
    sm_status status = smi_plot(figure, ".svg", stream, error);
    const bool whole = !ferror(stream);
    if ((fclose(stream) != 0 || !whole) && status == SM_OK)
        status = SMI_NO_MEMORY(error);
    page->figures++;
    if (status == SM_OK)
        copy_svg(page, svg);
    free(svg);
    return status;
}

void smi_html_figure(smi_html *page, smi_figure *figure, const char *kind, const char *description)
{
    smi_html_open(page, "figure", kind);
    fputs("<div role=\"img\" aria-label=\"", page->stream);
    write_text(page, description);
    fputs("\">\n", page->stream);
    if (page->failure.status == SM_OK)
        draw(page, figure, &page->failure);
    smi_figure_free(figure);
    smi_html_close(page, "div");
    smi_html_close(page, "figure");
}

sm_status smi_html_finish(sm_status status, smi_html *page, char **out, sm_error *error)
{
    fputs("</body>\n</html>\n", page->stream);
    const bool whole = !ferror(page->stream);
    if ((fclose(page->stream) != 0 || !whole) && status == SM_OK)
        status = SMI_NO_MEMORY(error);
    if (status == SM_OK && page->failure.status != SM_OK)
        status = SMI_FAIL(error, page->failure.status, "%s", page->failure.message);
    if (status == SM_OK)
        *out = page->bytes;
    else
        free(page->bytes);
    free(page);
    return status;
}
