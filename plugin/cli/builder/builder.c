#include "builder/builder.h"

#include "base/report.h"
#include "builder/heads.h"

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
static bool send_numbers(Builder *builder, InkId id, const char *owner, Setting setting)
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
    return succeeded(inkSetNumbers(builder->scene, id, setting.key, setting.numbers, setting.count,
                                   library_error()));
}

static bool add_item(Builder *builder, InkKind kind, const char *name, const Item *item, InkId *id)
{
    bool ok = succeeded(inkAdd(builder->scene, kind, name, id, library_error()));
    for (uint32_t i = 0; i < item->setting_count && ok; i++) {
        Setting setting = item->settings[i];
        ok =
            setting.text
                ? succeeded(inkSet(builder->scene, *id, setting.key, setting.text, library_error()))
                : send_numbers(builder, *id, name, setting);
    }
    return ok || fail_within("In '%s'", name);
}

static bool send_mesh(Builder *builder, InkId id, int node, const float *rest)
{
    static const uint32_t library_attributes[] = {[NORMAL] = INK_ATTRIBUTE_NORMAL,
                                                  [TANGENT] = INK_ATTRIBUTE_TANGENT,
                                                  [COLOR] = INK_ATTRIBUTE_COLOR,
                                                  [LINE_WIDTH] = INK_ATTRIBUTE_LINE_WIDTH};
    const Mesh *mesh = &builder->asset->meshes[builder->asset->nodes[node].mesh];
    Arena scratch = {0};
    Vertices vertices;
    const uint32_t *triangles = pose_triangles(&builder->pose, builder->asset, node, &scratch);
    bool ok = pose_vertices(&builder->pose, builder->asset, node, &scratch, &vertices);
    InkMeshDesc desc = INK_INIT(
        InkMeshDesc, .vertex_count = mesh->vertex_count, .triangle_count = mesh->triangle_count,
        .positions = vertices.values[POSITION], .triangles = triangles, .slots = mesh->slots);
    ok = ok && succeeded(inkMeshSetTriangles(builder->scene, id, &desc, library_error()));
    for (int i = NORMAL; i < ATTRIBUTE_COUNT && ok; i++) {
        uint32_t attribute = i < UV ? library_attributes[i] : (uint32_t)(INK_ATTRIBUTE_UV + i - UV);
        ok = !vertices.values[i] ||
             succeeded(inkMeshSetAttribute(builder->scene, id, attribute, INK_PER_VERTEX,
                                           vertices.values[i], mesh->vertex_count, 0,
                                           library_error()));
    }
    ok = ok && (!rest || succeeded(inkMeshSetAttribute(
                             builder->scene, id, INK_ATTRIBUTE_REST_POSITION, INK_PER_VERTEX, rest,
                             mesh->vertex_count, 0, library_error())));
    arena_release(&scratch);
    return ok || fail_within("In '%s'", mesh->name);
}

static bool send_transforms(Builder *builder, const Actor *actor)
{
    const Asset *asset = builder->asset;
    size_t capacity = 0;
    for (uint32_t n = 0; n < actor->node_count; n++)
        capacity += asset->nodes[actor->nodes[n]].instance_count;
    Arena scratch = {0};
    mat4 only, *matrices = capacity == 1 ? &only : CLAIM(&scratch, mat4, capacity);
    uint32_t count = 0;
    for (uint32_t n = 0; matrices && n < actor->node_count; n++)
        for (uint32_t i = 0; i < asset->nodes[actor->nodes[n]].instance_count; i++)
            count += pose_instance(&builder->pose, asset, actor->nodes[n], i, matrices[count]);
    bool ok = matrices && succeeded(inkSetTransforms(builder->scene, actor->object,
                                                     (float *)matrices, count, library_error()));
    arena_release(&scratch);
    return ok;
}

static bool deforms(const Builder *builder, int index)
{
    const Node *node = &builder->asset->nodes[index];
    return node->skin != NONE || (builder->asset->meshes[node->mesh].target_count &&
                                  (node->weights || builder->pose.morphed_by_clip[index]));
}

static bool is_animated(const Builder *builder, const Actor *actor)
{
    const Node *nodes = builder->asset->nodes;
    bool animated = actor->deforms && builder->playback.clip_count;
    for (uint32_t n = 0; n < actor->node_count; n++)
        for (int node = actor->nodes[n]; node != NONE && !animated; node = nodes[node].parent)
            animated = builder->pose.placed_by_clip[node] || builder->pose.shown_by_clip[node];
    return animated;
}

static bool add_actor(Builder *builder, Actor *actor, InkId *shared_meshes)
{
    const Asset *asset = builder->asset;
    const Node *node = &asset->nodes[actor->nodes[0]];
    const Mesh *mesh = &asset->meshes[node->mesh];
    InkId *id = actor->deforms ? &actor->mesh : &shared_meshes[node->mesh];
    if (*id == INK_NONE &&
        (!succeeded(inkAdd(builder->scene, INK_KIND_MESH, mesh->name, id, library_error())) ||
         (!actor->deforms && !send_mesh(builder, *id, actor->nodes[0], NULL))))
        return false;
    actor->mesh = *id;

    InkId *slots = ALLOCATE(&builder->arena, InkId, mesh->slot_count);
    for (uint32_t i = 0; i < mesh->slot_count; i++) {
        const Item *material = &asset->materials[mesh->materials[i]];
        id = &builder->materials[mesh->materials[i]];
        if (*id == INK_NONE && !add_item(builder, INK_KIND_MATERIAL, material->name, material, id))
            return false;
        slots[i] = *id;
    }
    return succeeded(inkAdd(builder->scene, INK_KIND_OBJECT, node->name, &actor->object,
                            library_error())) &&
           succeeded(inkObjectSetMesh(builder->scene, actor->object, actor->mesh, slots,
                                      mesh->slot_count, library_error())) &&
           succeeded(inkSet(builder->scene, actor->object, "object.changes",
                            is_animated(builder, actor) ? "often" : "never", library_error()));
}

static int compare_likeness(const Builder *builder, int a, int b)
{
    const Node *first = &builder->asset->nodes[a], *second = &builder->asset->nodes[b];
    if (first->mesh != second->mesh)
        return first->mesh - second->mesh;
    if (deforms(builder, a) || deforms(builder, b))
        return (deforms(builder, a) ? a : NONE) - (deforms(builder, b) ? b : NONE);
    return strcmp(first->name, second->name);
}

static int compare_nodes(const void *a, const void *b, void *builder)
{
    int order = compare_likeness(builder, *(const int *)a, *(const int *)b);
    return order ? order : *(const int *)a - *(const int *)b;
}

static void cast_actors(Builder *builder)
{
    const Asset *asset = builder->asset;
    int *nodes = ALLOCATE(&builder->arena, int, asset->node_count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < asset->node_count; i++)
        if (node_triangles(asset, &asset->nodes[i]))
            nodes[count++] = (int)i;
    qsort_r(nodes, count, sizeof *nodes, compare_nodes, builder);
    builder->actors = ALLOCATE(&builder->arena, Actor, count);
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || compare_likeness(builder, nodes[i - 1], nodes[i]) != 0)
            builder->actors[builder->actor_count++] =
                (Actor){.nodes = &nodes[i], .deforms = deforms(builder, nodes[i])};
        builder->actors[builder->actor_count - 1].node_count++;
    }
}

static bool check_size(const Builder *builder)
{
    const Asset *asset = builder->asset;
    uint64_t triangles = 0, instances = 0;
    for (uint32_t i = 0; i < asset->mesh_count; i++)
        triangles += asset->meshes[i].triangle_count;
    for (uint32_t i = 0; i < asset->node_count; i++) {
        const Node *node = &asset->nodes[i];
        if (!node_triangles(asset, node))
            continue;
        instances += node->instance_count;
        triangles += deforms(builder, (int)i) ? asset->meshes[node->mesh].triangle_count : 0;
    }
    if (instances > INK_MAX_INSTANCES)
        return fail("The scene's %" PRIu64 " instances are past the limit of %d", instances,
                    INK_MAX_INSTANCES);
    return triangles <= MAX_SCENE_TRIANGLES ||
           fail("The scene's %" PRIu64 " triangles are past the limit of %d", triangles,
                MAX_SCENE_TRIANGLES);
}

static bool find_rest_positions(Builder *builder)
{
    const Asset *asset = builder->asset;
    const Playback still = playback_of(NULL, 0);
    Pose pose;
    bool ok = pose_init(&pose, asset, &still);
    if (ok)
        pose_evaluate(&pose, asset, &still, 0);
    for (uint32_t i = 0; i < builder->actor_count && ok; i++) {
        Actor *actor = &builder->actors[i];
        if (!actor->deforms)
            continue;
        const size_t count =
            3 * (size_t)asset->meshes[asset->nodes[actor->nodes[0]].mesh].vertex_count;
        Arena scratch = {0};
        Vertices vertices;
        actor->rest = CLAIM(&builder->arena, float, count);
        ok = actor->rest && pose_vertices(&pose, asset, actor->nodes[0], &scratch, &vertices);
        if (ok && count)
            memcpy(actor->rest, vertices.values[POSITION], count * sizeof *actor->rest);
        arena_release(&scratch);
    }
    arena_release(&pose.arena);
    return ok;
}

static bool send_heads(const Builder *builder)
{
    Heads heads;
    bool ok = heads_find(&heads, builder->asset);
    for (const Actor *actor = builder->actors; ok && actor < builder->actors + builder->actor_count;
         actor++)
        ok = heads_send(&heads, builder->asset, actor->nodes[0], builder->scene, actor->object);
    arena_release(&heads.rest.arena);
    return ok;
}

bool builder_open(Builder *builder, const Asset *asset, Playback playback, uint32_t threads)
{
    *builder = (Builder){.asset = asset, .playback = playback};
    InkSceneDesc desc = INK_INIT(InkSceneDesc, .threads = threads, .warn = pass_on_warning);
    if (!pose_init(&builder->pose, asset, &playback) ||
        !pose_init(&builder->previous, asset, &playback) || !check_size(builder) ||
        !succeeded(inkSceneCreate(&desc, &builder->scene, library_error())))
        return false;
    builder->materials = ALLOCATE(&builder->arena, InkId, asset->material_count);
    builder->lights = ALLOCATE(&builder->arena, InkId, asset->node_count);
    InkId *shared_meshes = ALLOCATE(&builder->arena, InkId, asset->mesh_count);
    cast_actors(builder);
    if (playback.clip_count && !find_rest_positions(builder))
        return false;
    for (uint32_t i = 0; i < builder->actor_count; i++)
        if (!add_actor(builder, &builder->actors[i], shared_meshes))
            return false;
    for (uint32_t i = 0; i < asset->node_count; i++) {
        const Node *node = &asset->nodes[i];
        if (node->light != NONE && node_is_shown(node) &&
            !add_item(builder, INK_KIND_LIGHT, node->name, &asset->lights[node->light],
                      &builder->lights[i]))
            return false;
    }
    return send_heads(builder) && succeeded(inkSet(builder->scene, INK_SCENE, "world.up",
                                                   asset->z_up ? "z" : "y", library_error()));
}

static bool has_moved(const Builder *builder, int node)
{
    return !builder->posed || pose_moves_node(&builder->previous, &builder->pose, node);
}

static bool pose_actor(Builder *builder, const Actor *actor)
{
    if (actor->deforms &&
        (!builder->posed ||
         pose_changes_shape(&builder->previous, &builder->pose, builder->asset, actor->nodes[0])) &&
        !send_mesh(builder, actor->mesh, actor->nodes[0], actor->rest))
        return false;
    for (uint32_t n = 0; n < actor->node_count; n++)
        if (has_moved(builder, actor->nodes[n]))
            return send_transforms(builder, actor);
    return true;
}

bool builder_pose(Builder *builder, double seconds)
{
    Pose spare = builder->previous;
    builder->previous = builder->pose;
    builder->pose = spare;
    pose_evaluate(&builder->pose, builder->asset, &builder->playback, seconds);
    for (uint32_t i = 0; i < builder->actor_count; i++)
        if (!pose_actor(builder, &builder->actors[i]))
            return false;
    for (uint32_t i = 0; i < builder->asset->node_count; i++)
        if (builder->lights[i] != INK_NONE && has_moved(builder, (int)i) &&
            !succeeded(inkSetTransforms(builder->scene, builder->lights[i],
                                        (float *)builder->pose.world[i], builder->pose.visible[i],
                                        library_error())))
            return false;
    builder->posed = true;
    if (!builder->asset->has_moving_uvs || seconds == builder->seconds)
        return true;
    builder->seconds = seconds;
    const float time = (float)fmin(seconds, 1e9);
    return succeeded(
        inkSetNumbers(builder->scene, INK_SCENE, "mtoon.time", &time, 1, library_error()));
}

void builder_close(Builder *builder)
{
    if (builder->scene)
        inkSceneDestroy(builder->scene, NULL);
    arena_release(&builder->pose.arena);
    arena_release(&builder->previous.arena);
    arena_release(&builder->arena);
    *builder = (Builder){0};
}
