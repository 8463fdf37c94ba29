/* Evens out how far lines swell on the shadow side. */
#ifndef CORE_STROKES_SWELL_H
#define CORE_STROKES_SWELL_H

#include "core/frame/frame.h"

/* An edge takes its shade from those within this many of Frame.swell_cell. */
enum { SWELL_REACH = 2 };

float swell_cell_for(const Frame *frame, float widest_line);

/* Gives each edge that reaches `shown` its final radius. `edges` must hold all that lie within the
 * frame's margin of it. */
void swell_edges(const Frame *frame, Rect shown, Edges *edges);

#endif
