/* The world's light, and the sun that is found in its image. */
#ifndef CORE_STAGE_WORLD_H
#define CORE_STAGE_WORLD_H

#include "core/stage/stage.h"

/* Needs the mip levels. */
InkStatus stage_world(Stage *stage, Scene *scene, InkError *error);

#endif
