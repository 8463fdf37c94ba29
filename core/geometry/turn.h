/* How a part of a deformed mesh has moved from its rest positions. */
#ifndef CORE_GEOMETRY_TURN_H
#define CORE_GEOMETRY_TURN_H

#include "core/scene/mesh.h"

/* The rigid motion that most of a slot's area shares, so that a jaw or a neck does not count. Only
 * what rests within `reach` of `centre` is asked. The mesh must have rest positions. */
Transform motion_from_rest(const Mesh *mesh, uint32_t slot, vec3s centre, float reach);

#endif
