/* A hull for each instance whose materials ask for one. */
#ifndef CORE_STAGE_HULLS_H
#define CORE_STAGE_HULLS_H

#include "core/stage/stage.h"

/* Leaves their BVHs to be built. False if memory ran out. */
bool stage_hulls(Stage *stage, Scene *scene);

#endif
