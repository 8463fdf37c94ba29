#include "core/stage/stage.h"

void kept_graph_free(const Memory *memory, KeptGraph *kept)
{
    if (kept->compiled)
        compiled_graph_free(memory, kept->compiled);
    memory_free(memory, kept->compiled);
    *kept = (KeptGraph){0};
}

void stage_note_build(Stage *stage, BvhStatus status)
{
    if (status != BVH_OK && status != BVH_CANCELLED) {
        atomic_store(&stage->failure, status);
        atomic_store(&stage->cancel, true);
    }
}

void tree_drop(Tree *tree)
{
    bvh_release(tree->bvh);
    *tree = (Tree){0};
}

void stage_drop_trees(Stage *stage)
{
    for (int kind = 0; kind < TREE_COUNT; kind++)
        tree_drop(&stage->trees[kind]);
}

void stage_free(const Memory *memory, Stage *stage)
{
    stage_drop_trees(stage);
    shapes_free(memory, &stage->shapes);
    bvh_device_release(stage->device);
    for (size_t i = 0; i < stage->graphs.count; i++)
        kept_graph_free(memory, &stage->graphs.items[i]);
    memory_free(memory, stage->graphs.items);
    memory_free(memory, stage->glow.patches.items);
    memory_free(memory, stage->glow.clusters.items);
    texture_free(memory, &stage->baked_world);
    memory_free(memory, stage->shaders.items);
    memory_free(memory, stage->material_shaders.items);
    memory_free(memory, stage->slot_shaders.items);
    memory_free(memory, stage->objects.items);
    memory_free(memory, stage->instances.items);
    memory_free(memory, stage->lights.items);
    memory_free(memory, stage->probes.items);
    for (size_t i = 0; i < COUNT_OF(stage->light_shapes); i++) {
        memory_free(memory, stage->light_shapes[i].points.items);
        memory_free(memory, stage->light_shapes[i].edges.items);
        memory_free(memory, stage->light_shapes[i].facets.items);
    }
}
