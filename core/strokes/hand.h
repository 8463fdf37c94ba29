/* The unsteadiness of a hand, as noise that is fixed to each object. */
#ifndef CORE_STROKES_HAND_H
#define CORE_STROKES_HAND_H

#include "core/strokes/trail.h"

/* Sets `variation` and `wobble`. */
void find_tremor(const Trail *trail);

#endif
