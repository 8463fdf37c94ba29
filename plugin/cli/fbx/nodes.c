/* The tree of models, and which of them are shown. */
#include "base/files.h"
#include "base/report.h"
#include "fbx/transform.h"

#include <strings.h>

static void read_model(Fbx *fbx, Object *model)
{
    static const Inheritance inheritances[] = {INHERIT_SCALE_BY_AXIS, INHERIT_MATRIX,
                                               INHERIT_NO_SCALE};
    Asset *asset = fbx->asset;
    model->number = (int)asset->node_count;
    Node *node = fbx_add_node(
        asset, *model->name ? model->name : valid_text(&asset->arena, file_name_of(fbx->path)),
        transform_placement(transform_of(model), GLM_QUAT_IDENTITY));
    node->inheritance = inheritances[property_choice(model, "InheritType", 3, 1)];
    node->invisible = property_number(model, "Visibility", 1) <= 0;
    /* Blender writes that children inherit it, but shows those of a hidden armature. */
    node->own_visibility =
        fbx->by_blender || property_number(model, "Visibility Inheritance", 1) == 0;
    node->hidden = property_number(model, "Show", 1) == 0;
    FOR_EACH_LINK (layer, model->outputs, "CollectionExclusive", "DisplayLayer")
        node->hidden |= property_number(layer->object, "Show", 1) == 0;
    FOR_EACH_LINK (curves, model->inputs, "AnimationCurveNode", NULL)
        model->animates_visibility |= strcmp(curves->property, "Visibility") == 0 &&
                                      linked_object(curves->object->inputs, "AnimationCurve", NULL);
}

static void adopt_children(Asset *asset, const Object *model)
{
    bool has_levels = linked_object(model->inputs, "NodeAttribute", "LodGroup"), is_first = true;
    FOR_EACH_LINK (link, model->inputs, "Model", NULL) {
        Node *child = &asset->nodes[link->object->number];
        if (*link->property)
            continue;
        child->parent = model->number;
        if (has_levels) {
            child->hidden |= !is_first;
            child->invisible = false; /* the exporter's camera chose one */
        }
        is_first = false;
    }
}

/* Game engines also take Rock_LOD0, Rock_LOD1 and so on for the levels of one thing. */
static void hide_levels_by_name(Asset *asset)
{
    json_t *finest = json_object();
    for (int hiding = 0; hiding < 2; hiding++) {
        for (Node *node = asset->nodes; node < asset->nodes + asset->node_count; node++) {
            const char *ending = strrchr(node->name, '_');
            if (!ending || strncasecmp(ending, "_LOD", 4) != 0 || strlen(ending) != 5 ||
                !strchr("0123456789", ending[4]) || node->hidden || node->invisible)
                continue;
            size_t length = (size_t)(ending - node->name);
            if (ending[4] == '0') {
                json_object_setn_new(finest, node->name, length, json_true());
            } else if (hiding && json_object_getn(finest, node->name, length)) {
                warn("Objects named as coarser levels of detail, _LOD1 and up, are left out");
                node->hidden = true;
            }
        }
    }
    json_decref(finest);
}

/* What no clip can show is hidden for good, and costs nothing. */
static void settle_visibility(Fbx *fbx)
{
    Asset *asset = fbx->asset;
    bool *hides_below = ALLOCATE(&fbx->scratch, bool, asset->node_count);
    bool *never_seen = ALLOCATE(&fbx->scratch, bool, asset->node_count);
    FOR_EACH_OBJECT (model, fbx, "Model", NULL)
        never_seen[model->number] =
            asset->nodes[model->number].invisible && !model->animates_visibility;
    for (uint32_t i = 0; i < asset->node_count; i++) {
        const int index = asset->order[i];
        Node *node = &asset->nodes[index];
        if (node->parent != NONE) {
            node->hidden |= hides_below[node->parent];
            never_seen[index] |= never_seen[node->parent] && !node->own_visibility;
        }
        hides_below[index] = node->hidden;
        node->hidden =
            (node->hidden || never_seen[index]) && (node->mesh != NONE || node->light != NONE);
    }
}

static bool read_geometry(Fbx *fbx, Object *model)
{
    const Object *geometry = linked_object(model->inputs, "Geometry", "Mesh");
    if (geometry)
        return fbx_read_mesh(fbx, model, geometry) ||
               fail_within("in '%s'", fbx->asset->nodes[model->number].name);
    geometry = linked_object(model->inputs, "Geometry", NULL);
    if (geometry)
        warn("Geometry of the kind %s is ignored; convert it to polygons when exporting",
             geometry->subtype);
    return true;
}

static bool allocate(Fbx *fbx)
{
    enum { NODES_TO_A_MODEL = 3 }; /* itself, its mesh, and its camera or light */
    Asset *asset = fbx->asset;
    size_t models = 0, materials = COUNT_OF(fbx->default_materials);
    FOR_EACH_OBJECT (model, fbx, "Model", NULL)
        models++;
    FOR_EACH_OBJECT (material, fbx, "Material", NULL)
        materials++;
    asset->nodes = CLAIM(&asset->arena, Node, NODES_TO_A_MODEL * models);
    asset->meshes = CLAIM(&asset->arena, Mesh, models);
    asset->skins = CLAIM(&asset->arena, Skin, models);
    asset->materials = CLAIM(&asset->arena, Item, materials);
    return !failed();
}

bool fbx_read_nodes(Fbx *fbx)
{
    if (!allocate(fbx))
        return false;
    FOR_EACH_OBJECT (model, fbx, "Model", NULL)
        read_model(fbx, model);
    FOR_EACH_OBJECT (model, fbx, "Model", NULL)
        adopt_children(fbx->asset, model);
    hide_levels_by_name(fbx->asset);
    FOR_EACH_OBJECT (model, fbx, "Model", NULL)
        if (!read_geometry(fbx, model))
            return false;
    if (!fbx_read_optics(fbx) || !asset_order_nodes(fbx->asset))
        return false;
    settle_visibility(fbx);
    return true;
}
