#include "core/stage/shapes.h"

static void clear_shape(const Memory *memory, Shape *shape)
{
    hulls_release(memory, &shape->hulls, true);
    bvh_release(shape->bvh);
    *shape = (Shape){0};
}

bool shapes_update(Shapes *shapes, Scene *scene)
{
    if (!LIST_RESERVE(&scene->memory, *shapes, scene->slots.count - shapes->count))
        return false;
    while (shapes->count < scene->slots.count)
        shapes->items[shapes->count++] = (Shape){0};
    for (size_t slot = 0; slot < shapes->count; slot++) {
        Shape *shape = &shapes->items[slot];
        const Item *item = scene->slots.items[slot].item;
        const Mesh *mesh = item ? item->mesh : NULL;
        if (!mesh || item->id != shape->id || mesh->shape_revision > shape->revision)
            clear_shape(&scene->memory, shape);
        else if (mesh->revision > shape->revision)
            hulls_release(&scene->memory, &shape->hulls, true);
        if (mesh)
            *shape = (Shape){item->id, mesh, mesh->revision, false, shape->bvh, shape->hulls};
    }
    return true;
}

void shapes_free(const Memory *memory, Shapes *shapes)
{
    for (size_t slot = 0; slot < shapes->count; slot++)
        clear_shape(memory, &shapes->items[slot]);
    memory_free(memory, shapes->items);
    *shapes = (Shapes){0};
}
