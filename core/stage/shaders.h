/* A shader for each material. */
#ifndef CORE_STAGE_SHADERS_H
#define CORE_STAGE_SHADERS_H

#include "core/stage/stage.h"

InkStatus stage_shaders(Stage *stage, Scene *scene, InkError *error);
/* The shader for a material as an object has it; -1 if memory ran out. */
int32_t stage_shader_for(Stage *stage, Scene *scene, InkId material, const Item *object);
/* Gives one slot of an object a copy of its shader, to change. NULL if memory ran out. */
Shader *stage_own_shader(Stage *stage, Scene *scene, const Object *object, size_t slot);

#endif
