#include "builder/textures.h"

#include "base/job.h"
#include "base/report.h"
#include "builder/texels.h"

/* Each decoded image waits in memory for its turn. */
enum { MAX_IMAGES_AT_ONCE = 8 };

typedef enum Use { AS_COLOR, AS_DATA, USE_COUNT } Use;

typedef struct TextureLoad {
    const Image *image, *images; /* the second for recipes */
    bool wanted[USE_COUNT];
    InkId ids[USE_COUNT];
    Job job;
    Texels texels;
} TextureLoad;

static Use use_of(const char *key)
{
    InkParamInfo info = INK_INIT(InkParamInfo);
    inkParamFind(key, &info, NULL);
    return info.flags & INK_PARAM_DATA ? AS_DATA : AS_COLOR;
}

static bool decode(void *argument)
{
    TextureLoad *load = argument;
    /* Sixteen bits matter to thresholds and normals, but not to colours in sRGB. */
    return texels_load(&load->texels, load->image, load->images, load->wanted[AS_DATA]);
}

static bool send(TextureLoad *load, InkScene *scene, bool required)
{
    bool ok = job_finish(&load->job);
    if (!ok && !required && !load->texels.past_limit) {
        Failure reason = take_failure();
        warn("The texture '%s' is left out: %s", load->image->name, reason.message);
    }
    for (int use = 0; use < USE_COUNT && ok; use++) {
        InkId *id = &load->ids[use];
        load->texels.desc.srgb = use == AS_COLOR && !load->texels.is_linear;
        ok = !load->wanted[use] ||
             (succeeded(inkAdd(scene, INK_KIND_TEXTURE, load->image->name, id, library_error())) &&
              succeeded(inkTextureSetPixels(scene, *id, &load->texels.desc, library_error())));
    }
    arena_release(&load->texels.arena);
    return !failed() || fail_within("Cannot read '%s'", load->image->name);
}

bool load_texture(InkScene *scene, const Image *image, const char *key, bool required, InkId *id)
{
    TextureLoad load = {.image = image};
    load.wanted[use_of(key)] = true;
    job_start(&load.job, decode, &load, false);
    bool ok = send(&load, scene, required);
    *id = load.ids[use_of(key)];
    return ok;
}

static void start_next(TextureQueue *queue)
{
    if (queue->started == queue->count)
        return;
    TextureLoad *load = &queue->loads[queue->started++];
    job_start(&load->job, decode, load, queue->threads > 1);
}

static void want_maps(TextureQueue *queue, const Asset *asset, const Item *material)
{
    for (uint32_t i = 0; i < material->map_count; i++) {
        const Map *map = &material->maps[i];
        TextureLoad **load = &queue->by_image[map->image];
        if (!*load)
            *load = &queue->loads[queue->count++];
        (*load)->image = &asset->images[map->image];
        (*load)->images = asset->images;
        (*load)->wanted[use_of(map->key)] = true;
    }
}

void textures_start(TextureQueue *queue, const Asset *asset, uint32_t threads)
{
    *queue = (TextureQueue){.threads = threads};
    queue->loads = ALLOCATE(&queue->arena, TextureLoad, asset->image_count);
    queue->by_image = ALLOCATE(&queue->arena, TextureLoad *, asset->image_count);
    bool *seen = ALLOCATE(&queue->arena, bool, asset->material_count);
    for (uint32_t i = 0; i < asset->node_count; i++) {
        if (!node_triangles(asset, &asset->nodes[i]))
            continue;
        const Mesh *mesh = &asset->meshes[asset->nodes[i].mesh];
        for (uint32_t slot = 0; slot < mesh->slot_count; slot++) {
            if (!seen[mesh->materials[slot]])
                want_maps(queue, asset, &asset->materials[mesh->materials[slot]]);
            seen[mesh->materials[slot]] = true;
        }
    }
    for (uint32_t i = 0; i < threads && i < MAX_IMAGES_AT_ONCE; i++)
        start_next(queue);
}

static bool set_maps(const TextureQueue *queue, InkScene *scene, InkId id, const Item *material)
{
    for (uint32_t i = 0; i < material->map_count; i++) {
        const Map *map = &material->maps[i];
        InkMapDesc desc = map->desc;
        desc.texture = queue->by_image[map->image]->ids[use_of(map->key)];
        const bool has_transparency = queue->by_image[map->image]->texels.has_transparency;
        if (map->prefers_alpha && has_transparency)
            desc.channel = 3;
        if (map->blends_if_transparent && has_transparency &&
            !succeeded(inkSet(scene, id, "surface.alpha_mode", "blend", library_error())))
            return false;
        desc.transform = map->transform;
        if (desc.texture != INK_NONE &&
            !succeeded(inkSetMap(scene, id, map->key, &desc, library_error())))
            return fail_within("In '%s'", material->name);
    }
    return true;
}

bool textures_finish(TextureQueue *queue, const Builder *builder)
{
    for (uint32_t i = 0; i < queue->count; i++) {
        if (!send(&queue->loads[i], builder->scene, false))
            return false;
        start_next(queue);
    }
    for (uint32_t i = 0; i < builder->asset->material_count; i++)
        if (builder->materials[i] != INK_NONE &&
            !set_maps(queue, builder->scene, builder->materials[i], &builder->asset->materials[i]))
            return false;
    return true;
}

void textures_close(TextureQueue *queue)
{
    for (uint32_t i = 0; i < queue->started; i++) {
        job_finish(&queue->loads[i].job);
        arena_release(&queue->loads[i].texels.arena);
    }
    arena_release(&queue->arena);
    *queue = (TextureQueue){0};
}
