/* Which instances share a tree, and what each tree is built from. */
#ifndef CORE_RENDER_TREES_H
#define CORE_RENDER_TREES_H

#include "core/stage/stage.h"

/* It goes by the scene as it is, never by what has changed: a frame must have the same bits
 * whichever frames came before it. */
void stage_choose_trees(Stage *stage);

typedef struct TreeSource {
    LIST(BvhPart) parts;
    LIST(BvhInstance) instances;
    uint32_t mask; /* these two are as in Tree */
    uint64_t key;
} TreeSource;

/* False if memory ran out. */
bool list_tree(const Stage *stage, const Memory *memory, TreeKind kind, TreeSource *source);

#endif
