/* Adding items, and giving them their pixels, geometry and places. */
#include "plugin/library/api.h"

static InkStatus add_item(Scene *scene, InkKind kind, const char *name, InkId *id, InkError *error)
{
    REQUIRE(id, error);
    *id = INK_NONE;
    if (kind != INK_KIND_MATERIAL && kind != INK_KIND_OBJECT && kind != INK_KIND_LIGHT &&
        kind != INK_KIND_MESH && kind != INK_KIND_TEXTURE)
        return FAIL(error, INK_ERROR_ARGUMENT, "An item of kind %d cannot be added.", kind);
    return scene_add(scene, kind, name ? name : "", id, error);
}

InkStatus inkAdd(InkScene *scene, InkKind kind, const char *name, InkId *id, InkError *error)
{
    CHANGING(scene, error, add_item(&scene->given, kind, name, id, error));
}

static InkStatus remove_item(Scene *scene, InkId id, InkError *error)
{
    Item *item = NULL;
    TRY(api_find(scene, id, ~(unsigned)INK_KIND_SCENE, &item, error));
    scene_remove(scene, item);
    return INK_OK;
}

InkStatus inkRemove(InkScene *scene, InkId id, InkError *error)
{
    CHANGING(scene, error, remove_item(&scene->given, id, error));
}

static InkStatus set_pixels(Scene *scene, InkId id, const InkTextureDesc *given, InkError *error)
{
    Item *item = NULL;
    size_t repaired = 0;
    TRY(api_find(scene, id, INK_KIND_TEXTURE, &item, error));
    READ_STRUCT(InkTextureDesc, desc, given, error);
    TRY(texture_set_pixels(&scene->memory, item->texture, &desc, &repaired, error));
    if (repaired)
        scene_warn(scene, "Texture '%s' has %zu values that are not finite; they count as 0.",
                   item->name, repaired);
    return INK_OK;
}

InkStatus inkTextureSetPixels(InkScene *scene, InkId texture, const InkTextureDesc *desc,
                              InkError *error)
{
    CHANGING(scene, error, set_pixels(&scene->given, texture, desc, error));
}

static InkStatus warn_of_skipped(Scene *scene, const Item *item)
{
    if (item->mesh->skipped)
        scene_warn(scene, "Mesh '%s' has %u %s with a vertex that is not finite; they are skipped.",
                   item->name, item->mesh->skipped, item->mesh->curves ? "segments" : "triangles");
    return INK_OK;
}

static InkStatus set_triangles(Scene *scene, InkId id, const InkMeshDesc *given, InkError *error)
{
    Item *item = NULL;
    TRY(api_find(scene, id, INK_KIND_MESH, &item, error));
    READ_STRUCT(InkMeshDesc, desc, given, error);
    TRY(mesh_set_triangles(&scene->memory, item->mesh, &desc, error));
    return warn_of_skipped(scene, item);
}

InkStatus inkMeshSetTriangles(InkScene *scene, InkId mesh, const InkMeshDesc *desc, InkError *error)
{
    CHANGING(scene, error, set_triangles(&scene->given, mesh, desc, error));
}

static InkStatus set_curves(Scene *scene, InkId id, const InkCurvesDesc *given, InkError *error)
{
    Item *item = NULL;
    TRY(api_find(scene, id, INK_KIND_MESH, &item, error));
    READ_STRUCT(InkCurvesDesc, desc, given, error);
    TRY(mesh_set_curves(&scene->memory, item->mesh, &desc, error));
    return warn_of_skipped(scene, item);
}

InkStatus inkMeshSetCurves(InkScene *scene, InkId mesh, const InkCurvesDesc *desc, InkError *error)
{
    CHANGING(scene, error, set_curves(&scene->given, mesh, desc, error));
}

static InkStatus set_spheres(Scene *scene, InkId id, const float *positions, const float *radii,
                             uint32_t count, InkError *error)
{
    Item *item = NULL;
    TRY(api_find(scene, id, INK_KIND_MESH, &item, error));
    TRY(mesh_set_spheres(&scene->memory, item->mesh, positions, radii, count, error));
    return warn_of_skipped(scene, item);
}

InkStatus inkMeshSetSpheres(InkScene *scene, InkId mesh, const float *positions, const float *radii,
                            uint32_t count, InkError *error)
{
    CHANGING(scene, error, set_spheres(&scene->given, mesh, positions, radii, count, error));
}

static InkStatus set_attribute(Scene *scene, InkId id, const AttributeSource *source,
                               InkError *error)
{
    Item *item = NULL;
    size_t repaired = 0;
    TRY(api_find(scene, id, INK_KIND_MESH, &item, error));
    TRY(mesh_set_attribute(&scene->memory, item->mesh, source, &repaired, error));
    if (repaired)
        scene_warn(scene,
                   "Mesh '%s' has %zu attribute values that are not finite; they count as 0.",
                   item->name, repaired);
    return INK_OK;
}

InkStatus inkMeshSetAttribute(InkScene *scene, InkId mesh, uint32_t attribute, InkDomain domain,
                              const float *values, uint32_t count, uint32_t stride, InkError *error)
{
    const AttributeSource source = {attribute, domain, values, count, stride};
    CHANGING(scene, error, set_attribute(&scene->given, mesh, &source, error));
}

InkStatus inkMeshSetNamedAttribute(InkScene *scene, InkId mesh, const char *name, InkDomain domain,
                                   const float *values, uint32_t count, uint32_t components,
                                   InkError *error)
{
    REQUIRE(name, error);
    const AttributeSource source = {0, domain, values, count, 0, name, components};
    CHANGING(scene, error, set_attribute(&scene->given, mesh, &source, error));
}

static InkStatus set_mesh(Scene *scene, InkId id, InkId mesh, const InkId *materials,
                          uint32_t count, InkError *error)
{
    Item *item = NULL, *part = NULL;
    TRY(api_find(scene, id, INK_KIND_OBJECT, &item, error));
    if (mesh != INK_NONE)
        TRY(api_find(scene, mesh, INK_KIND_MESH, &part, error));
    if (count > INK_MAX_SLOTS)
        return FAIL(error, INK_ERROR_LIMIT, "%u materials on one object are past the limit of %d.",
                    count, INK_MAX_SLOTS);
    if (count)
        REQUIRE(materials, error);
    for (uint32_t i = 0; i < count; i++)
        if (materials[i] != INK_NONE)
            TRY(api_find(scene, materials[i], INK_KIND_MATERIAL, &part, error));
    InkId *copy = memory_copy(&scene->memory, materials, count, sizeof *copy);
    if (!copy)
        return FAIL_MEMORY(error);
    memory_free(&scene->memory, item->materials);
    item->mesh_id = mesh;
    item->materials = copy;
    item->material_count = count;
    return INK_OK;
}

InkStatus inkObjectSetMesh(InkScene *scene, InkId object, InkId mesh, const InkId *materials,
                           uint32_t material_count, InkError *error)
{
    CHANGING(scene, error, set_mesh(&scene->given, object, mesh, materials, material_count, error));
}

static InkStatus set_transforms(Scene *scene, InkId id, const float *matrices, uint32_t count,
                                InkError *error)
{
    Item *item = NULL;
    TRY(api_find(scene, id, INK_KIND_OBJECT | INK_KIND_LIGHT, &item, error));
    if (item->kind == INK_KIND_LIGHT && count != 1)
        return FAIL(error, INK_ERROR_ARGUMENT, "A light takes one matrix, not %u.", count);
    if (count > INK_MAX_INSTANCES)
        return FAIL(error, INK_ERROR_LIMIT, "%u instances are past the limit of %d.", count,
                    INK_MAX_INSTANCES);
    if (count)
        REQUIRE(matrices, error);
    Transform *transforms = memory_alloc(&scene->memory, count, sizeof *transforms);
    uint32_t *numbers = transforms ? memory_alloc(&scene->memory, count, sizeof *numbers) : NULL;
    if (!numbers) {
        memory_free(&scene->memory, transforms);
        return FAIL_MEMORY(error);
    }
    uint32_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        transforms[kept] = transform_of(matrices + 16 * i);
        numbers[kept] = (uint32_t)i;
        kept += transform_repair(&transforms[kept]);
    }
    if (kept < count)
        scene_warn(scene, "'%s' is skipped where its matrix is not finite or has no inverse.",
                   item->name);
    memory_free(&scene->memory, item->transforms);
    memory_free(&scene->memory, item->transform_numbers);
    item->transforms = transforms;
    item->transform_numbers = numbers;
    item->transform_count = kept;
    return INK_OK;
}

InkStatus inkSetTransforms(InkScene *scene, InkId target, const float *matrices, uint32_t count,
                           InkError *error)
{
    CHANGING(scene, error, set_transforms(&scene->given, target, matrices, count, error));
}
