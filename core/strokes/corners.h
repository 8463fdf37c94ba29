/* Finds where a trail turns so sharply that the pen lifts. */
#ifndef CORE_STROKES_CORNERS_H
#define CORE_STROKES_CORNERS_H

#include "core/strokes/trail.h"

/* Sets `lift` and `overshoot`, and moves a station onto each corner. */
void find_corners(const Trail *trail);
/* After that, sets `bend`, in which a corner counts by as much as the pen stays down. */
void find_bends(const Trail *trail);

#endif
