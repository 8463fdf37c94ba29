/* The words of an SVG: numbers in millimetres, colours, names and the data of paths. */
#ifndef CORE_PAGE_MARKUP_H
#define CORE_PAGE_MARKUP_H

#include "core/page/curves.h"
#include "core/page/page.h"

typedef struct Markup {
    Page *page;
    Bytes text;
    Polyline line; /* in pixels from the page's top left: what markup_curves fits */
} Markup;

void markup_text(Markup *out, const char *text);
/* Escapes it, and replaces whatever XML cannot hold. */
void markup_name(Markup *out, const char *name);
void markup_number(Markup *out, double number, int decimals);
void markup_length(Markup *out, double pixels);
/* The attributes of a "fill" or a "stroke", from a linear colour. */
void markup_paint(Markup *out, const char *what, const float color[3], float opacity);
/* One subpath. */
void markup_curves(Markup *out, float tolerance, bool is_closed);
void markup_base64(Markup *out, const Bytes *bytes);

#endif
