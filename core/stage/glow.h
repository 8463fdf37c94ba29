/* Glowing meshes as lights. Their surface is cut into patches, and those of one hue are gathered
 * into a tree, whose clusters stand for them from afar (Walter et al. 2005, "Lightcuts"). */
#ifndef CORE_STAGE_GLOW_H
#define CORE_STAGE_GLOW_H

#include "core/stage/stage.h"

/* Needs the instances and the mip levels. False if memory ran out. */
bool stage_glow(Stage *stage, Scene *scene);

#endif
