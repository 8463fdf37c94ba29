/* Turns a scene into its stage. */
#ifndef CORE_RENDER_COMMIT_H
#define CORE_RENDER_COMMIT_H

#include "core/stage/stage.h"

InkStatus stage_commit(Stage *stage, Scene *scene, InkProgress progress, void *user,
                       InkError *error);
/* Outlines that are measured on the screen follow this at the next commit. */
void stage_set_view(Stage *stage, HullView view);

#endif
