/* Works out from the shaders what a frame's lines need. */
#ifndef CORE_RENDER_LINE_PLAN_H
#define CORE_RENDER_LINE_PLAN_H

#include "core/frame/frame.h"

/* For plain lines. Returns whether any shader draws strokes instead. */
bool plan_lines(Scene *scene, Frame *frame);
/* After that, for strokes. Returns the frame's pens, or NULL if memory ran out. */
Pen *plan_strokes(Scene *scene, Frame *frame);

#endif
