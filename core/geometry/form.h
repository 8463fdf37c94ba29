/* The normals of a mesh's shape, for one whose own were edited to shade as another shape. */
#ifndef CORE_GEOMETRY_FORM_H
#define CORE_GEOMETRY_FORM_H

#include "core/scene/mesh.h"

/* Gives `form` a normal for each corner, or no values if the mesh's own will do. False if memory
 * ran out. */
bool find_form_normals(const Memory *memory, const Mesh *mesh, Attribute *form);

#endif
