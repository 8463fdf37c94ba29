/* Keeps each item's graph compiled, and lays what it feeds over the item's settings. */
#ifndef CORE_STAGE_GRAPHS_H
#define CORE_STAGE_GRAPHS_H

#include "core/stage/stage.h"

/* Drops what was compiled from graphs that have gone. Call it first in a commit. */
InkStatus stage_update_graphs(Stage *stage, Scene *scene, InkError *error);

/* `params` are the item's. Gives NULL for an item with no graph. What it gives lasts until the next
 * commit. */
InkStatus stage_apply_graph(Stage *stage, Scene *scene, const Item *item, Params *params,
                            const CompiledGraph **compiled, InkError *error);

#endif
