/* The swollen copies of a mesh that make its hull outline. */
#ifndef CORE_STAGE_HULL_H
#define CORE_STAGE_HULL_H

#include "core/scene/mesh.h"

typedef struct HullSlot {
    float width;       /* in object space; 0 for none */
    float vertex_gain; /* 1 if the line width attribute scales it, else 0 */
} HullSlot;

/* Finds or makes the hull for an entry per slot, and marks it as in use. NULL: out of memory. */
Hull *hull_acquire(const Memory *memory, Mesh *mesh, const HullSlot *slots);
/* Frees all of them or those not in use, and marks the rest as not in use. */
void hulls_release(const Memory *memory, Mesh *mesh, bool all);

#endif
