/* How a part of a deformed mesh has turned from its rest positions. */
#ifndef CORE_GEOMETRY_TURN_H
#define CORE_GEOMETRY_TURN_H

#include "core/scene/mesh.h"

/* The turn that most of a slot's area shares, so that a jaw or a neck does not
 * count. The mesh must have rest positions. */
mat3s turn_from_rest(const Mesh *mesh, uint32_t slot);

#endif
