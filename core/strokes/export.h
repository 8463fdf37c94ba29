/* The strokes that a host gets, which share nothing with their scene. */
#ifndef CORE_STROKES_EXPORT_H
#define CORE_STROKES_EXPORT_H

#include "core/strokes/drawing.h"

struct InkStrokes {
    Memory memory;
    InkStroke *items;
    uint32_t count;
    InkStrokePoint *points;
    InkDash *dashes;
    char *names;
};

/* With no drawing, there are none. */
InkStatus export_strokes(const Memory *memory, const Drawing *drawing, InkStrokes **result,
                         InkError *error);
void exported_free(InkStrokes *strokes);

#endif
