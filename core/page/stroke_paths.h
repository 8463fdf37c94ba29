/* A stroke as SVG paths: its centre line if its width is even, and else its outline. */
#ifndef CORE_PAGE_STROKE_PATHS_H
#define CORE_PAGE_STROKE_PATHS_H

#include "core/page/markup.h"
#include "core/page/outline.h"

/* Room to work in, kept from one stroke to the next. */
typedef struct StrokePaths {
    Markup *out;
    Discs stroke, dash;
} StrokePaths;

/* What lies off the page is cut away, as a plotter would try to draw it. */
void add_stroke_paths(StrokePaths *paths, const InkStroke *stroke);
void stroke_paths_free(StrokePaths *paths);

#endif
