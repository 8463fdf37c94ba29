#include "core/stage/stage.h"

void stage_free(const Memory *memory, Stage *stage)
{
    bvh_release(stage->bvh);
    shapes_free(memory, &stage->shapes);
    bvh_device_release(stage->device);
    memory_free(memory, stage->shaders.items);
    memory_free(memory, stage->material_shaders.items);
    memory_free(memory, stage->slot_shaders.items);
    memory_free(memory, stage->objects.items);
    memory_free(memory, stage->instances.items);
    memory_free(memory, stage->lights.items);
    memory_free(memory, stage->probes.items);
    memory_free(memory, stage->light_points.items);
    memory_free(memory, stage->placed.items);
}
