/* How bright the lights are where it counts. Files disagree on the unit of light by a factor of a
 * thousand. */
#ifndef CORE_STAGE_EXPOSURE_H
#define CORE_STAGE_EXPOSURE_H

#include "core/stage/stage.h"

/* In stops. */
float scene_auto_exposure(Scene *scene);
/* Needs the lights. */
void warn_if_lamps_are_dim(const Stage *stage, Scene *scene);

#endif
