/* A shader for each material. False or -1 means that memory ran out. */
#ifndef CORE_STAGE_SHADERS_H
#define CORE_STAGE_SHADERS_H

#include "core/stage/stage.h"

bool stage_shaders(Stage *stage, Scene *scene);
/* The shader for a material as an object has it. */
int32_t stage_shader_for(Stage *stage, Scene *scene, InkId material, const Item *object);

#endif
