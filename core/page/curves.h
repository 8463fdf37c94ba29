/* Fits lines and cubic Béziers to points, after Schneider, "An Algorithm for Automatically Fitting
 * Digitized Curves" (Graphics Gems, 1990). */
#ifndef CORE_PAGE_CURVES_H
#define CORE_PAGE_CURVES_H

#include "core/base/maths.h"
#include "core/base/memory.h"

#include <cglm/struct/vec2.h>

/* Once memory has run out, nothing more is added. */
typedef struct Polyline {
    const Memory *memory;
    vec2s *items;
    size_t count, capacity;
    bool failed;
} Polyline;

/* Leaves out a point that is too near the last to give a direction. */
void polyline_add(Polyline *line, vec2s point);

/* It starts where the last one ended. */
typedef struct Curve {
    vec2s handles[2], end;
    bool is_straight;
} Curve;

typedef struct Fit {
    float tolerance; /* at the points, which must be near enough to say what lies between them */
    void (*take)(void *user, const Curve *curve);
    void *user;
} Fit;

/* Keeps corners sharp. A line whose last point is its first can be smooth there too. */
void fit_curves(const Fit *fit, const Polyline *line);

#endif
