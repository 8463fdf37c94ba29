/* The width along a stroke. Each step changes `radius`. */
#ifndef CORE_STROKES_PRESSURE_H
#define CORE_STROKES_PRESSURE_H

#include "core/strokes/trail.h"

/* Takes the noise out of what the points gave, and adds the shade's swell. */
void steady_width(const Trail *stroke);
/* By curvature and by the hand's variation. */
void vary_width(const Trail *stroke);
/* Thins what is barely long enough, and leaves the rest unseen. */
void drop_specks(const Trail *stroke);
void taper(const Trail *stroke);

#endif
