#include "stage/stage.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Counts each copy that is skinned or morphed, but not instances. */
enum { MAX_SCENE_TRIANGLES = 500000000 };

static void passOnWarning(void *user, const char *message)
{
    (void)user;
    warn("%s", message);
}

/* Exporters stray a little outside the ranges, and that should not cost anyone their render. */
static bool sendNumbers(Stage *stage, InkId id, const char *owner, Setting setting)
{
    InkParamInfo info = INK_INIT(InkParamInfo);
    if (!succeeded(inkParamFind(setting.key, &info, libraryError())))
        return false;
    for (uint32_t i = 0; i < setting.count && info.minimum < info.maximum; i++) {
        float given = setting.numbers[i];
        float allowed = fminf(fmaxf(given, (float)info.minimum), (float)info.maximum);
        if (!(fabsf(allowed - given) < 1e-3f))
            warn("The %s of '%s' is %g, and is taken as %g", setting.key, owner, given, allowed);
        setting.numbers[i] = allowed;
    }
    return succeeded(inkSetNumbers(stage->scene, id, setting.key, setting.numbers, setting.count,
                                   libraryError()));
}

static bool addItem(Stage *stage, InkKind kind, const char *name, const Item *item, InkId *id)
{
    bool ok = succeeded(inkAdd(stage->scene, kind, name, id, libraryError()));
    for (uint32_t i = 0; i < item->setting_count && ok; i++) {
        Setting setting = item->settings[i];
        ok = setting.text
                 ? succeeded(inkSet(stage->scene, *id, setting.key, setting.text, libraryError()))
                 : sendNumbers(stage, *id, name, setting);
    }
    return ok || failWithin("In '%s'", name);
}

static bool sendMesh(Stage *stage, InkId id, int node)
{
    static const uint32_t library_attributes[] = {[NORMAL] = INK_ATTRIBUTE_NORMAL,
                                                  [TANGENT] = INK_ATTRIBUTE_TANGENT,
                                                  [COLOR] = INK_ATTRIBUTE_COLOR,
                                                  [LINE_WIDTH] = INK_ATTRIBUTE_LINE_WIDTH};
    const Mesh *mesh = &stage->model->meshes[stage->model->nodes[node].mesh];
    Arena scratch = {0};
    Vertices vertices;
    bool ok = poseVertices(&stage->pose, stage->model, node, &scratch, &vertices);
    InkMeshDesc desc = INK_INIT(
        InkMeshDesc, .vertex_count = mesh->vertex_count, .triangle_count = mesh->triangle_count,
        .positions = vertices.values[POSITION], .triangles = mesh->triangles, .slots = mesh->slots);
    ok = ok && succeeded(inkMeshSetTriangles(stage->scene, id, &desc, libraryError()));
    for (int i = NORMAL; i < ATTRIBUTE_COUNT && ok; i++) {
        uint32_t attribute = i < UV ? library_attributes[i] : (uint32_t)(INK_ATTRIBUTE_UV + i - UV);
        ok = !vertices.values[i] || succeeded(inkMeshSetAttribute(
                                        stage->scene, id, attribute, INK_PER_VERTEX,
                                        vertices.values[i], mesh->vertex_count, 0, libraryError()));
    }
    arenaRelease(&scratch);
    return ok || failWithin("In '%s'", mesh->name);
}

static bool sendTransforms(Stage *stage, const Actor *actor)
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
            count += poseInstance(&stage->pose, model, actor->nodes[n], i, matrices[count]);
    bool ok = matrices && succeeded(inkSetTransforms(stage->scene, actor->object, (float *)matrices,
                                                     count, libraryError()));
    arenaRelease(&scratch);
    return ok;
}

static bool deforms(const Stage *stage, int index)
{
    const Node *node = &stage->model->nodes[index];
    return node->skin != NONE || (stage->model->meshes[node->mesh].target_count &&
                                  (node->weights || stage->pose.morphed_by_clip[index]));
}

static bool addActor(Stage *stage, Actor *actor, InkId *shared_meshes)
{
    const Model *model = stage->model;
    const Node *node = &model->nodes[actor->nodes[0]];
    const Mesh *mesh = &model->meshes[node->mesh];
    InkId *id = actor->deforms ? &actor->mesh : &shared_meshes[node->mesh];
    if (*id == INK_NONE &&
        (!succeeded(inkAdd(stage->scene, INK_KIND_MESH, mesh->name, id, libraryError())) ||
         (!actor->deforms && !sendMesh(stage, *id, actor->nodes[0]))))
        return false;
    actor->mesh = *id;

    InkId *slots = ALLOCATE(&stage->arena, InkId, mesh->slot_count);
    for (uint32_t i = 0; i < mesh->slot_count; i++) {
        const Item *material = &model->materials[mesh->materials[i]];
        id = &stage->materials[mesh->materials[i]];
        if (*id == INK_NONE && !addItem(stage, INK_KIND_MATERIAL, material->name, material, id))
            return false;
        slots[i] = *id;
    }
    return succeeded(
               inkAdd(stage->scene, INK_KIND_OBJECT, node->name, &actor->object, libraryError())) &&
           succeeded(inkObjectSetMesh(stage->scene, actor->object, actor->mesh, slots,
                                      mesh->slot_count, libraryError()));
}

static int compareLikeness(const Stage *stage, int a, int b)
{
    const Node *first = &stage->model->nodes[a], *second = &stage->model->nodes[b];
    if (first->mesh != second->mesh)
        return first->mesh - second->mesh;
    if (deforms(stage, a) || deforms(stage, b))
        return (deforms(stage, a) ? a : NONE) - (deforms(stage, b) ? b : NONE);
    return strcmp(first->name, second->name);
}

static int compareNodes(const void *a, const void *b, void *stage)
{
    int order = compareLikeness(stage, *(const int *)a, *(const int *)b);
    return order ? order : *(const int *)a - *(const int *)b;
}

static void castActors(Stage *stage)
{
    const Model *model = stage->model;
    int *nodes = ALLOCATE(&stage->arena, int, model->node_count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < model->node_count; i++)
        if (nodeTriangles(model, &model->nodes[i]))
            nodes[count++] = (int)i;
    qsort_r(nodes, count, sizeof *nodes, compareNodes, stage);
    stage->actors = ALLOCATE(&stage->arena, Actor, count);
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || compareLikeness(stage, nodes[i - 1], nodes[i]) != 0)
            stage->actors[stage->actor_count++] =
                (Actor){.nodes = &nodes[i], .deforms = deforms(stage, nodes[i])};
        stage->actors[stage->actor_count - 1].node_count++;
    }
}

static bool checkSize(const Stage *stage)
{
    const Model *model = stage->model;
    uint64_t triangles = 0, instances = 0;
    for (uint32_t i = 0; i < model->mesh_count; i++)
        triangles += model->meshes[i].triangle_count;
    for (uint32_t i = 0; i < model->node_count; i++) {
        const Node *node = &model->nodes[i];
        if (!nodeTriangles(model, node))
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

bool stageOpen(Stage *stage, const Model *model, Playback playback, uint32_t threads)
{
    *stage = (Stage){.model = model, .playback = playback};
    InkSceneDesc desc = INK_INIT(InkSceneDesc, .threads = threads, .warn = passOnWarning);
    if (!poseInit(&stage->pose, model, &playback) ||
        !poseInit(&stage->previous, model, &playback) || !checkSize(stage) ||
        !succeeded(inkSceneCreate(&desc, &stage->scene, libraryError())))
        return false;
    stage->materials = ALLOCATE(&stage->arena, InkId, model->material_count);
    stage->lights = ALLOCATE(&stage->arena, InkId, model->node_count);
    InkId *shared_meshes = ALLOCATE(&stage->arena, InkId, model->mesh_count);
    castActors(stage);
    for (uint32_t i = 0; i < stage->actor_count; i++)
        if (!addActor(stage, &stage->actors[i], shared_meshes))
            return false;
    for (uint32_t i = 0; i < model->node_count; i++) {
        const Node *node = &model->nodes[i];
        if (node->light != NONE && nodeIsShown(node) &&
            !addItem(stage, INK_KIND_LIGHT, node->name, &model->lights[node->light],
                     &stage->lights[i]))
            return false;
    }
    return succeeded(
        inkSet(stage->scene, INK_SCENE, "world.up", model->z_up ? "z" : "y", libraryError()));
}

static bool hasMoved(const Stage *stage, int node)
{
    return !stage->posed || poseMovesNode(&stage->previous, &stage->pose, node);
}

static bool poseActor(Stage *stage, const Actor *actor)
{
    if (actor->deforms &&
        (!stage->posed ||
         poseChangesShape(&stage->previous, &stage->pose, stage->model, actor->nodes[0])) &&
        !sendMesh(stage, actor->mesh, actor->nodes[0]))
        return false;
    for (uint32_t n = 0; n < actor->node_count; n++)
        if (hasMoved(stage, actor->nodes[n]))
            return sendTransforms(stage, actor);
    return true;
}

bool stagePose(Stage *stage, double seconds)
{
    Pose spare = stage->previous;
    stage->previous = stage->pose;
    stage->pose = spare;
    poseEvaluate(&stage->pose, stage->model, &stage->playback, seconds);
    for (uint32_t i = 0; i < stage->actor_count; i++)
        if (!poseActor(stage, &stage->actors[i]))
            return false;
    for (uint32_t i = 0; i < stage->model->node_count; i++)
        if (stage->lights[i] != INK_NONE && hasMoved(stage, (int)i) &&
            !succeeded(inkSetTransforms(stage->scene, stage->lights[i],
                                        (float *)stage->pose.world[i], 1, libraryError())))
            return false;
    stage->posed = true;
    return true;
}

void stageClose(Stage *stage)
{
    if (stage->scene)
        inkSceneDestroy(stage->scene, NULL);
    arenaRelease(&stage->pose.arena);
    arenaRelease(&stage->previous.arena);
    arenaRelease(&stage->arena);
    *stage = (Stage){0};
}
