/* The elements of a PLY file that make a mesh. */
#ifndef CLI_PLY_FACES_H
#define CLI_PLY_FACES_H

#include "asset/polygons.h"
#include "ply/stream.h"

bool holds_faces(const Element *element);
/* A face's slot is the number of its texture, or that past the last if it has none. */
bool ply_read_polygons(Arena *arena, const PlyHeader *header, PlyStream *stream,
                       Polygons *polygons);

#endif
