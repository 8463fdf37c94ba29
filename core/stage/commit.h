/* Turns a scene into its stage. The steps are declared in the order they run. */
#ifndef CORE_STAGE_COMMIT_H
#define CORE_STAGE_COMMIT_H

#include "core/scene/scene.h"

InkStatus scene_commit(InkScene *scene, InkProgress progress, void *user, InkError *error);

/* shaders.c. Here and below, false or -1 means that memory ran out. */
bool stage_shaders(InkScene *scene);
/* The shader for a material as an object has it. */
int32_t stage_shader_for(InkScene *scene, InkId material, const Item *object);

/* instances.c */
InkStatus stage_instances(InkScene *scene, InkError *error);

/* world.c: needs the mip levels */
void stage_world(Stage *stage);

/* exposure.c */
float scene_auto_exposure(InkScene *scene);  /* in stops */
void warn_if_lamps_are_dim(InkScene *scene); /* needs the lights */

/* light_points.c */
bool stage_light_points(InkScene *scene);

/* lights.c */
bool stage_lights(InkScene *scene);
/* A light as it is at exposure 0. */
Light light_of(const Item *item, const Params *params);
/* Aims the key light, if there is one, for a camera that looks along `forward`. */
void stage_aim_key_light(Stage *stage, vec3s forward, vec3s up);

#endif
