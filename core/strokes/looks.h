/* Which object, material and kind of line each part of a stroke is drawn as. */
#ifndef CORE_STROKES_LOOKS_H
#define CORE_STROKES_LOOKS_H

#include "core/strokes/trail.h"

/* The first station after `first` that looks different, or else the trail's count. */
size_t end_of_look(const Trail *trail, size_t first);
/* Where lines meet, a few points belong to the other line. They take their neighbours' look. */
void settle_looks(const Trail *trail);

#endif
