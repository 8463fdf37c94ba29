/* Strokes as an SVG 1.1 drawing, whose unit is the millimetre. */
#ifndef CORE_PAGE_SVG_H
#define CORE_PAGE_SVG_H

#include "core/page/page.h"

InkStatus write_svg(Page *page, const InkStroke *strokes, size_t count, InkError *error);

#endif
