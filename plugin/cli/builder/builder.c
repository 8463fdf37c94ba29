#include "builder/builder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Counts each copy that is skinned or morphed, but not instances. */
enum { MAX_SCENE_TRIANGLES = 500000000 };

static void pass_on_warning(void *user, const char *message)
{
    (void)user;
    warn("%s", message);
}

/* Exporters stray a little outside the ranges, and that should not cost anyone their render. */
static bool send_numbers(Stage *stage, InkId id, const char *owner, Setting setting)
{
    InkParamInfo info = INK_INIT(InkParamInfo);
    if (!succeeded(inkParamFind(setting.key, &info, library_error())))
        return false;
    for (uint32_t i = 0; i < setting.count && info.minimum < info.maximum; i++) {
        float given = setting.numbers[i];
        float allowed = fminf(fmaxf(given, (float)info.minimum), (float)info.maximum);
        if (!(fabsf(allowed - given) < 1e-3f))
            warn("The %s of '%s' is %g, and is taken as %g", setting.key, owner, given, allowed);
        setting.numbers[i] = allowed;
    }
    return succeeded(inkSetNumbers(stage->scene, id, setting.key, setting.numbers, setting.count,
                                   library_error()));
}

static bool add_item(Stage *stage, InkKind kind, const char *name, const Item *item, InkId *id)
{
    bool ok = succeeded(inkAdd(stage->scene, kind, name, id, library_error()));
    for (uint32_t i = 0; i < item->setting_count && ok; i++) {
        Setting setting = item->settings[i];
        ok = setting.text
                 ? succeeded(inkSet(stage->scene, *id, setting.key, setting.text, library_error()))
                 : send_numbers(stage, *id, name, setting);
    }
    return ok || fail_within("In '%s'", name);
}

static bool send_mesh(Stage *stage, InkId id, int node)
{
    static const uint32_t library_attributes[] = {[NORMAL] = INK_ATTRIBUTE_NORMAL,
                                                  [TANGENT] = INK_ATTRIBUTE_TANGENT,
                                                  [COLOR] = INK_ATTRIBUTE_COLOR,
                                                  [LINE_WIDTH] = INK_ATTRIBUTE_LINE_WIDTH};
    const Mesh *mesh = &stage->model->meshes[stage->model->nodes[node].mesh];
    Arena scratch = {0};
    Vertices vertices;
    bool ok = pose_vertices(&stage->pose, stage->model, node, &scratch, &vertices);
    InkMeshDesc desc = INK_INIT(
        InkMeshDesc, .vertex_count = mesh->vertex_count, .triangle_count = mesh->triangle_count,
        .positions = vertices.values[POSITION], .triangles = mesh->triangles, .slots = mesh->slots);
    ok = ok && succeeded(inkMeshSetTriangles(stage->scene, id, &desc, library_error()));
    for (int i = NORMAL; i < ATTRIBUTE_COUNT && ok; i++) {
        uint32_t attribute = i < UV ? library_attributes[i] : (uint32_t)(INK_ATTRIBUTE_UV + i - UV);
        ok = !vertices.values[i] ||
             succeeded(inkMeshSetAttribute(stage->scene, id, attribute, INK_PER_VERTEX,
                                           vertices.values[i], mesh->vertex_count, 0,
                                           library_error()));
    }
    arena_release(&scratch);
    return ok || fail_within("In '%s'", mesh->name);
}

static bool send_transforms(Stage *stage, const Actor *actor)
{
    const Model *model = stage->model;
    size_t capacity = 0;
    for (uint32_t n = 0; n < actor->node_count; n++)
        capacity += model->nodes[actor->nodes[n]].instance_count;
    Arena scratch = {0};
    mat4 only, *matrices = capacity == 1 ? &only : CLAIM(&scratch, mat4, capacity);
    uint32_t count = 0;
    for (uint32_t n = 0; matrices && n < actor->node_count; n++)
        for (uint32_t i = 0; i < model->nodes[actor->nodes[n]].instance_count; i++)
            count += pose_instance(&stage->pose, model, actor->nodes[n], i, matrices[count]);
    bool ok = matrices && succeeded(inkSetTransforms(stage->scene, actor->object, (float *)matrices,
                                                     count, library_error()));
    arena_release(&scratch);
    return ok;
}

static bool deforms(const Stage *stage, int index)
{
    const Node *node = &stage->model->nodes[index];
    return node->skin != NONE || (stage->model->meshes[node->mesh].target_count &&
                                  (node->weights || stage->pose.morphed_by_clip[index]));
}

static bool add_actor(Stage *stage, Actor *actor, InkId *shared_meshes)
{
    const Model *model = stage->model;
    const Node *node = &model->nodes[actor->nodes[0]];
    const Mesh *mesh = &model->meshes[node->mesh];
    InkId *id = actor->deforms ? &actor->mesh : &shared_meshes[node->mesh];
    if (*id == INK_NONE &&
        (!succeeded(inkAdd(stage->scene, INK_KIND_MESH, mesh->name, id, library_error())) ||
         (!actor->deforms && !send_mesh(stage, *id, actor->nodes[0]))))
        return false;
    actor->mesh = *id;

    InkId *slots = ALLOCATE(&stage->arena, InkId, mesh->slot_count);
    for (uint32_t i = 0; i < mesh->slot_count; i++) {
        const Item *material = &model->materials[mesh->materials[i]];
        id = &stage->materials[mesh->materials[i]];
        if (*id == INK_NONE && !add_item(stage, INK_KIND_MATERIAL, material->name, material, id))
            return false;
        slots[i] = *id;
    }
    return succeeded(inkAdd(stage->scene, INK_KIND_OBJECT, node->name, &actor->object,
                            library_error())) &&
           succeeded(inkObjectSetMesh(stage->scene, actor->object, actor->mesh, slots,
                                      mesh->slot_count, library_error()));
}

static int compare_likeness(const Stage *stage, int a, int b)
{
    const Node *first = &stage->model->nodes[a], *second = &stage->model->nodes[b];
    if (first->mesh != second->mesh)
        return first->mesh - second->mesh;
    if (deforms(stage, a) || deforms(stage, b))
        return (deforms(stage, a) ? a : NONE) - (deforms(stage, b) ? b : NONE);
    return strcmp(first->name, second->name);
}

static int compare_nodes(const void *a, const void *b, void *stage)
{
    int order = compare_likeness(stage, *(const int *)a, *(const int *)b);
    return order ? order : *(const int *)a - *(const int *)b;
}

static void cast_actors(Stage *stage)
{
    const Model *model = stage->model;
    int *nodes = ALLOCATE(&stage->arena, int, model->node_count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < model->node_count; i++)
        if (node_triangles(model, &model->nodes[i]))
            nodes[count++] = (int)i;
    qsort_r(nodes, count, sizeof *nodes, compare_nodes, stage);
    stage->actors = ALLOCATE(&stage->arena, Actor, count);
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || compare_likeness(stage, nodes[i - 1], nodes[i]) != 0)
            stage->actors[stage->actor_count++] =
                (Actor){.nodes = &nodes[i], .deforms = deforms(stage, nodes[i])};
        stage->actors[stage->actor_count - 1].node_count++;
    }
}

static bool check_size(const Stage *stage)
{
    const Model *model = stage->model;
    uint64_t triangles = 0, instances = 0;
    for (uint32_t i = 0; i < model->mesh_count; i++)
        triangles += model->meshes[i].triangle_count;
    for (uint32_t i = 0; i < model->node_count; i++) {
        const Node *node = &model->nodes[i];
        if (!node_triangles(model, node))
            continue;
        instances += node->instance_count;
        triangles += deforms(stage, (int)i) ? model->meshes[node->mesh].triangle_count : 0;
    }
    if (instances > INK_MAX_INSTANCES)
        return fail("The scene's %" PRIu64 " instances are past the limit of %d", instances,
                    INK_MAX_INSTANCES);
    return triangles <= MAX_SCENE_TRIANGLES ||
           fail("The scene's %" PRIu64 " triangles are past the limit of %d", triangles,
                MAX_SCENE_TRIANGLES);
}

bool stage_open(Stage *stage, const Model *model, Playback playback, uint32_t threads)
{
    *stage = (Stage){.model = model, .playback = playback};
    InkSceneDesc desc = INK_INIT(InkSceneDesc, .threads = threads, .warn = pass_on_warning);
    if (!pose_init(&stage->pose, model, &playback) ||
        !pose_init(&stage->previous, model, &playback) || !check_size(stage) ||
        !succeeded(inkSceneCreate(&desc, &stage->scene, library_error())))
        return false;
    stage->materials = ALLOCATE(&stage->arena, InkId, model->material_count);
    stage->lights = ALLOCATE(&stage->arena, InkId, model->node_count);
    InkId *shared_meshes = ALLOCATE(&stage->arena, InkId, model->mesh_count);
    cast_actors(stage);
    for (uint32_t i = 0; i < stage->actor_count; i++)
        if (!add_actor(stage, &stage->actors[i], shared_meshes))
            return false;
    for (uint32_t i = 0; i < model->node_count; i++) {
        const Node *node = &model->nodes[i];
        if (node->light != NONE && node_is_shown(node) &&
            !add_item(stage, INK_KIND_LIGHT, node->name, &model->lights[node->light],
                      &stage->lights[i]))
            return false;
    }
    return succeeded(
        inkSet(stage->scene, INK_SCENE, "world.up", model->z_up ? "z" : "y", library_error()));
}

static bool has_moved(const Stage *stage, int node)
{
    return !stage->posed || pose_moves_node(&stage->previous, &stage->pose, node);
}

static bool pose_actor(Stage *stage, const Actor *actor)
{
    if (actor->deforms &&
        (!stage->posed ||
         pose_changes_shape(&stage->previous, &stage->pose, stage->model, actor->nodes[0])) &&
        !send_mesh(stage, actor->mesh, actor->nodes[0]))
        return false;
    for (uint32_t n = 0; n < actor->node_count; n++)
        if (has_moved(stage, actor->nodes[n]))
            return send_transforms(stage, actor);
    return true;
}

bool stage_pose(Stage *stage, double seconds)
{
    Pose spare = stage->previous;
    stage->previous = stage->pose;
    stage->pose = spare;
    pose_evaluate(&stage->pose, stage->model, &stage->playback, seconds);
    for (uint32_t i = 0; i < stage->actor_count; i++)
        if (!pose_actor(stage, &stage->actors[i]))
            return false;
    for (uint32_t i = 0; i < stage->model->node_count; i++)
        if (stage->lights[i] != INK_NONE && has_moved(stage, (int)i) &&
            !succeeded(inkSetTransforms(stage->scene, stage->lights[i],
                                        (float *)stage->pose.world[i], 1, library_error())))
            return false;
    stage->posed = true;
    return true;
}

void stage_close(Stage *stage)
{
    if (stage->scene)
        inkSceneDestroy(stage->scene, NULL);
    arena_release(&stage->pose.arena);
    arena_release(&stage->previous.arena);
    arena_release(&stage->arena);
    *stage = (Stage){0};
}
