/* A frame's finished strokes, and those of them that reach a tile. */
#ifndef CORE_STROKES_DRAWING_H
#define CORE_STROKES_DRAWING_H

#include "core/strokes/sheet.h"

/* So many threads can style strokes at once. */
enum { SHEET_COUNT = 128 };

typedef struct Drawing {
    Sheet sheets[SHEET_COUNT];
    /* The segments, by the square of the frame that each begins in. */
    const Segment **binned;
    uint32_t *bin_starts;
    Rect bins;
    int reach; /* of a segment from its beginning, in pixels */
} Drawing;

void drawing_free(const Memory *memory, Drawing *drawing);
/* These return false if memory ran out. */
bool drawing_index(const Frame *frame, Drawing *drawing);
/* Leaves the segments that touch `shown` in `worker->segments`, nearest first. */
bool drawing_gather(const Frame *frame, const Drawing *drawing, Rect shown, Worker *worker);

#endif
