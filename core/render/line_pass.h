/* Finds a frame's strokes, before any of its picture. A taper needs all of a stroke, so this looks
 * at the whole frame whatever the region. */
#ifndef CORE_RENDER_LINE_PASS_H
#define CORE_RENDER_LINE_PASS_H

#include "core/strokes/drawing.h"

typedef struct LineJob {
    const Kernel *kernel;
    Worker *workers;
    unsigned threads;
    const InkRenderDesc *desc;
    bool is_drawn; /* in the picture */
    float share;   /* of the render's progress */
} LineJob;

/* The caller finds out from the frame and the workers whether it was cancelled, or ran out of
 * memory on a thread. */
InkStatus run_line_pass(const Frame *frame, const LineJob *job, Drawing *drawing, InkError *error);

#endif
