#ifndef CORE_STROKES_DASHES_H
#define CORE_STROKES_DASHES_H

#include "core/strokes/pace.h"
#include "core/strokes/sheet.h"

typedef struct DashPattern {
    float period; /* in pixels; 0 for a solid stroke */
    float gap;    /* its share of that */
} DashPattern;

DashPattern dash_pattern_of(const Trail *stroke);
/* Adds the dashes of a part of a stroke that find_pace has counted. False if memory ran out. */
bool add_dashes(const Trail *part, DashPattern pattern, Pace pace, Dashes *dashes);

#endif
