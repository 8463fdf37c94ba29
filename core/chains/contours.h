/* The edges of a mesh that would be lines if nothing were in front of them. Rays find only what is
 * in sight, so hidden lines come from here. */
#ifndef CORE_CHAINS_CONTOURS_H
#define CORE_CHAINS_CONTOURS_H

#include "core/frame/frame.h"
#include "core/geometry/mesh_edges.h"

/* Replaces `spots` with places along those edges, as far as they lie within `bounds`. False if
 * memory ran out. */
bool find_contours(const Frame *frame, Rect bounds, int32_t instance, const MeshEdges *edges,
                   EdgeSpots *spots);

#endif
