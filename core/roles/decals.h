/* Finds soft paint that lies on a surface, such as a blush. */
#ifndef CORE_ROLES_DECALS_H
#define CORE_ROLES_DECALS_H

#include "core/stage/stage.h"

/* After the BVH of all instances. False if memory ran out. */
bool stage_decals(Stage *stage, Scene *scene);

#endif
