/* The points of a light that shadow rays go to. Every pixel of every frame uses the same ones, so
 * a penumbra has no noise and cannot crawl. */
#ifndef CORE_STAGE_LIGHT_POINTS_H
#define CORE_STAGE_LIGHT_POINTS_H

#include "core/stage/stage.h"

/* False if memory ran out. */
bool stage_light_points(Stage *stage, Scene *scene);

#endif
