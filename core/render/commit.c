#include "core/render/commit.h"

#include "core/base/jobs.h"
#include "core/render/trees.h"
#include "core/roles/characters.h"
#include "core/roles/decals.h"
#include "core/roles/shells.h"
#include "core/stage/exposure.h"
#include "core/stage/glow.h"
#include "core/stage/graphs.h"
#include "core/stage/hulls.h"
#include "core/stage/instances.h"
#include "core/stage/lights.h"
#include "core/stage/shaders.h"
#include "core/stage/world.h"

/* Mip levels, the BVH of a mesh or hull, or one of the stage's trees. */
typedef struct Task {
    Texture *texture;
    BvhGeometry geometry;
    TreeSource tree;
    Bvh **result;
} Task;

typedef struct Build {
    Stage *stage;
    Scene *scene;
    InkProgress progress;
    void *user;
    LIST(Task) tasks;
} Build;

static void run_task(void *context, size_t index, unsigned worker)
{
    (void)worker;
    Build *build = context;
    Stage *stage = build->stage;
    const Task *task = &build->tasks.items[index];
    BvhStatus status = BVH_OK;
    if (task->texture)
        texture_build_mips(task->texture, &stage->cancel);
    else if (task->geometry.points)
        status = bvh_build_mesh(stage->device, &task->geometry, &stage->cancel, task->result);
    else if (task->tree.parts.count)
        status = bvh_build_parts(stage->device, task->tree.parts.items,
                                 (uint32_t)task->tree.parts.count, &stage->cancel, task->result);
    else
        status =
            bvh_build_instances(stage->device, task->tree.instances.items,
                                (uint32_t)task->tree.instances.count, &stage->cancel, task->result);
    stage_note_build(stage, status);
}

static bool poll_build(void *context)
{
    const Build *build = context;
    return build->progress && build->progress(build->user, 0);
}

static InkStatus fail_embree(BvhStatus status, InkError *error)
{
    const InkStatus code = status == BVH_NO_MEMORY ? INK_ERROR_MEMORY : INK_ERROR_SYSTEM;
    return FAIL(error, code, "Embree %s.", bvh_status_text(status));
}

static InkStatus run_tasks(Build *build, InkError *error)
{
    Scene *scene = build->scene;
    Stage *stage = build->stage;
    const Jobs jobs = {build->tasks.count, scene_thread_count(scene), build, run_task, poll_build,
                       &stage->cancel};
    TRY(jobs_run(&jobs, &scene->memory, error));
    build->tasks.count = 0;
    if (atomic_load(&stage->failure) != BVH_OK)
        return fail_embree((BvhStatus)atomic_load(&stage->failure), error);
    return atomic_load(&stage->cancel) ? FAIL_CANCELLED(error) : INK_OK;
}

static bool add_task(Build *build, Task task)
{
    if (!LIST_RESERVE(&build->scene->memory, build->tasks, 1))
        return false;
    build->tasks.items[build->tasks.count++] = task;
    return true;
}

static bool add_mesh_task(Build *build, const Mesh *mesh, const float *points, Bvh **result)
{
    if (*result)
        return true;
    /* A new BVH can have the address of the one that it replaces. */
    tree_drop(&build->stage->trees[TREE_OF_INSTANCES]);
    build->stage->stats.meshes_built++;
    return add_task(build, (Task){.geometry = bvh_geometry_of(mesh, points), .result = result});
}

static bool list_tasks(Build *build)
{
    Scene *scene = build->scene;
    bool listed = true;
    FOR_EACH_ITEM (item, scene, INK_KIND_TEXTURE)
        if (item->texture->texels && !item->texture->has_mips)
            listed &= add_task(build, (Task){.texture = item->texture});
    for (size_t i = 0; i < build->stage->shapes.count; i++) {
        Shape *shape = &build->stage->shapes.items[i];
        if (shape->is_instanced)
            listed &= add_mesh_task(build, shape->mesh, shape->mesh->points.values, &shape->bvh);
    }
    return listed;
}

static bool list_hull_tasks(Build *build)
{
    bool listed = true;
    for (size_t i = 0; i < build->stage->shapes.count; i++) {
        Shape *shape = &build->stage->shapes.items[i];
        for (Hull *hull = shape->hulls; hull; hull = hull->next)
            listed &= add_mesh_task(build, shape->mesh, hull->points, &hull->bvh);
    }
    return listed;
}

static InkStatus build_trees(Build *build, InkError *error)
{
    Stage *stage = build->stage;
    const Memory *memory = &build->scene->memory;
    TreeSource sources[TREE_COUNT] = {0};
    bool listed = true;
    for (TreeKind kind = 0; kind < TREE_COUNT && listed; kind++) {
        const TreeSource *source = &sources[kind];
        Tree *tree = &stage->trees[kind];
        listed = list_tree(stage, memory, kind, &sources[kind]);
        if (!listed || (tree->bvh && tree->key == source->key))
            continue;
        tree_drop(tree);
        *tree = (Tree){.mask = source->mask, .key = source->key};
        listed = !source->mask || add_task(build, (Task){.tree = *source, .result = &tree->bvh});
        stage->stats.meshes_built += (uint32_t)source->parts.count;
    }
    const InkStatus status = listed ? run_tasks(build, error) : FAIL_MEMORY(error);
    for (TreeKind kind = 0; kind < TREE_COUNT; kind++) {
        Tree *tree = &stage->trees[kind];
        if (tree->bvh)
            bvh_bounds(tree->bvh, tree->bounds.low.raw, tree->bounds.high.raw);
        memory_free(memory, sources[kind].parts.items);
        memory_free(memory, sources[kind].instances.items);
    }
    return status;
}

/* A BVH belongs to its device, and a device to one instruction set. */
static InkStatus prepare_device(Stage *stage, Scene *scene, InkError *error)
{
    static const unsigned lanes[] = {[SIMD_BASELINE] = 4, [SIMD_AVX2] = 8, [SIMD_AVX512] = 16};
    const Simd asked = (Simd)stage->params.system_simd, simd = processor_simd(asked);
    if (asked != SIMD_AUTO && asked != simd)
        scene_warn(scene, "This machine lacks the instructions that system.simd names, so its "
                          "pictures can differ slightly from those of one that has them.");
    if (stage->device && simd == stage->simd)
        return INK_OK;
    stage_drop_trees(stage);
    shapes_free(&scene->memory, &stage->shapes);
    bvh_device_release(stage->device);
    stage->device = NULL;
    stage->simd = simd;
    const BvhStatus status = bvh_device_create(scene->threads, lanes[simd], &stage->device);
    return status == BVH_OK ? INK_OK : fail_embree(status, error);
}

/* Hulls, and then the trees that hold everything. */
static InkStatus build_top(Build *build, InkError *error)
{
    if (!stage_hulls(build->stage, build->scene) || !list_hull_tasks(build))
        return FAIL_MEMORY(error);
    TRY(run_tasks(build, error));
    return build_trees(build, error);
}

static InkStatus build_stage(Build *build, InkError *error)
{
    Scene *scene = build->scene;
    Stage *stage = build->stage;
    scene_resolve(scene, NULL, &stage->params);
    TRY(prepare_device(stage, scene, error));
    TRY(stage_update_graphs(stage, scene, error));
    TRY(stage_shaders(stage, scene, error));
    TRY(stage_instances(stage, scene, error));
    stage_choose_trees(stage);
    if (!stage_characters(stage, scene) || !list_tasks(build))
        return FAIL_MEMORY(error);
    TRY(run_tasks(build, error));
    if (!stage_shells(stage, scene))
        return FAIL_MEMORY(error);
    TRY(build_top(build, error));
    TRY(stage_world(stage, scene, error));
    if (!stage_decals(stage, scene) || !stage_glow(stage, scene))
        return FAIL_MEMORY(error);
    const float stops = stage->params.film_exposure;
    const float gain = exp2f(isnan(stops) ? scene_auto_exposure(scene) : stops);
    TRY(stage_lights(stage, scene, gain, error));
    warn_if_lamps_are_dim(stage, scene);
    return INK_OK;
}

InkStatus stage_commit(Stage *stage, Scene *scene, InkProgress progress, void *user,
                       InkError *error)
{
    atomic_store(&stage->cancel, false);
    atomic_store(&stage->failure, BVH_OK);
    stage->stats.meshes_built = 0;
    stage->stats.graphs_compiled = 0;
    if (!scene->changed && !(stage->hull_view_changed && stage->has_screen_hulls))
        return INK_OK;
    stage->hull_view_changed = false;
    Build build = {.stage = stage, .scene = scene, .progress = progress, .user = user};
    const InkStatus status = scene->changed ? build_stage(&build, error) : build_top(&build, error);
    memory_free(&scene->memory, build.tasks.items);
    scene->changed = status != INK_OK;
    return status;
}

void stage_set_view(Stage *stage, HullView view)
{
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): equal bits are what matters */
    stage->hull_view_changed |= memcmp(&stage->hull_view, &view, sizeof view) != 0;
    stage->hull_view = view;
}
