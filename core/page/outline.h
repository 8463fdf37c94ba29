/* Pieces of strokes, and the outlines round them. */
#ifndef CORE_PAGE_OUTLINE_H
#define CORE_PAGE_OUTLINE_H

#include "core/page/curves.h"
#include "inkray.h"

typedef struct Disc {
    vec2s centre;
    float radius;
    float along; /* the distance from the start of its stroke */
} Disc;

/* Discs that follow each other closely. A closed run does not repeat its first. */
typedef struct Run {
    const Disc *discs;
    size_t count;
    bool is_closed;
} Run;

typedef LIST(Disc) Discs;

/* Fills in the gaps between a stroke's points. Returns false if memory runs out. */
bool discs_of_stroke(const Memory *memory, const InkStroke *stroke, Discs *discs);
/* Those of an open run between two distances along the stroke, with a new one at each end. */
bool discs_between(const Memory *memory, Run run, InkDash dash, Discs *discs);
/* A loop round all of an open run; or along one side of a closed one, which `backwards` picks.
 * Filled by the nonzero rule, the loops cover what the discs do. */
void outline_run(Run run, bool backwards, Polyline *loop);

#endif
