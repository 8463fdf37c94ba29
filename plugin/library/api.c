#include "plugin/library/api.h"

#include "core/kernel/nodes/machine.h"

const char *inkVersion(void)
{
    return INKRAY_VERSION;
}

InkStatus api_require(const void *pointer, const char *name, InkError *error)
{
    return pointer ? INK_OK : FAIL(error, INK_ERROR_ARGUMENT, "The argument '%s' is null.", name);
}

InkStatus api_enter(InkScene *scene, InkError *error)
{
    REQUIRE(scene, error);
    if (atomic_exchange(&scene->busy, true))
        return FAIL(error, INK_ERROR_BUSY,
                    "The scene is busy with another call, such as a render.");
    return INK_OK;
}

InkStatus api_leave(InkScene *scene, bool changes, InkStatus status)
{
    scene->given.changed |= changes && status == INK_OK;
    atomic_store(&scene->busy, false);
    return status;
}

InkStatus api_find(Scene *scene, InkId id, unsigned kinds, Item **item, InkError *error)
{
    *item = scene_find(scene, id, kinds);
    if (*item)
        return INK_OK;
    const Item *other = scene_find(scene, id, ~0u);
    if (other)
        return FAIL(error, INK_ERROR_HANDLE,
                    "The id names %s, which is the wrong kind of item here.",
                    kind_name(other->kind));
    return FAIL(error, INK_ERROR_HANDLE, "The id names no item of this scene; was it removed?");
}

static InkStatus check_size(const void *theirs, size_t size, const char *type, InkError *error)
{
    if (!theirs)
        return FAIL(error, INK_ERROR_ARGUMENT, "The %s is null.", type);
    if (*(const uint32_t *)theirs < size)
        return FAIL(error, INK_ERROR_ARGUMENT, "The size of the %s is not set: use INK_INIT.",
                    type);
    return INK_OK;
}

InkStatus api_read_struct(void *ours, size_t size, const void *theirs, const char *type,
                          InkError *error)
{
    TRY(check_size(theirs, size, type, error));
    memcpy(ours, theirs, size);
    return INK_OK;
}

InkStatus api_write_struct(void *theirs, const void *ours, size_t size, const char *type,
                           InkError *error)
{
    TRY(check_size(theirs, size, type, error));
    const size_t skip = sizeof(uint32_t);
    memcpy((char *)theirs + skip, (const char *)ours + skip, size - skip);
    return INK_OK;
}

static void destroy(InkScene *scene)
{
    const Memory memory = scene->given.memory;
    stage_free(&memory, &scene->stage);
    scene_free(&scene->given);
    memory_free(&memory, scene);
}

InkStatus inkSceneCreate(const InkSceneDesc *given, InkScene **scene, InkError *error)
{
    REQUIRE(scene, error);
    *scene = NULL;
    READ_STRUCT(InkSceneDesc, desc, given ? given : &INK_INIT(InkSceneDesc, .threads = 0), error);
    if (!desc.allocate != !desc.release)
        return FAIL(error, INK_ERROR_ARGUMENT, "Give both of allocate and release, or neither.");
    if (desc.threads > INK_MAX_THREADS)
        return FAIL(error, INK_ERROR_LIMIT, "%u threads are past the limit of %d.", desc.threads,
                    INK_MAX_THREADS);
    InkScene *made =
        memory_zeroed(&(Memory){desc.allocate, desc.release, desc.user}, 1, sizeof *made);
    if (!made)
        return FAIL_MEMORY(error);
    made->stage.machine = &node_machine;
    const InkStatus status = scene_init(&made->given, &desc, error);
    if (status == INK_OK)
        *scene = made;
    else
        destroy(made);
    return status;
}

InkStatus inkSceneDestroy(InkScene *scene, InkError *error)
{
    if (!scene)
        return INK_OK;
    TRY(api_enter(scene, error));
    destroy(scene);
    return INK_OK;
}
