/* Finds the outline shells that were modelled into a scene: inverted hulls. */
#ifndef CORE_ROLES_SHELLS_H
#define CORE_ROLES_SHELLS_H

#include "core/stage/stage.h"

/* Gives each a shader of its own. The meshes' BVHs must be built. False if memory ran out. */
bool stage_shells(Stage *stage, Scene *scene);

#endif
