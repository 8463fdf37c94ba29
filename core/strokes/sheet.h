/* Finished strokes: as curves for a host, and as segments for the picture. */
#ifndef CORE_STROKES_SHEET_H
#define CORE_STROKES_SHEET_H

#include "core/frame/frame.h"

typedef struct Stroke {
    InkStroke described; /* without its points and dashes */
    size_t first_point, first_dash;
    float depth;
} Stroke;

typedef LIST(InkDash) Dashes;

typedef struct Sheet {
    bool keeps_strokes, keeps_segments;
    LIST(Stroke) strokes;
    LIST(InkStrokePoint) points;
    Dashes dashes;
    Segments segments;
} Sheet;

static inline void sheet_free(const Memory *memory, Sheet *sheet)
{
    memory_free(memory, sheet->strokes.items);
    memory_free(memory, sheet->points.items);
    memory_free(memory, sheet->dashes.items);
    memory_free(memory, sheet->segments.items);
}

#endif
