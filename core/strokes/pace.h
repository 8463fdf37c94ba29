/* Counts the repeats of dashes or a brush along a stroke, so that they stay on the surface. */
#ifndef CORE_STROKES_PACE_H
#define CORE_STROKES_PACE_H

#include "core/strokes/trail.h"

typedef struct Pace {
    float length;  /* of a repeat, in pixels */
    float halving; /* how far each has turned into two of half that */
} Pace;

/* Leaves the count in `spare`, for repeats of about `period` pixels. The stroke is on one object.
 * Unless it is `regular`, the count can jump, which a random grain does not show. */
Pace find_pace(const Trail *stroke, float period, bool regular);

#endif
