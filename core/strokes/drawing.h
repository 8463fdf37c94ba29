/* A frame's finished strokes. */
#ifndef CORE_STROKES_DRAWING_H
#define CORE_STROKES_DRAWING_H

#include "core/frame/frame.h"

/* What a host gets. It shares nothing with the scene. */
struct InkStrokes {
    Memory memory;
    InkStroke *items;
    uint32_t count;
};

/* NULL if memory ran out. */
InkStrokes *drawing_export(const Frame *frame);
void exported_free(InkStrokes *strokes);

#endif
