/* An object for each that is drawn, and an instance for each of its matrices. */
#ifndef CORE_STAGE_INSTANCES_H
#define CORE_STAGE_INSTANCES_H

#include "core/stage/stage.h"

InkStatus stage_instances(Stage *stage, Scene *scene, InkError *error);

#endif
