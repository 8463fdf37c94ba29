/* How bright the lights are where it counts. Files disagree on the unit of light by a factor of a
 * thousand. */
#ifndef CORE_STAGE_EXPOSURE_H
#define CORE_STAGE_EXPOSURE_H

#include "core/stage/stage.h"

/* The stops that bring a level of light to 1. One between `low` and `high` is kept exactly. */
float stops_to_white(float level, float low, float high);
float exposure_for(float level, bool of_sun);
/* In stops, from the lights alone. */
float scene_auto_exposure(Scene *scene);
/* Needs the lights. */
void warn_if_lamps_are_dim(const Stage *stage, Scene *scene);

#endif
