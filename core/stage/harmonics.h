/* Light from all round, as order-2 spherical harmonics in a Y-up frame. */
#ifndef CORE_STAGE_HARMONICS_H
#define CORE_STAGE_HARMONICS_H

#include "core/base/maths.h"

enum { HARMONIC_COUNT = 9 };

/* The weights of 1, y, z, x, xy, yz, 3z^2 - 1, xz and x^2 - y^2 in what a white matte surface
 * with the normal (x, y, z) shows. */
typedef struct Harmonics {
    vec3s c[HARMONIC_COUNT];
} Harmonics;

/* Adds light from one direction: a radiance times its solid angle. */
void harmonics_add(Harmonics *harmonics, vec3s direction, vec3s light);

#endif
