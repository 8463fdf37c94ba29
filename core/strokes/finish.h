/* Puts styled strokes on a sheet, with no more points than they need. */
#ifndef CORE_STROKES_FINISH_H
#define CORE_STROKES_FINISH_H

#include "core/strokes/sheet.h"
#include "core/strokes/trail.h"

/* Adds what is seen of the stations from `first` to `last`. The whole stroke has one look, and its
 * rest is there to go by. False if memory ran out. */
bool finish_stroke(const Trail *stroke, size_t first, size_t last, Sheet *sheet);

#endif
