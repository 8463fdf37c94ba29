/* The way out of a body of fine strands, at each point of a grid round it. */
#ifndef CORE_GEOMETRY_MASS_H
#define CORE_GEOMETRY_MASS_H

#include "core/scene/mesh.h"

enum { MASS_SIDE = 16, MASS_POINTS = MASS_SIDE * MASS_SIDE * MASS_SIDE };

typedef struct Mass {
    float outward[3][MASS_POINTS]; /* X runs fastest */
    vec3s corner;
    float cell;
} Mass;

/* Whether there are so many strands, and so thin, that they read as one body. */
bool is_mass_of_strands(const Mesh *mesh);
/* NULL if memory ran out. */
Mass *find_mass(const Memory *memory, const Mesh *mesh);

#endif
