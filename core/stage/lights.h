/* Every light, in one unit. */
#ifndef CORE_STAGE_LIGHTS_H
#define CORE_STAGE_LIGHTS_H

#include "core/stage/stage.h"

/* `gain` is what the exposure multiplies them by. */
InkStatus stage_lights(Stage *stage, Scene *scene, float gain, InkError *error);
/* The same after a commit, for another exposure. After a failure, the scene is committed anew. */
InkStatus stage_expose(Stage *stage, Scene *scene, float stops, InkError *error);
/* A light as it is at exposure 0. */
Light light_of(const Item *item, const Params *params);
/* Multiplies what it gives to matte surfaces, and to highlights. */
void share_out_light(Light *light, float diffuse, float specular);
/* Aims the key light, if there is one, for a camera that looks along `forward`. */
void stage_aim_key_light(Stage *stage, vec3s forward, vec3s up, bool indoors);

#endif
