#include "core/stage/shapes.h"

static void forget_attributes(const Memory *memory, Shape *shape)
{
    hulls_release(memory, &shape->hulls, true);
    memory_free(memory, shape->form.values);
    shape->form.values = NULL;
    shape->knows_form = false;
}

static void clear_shape(const Memory *memory, Shape *shape)
{
    forget_attributes(memory, shape);
    memory_free(memory, shape->surveys);
    memory_free(memory, shape->mass);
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
            forget_attributes(&scene->memory, shape);
        if (!mesh)
            continue;
        shape->id = item->id;
        shape->mesh = mesh;
        shape->revision = mesh->revision;
        shape->copies = 0;
        shape->is_instanced = false;
    }
    return true;
}

BvhGeometry bvh_geometry_of(const Mesh *mesh, const float *points)
{
    return (BvhGeometry){
        points,       mesh->points.indices, mesh->vertex_count, mesh->primitive_count,
        mesh->curves, mesh->spheres};
}

void shapes_free(const Memory *memory, Shapes *shapes)
{
    for (size_t slot = 0; slot < shapes->count; slot++)
        clear_shape(memory, &shapes->items[slot]);
    memory_free(memory, shapes->items);
    *shapes = (Shapes){0};
}
