/* Finds the heads in a scene, and gives each face, feature and head of hair its own. */
#ifndef CORE_ROLES_CHARACTERS_H
#define CORE_ROLES_CHARACTERS_H

#include "core/stage/stage.h"

/* After the instances. False if memory ran out. */
bool stage_characters(Stage *stage, Scene *scene);

#endif
