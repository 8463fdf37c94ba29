#include "builder/textures.h"

#include "base/files.h"
#include "base/job.h"
#include "base/report.h"
#include "image/codec.h"

/* Each decoded image waits in memory for its turn. */
enum { MAX_IMAGES_AT_ONCE = 8 };

typedef enum Use { AS_COLOR, AS_DATA, USE_COUNT } Use;

typedef struct TextureLoad {
    const Image *image;
    bool wanted[USE_COUNT];
    InkId ids[USE_COUNT];
    Job job;
    Arena arena;
    InkTextureDesc desc;
    bool is_linear, past_limit;
} TextureLoad;

static Use use_of(const char *key)
{
    InkParamInfo info = INK_INIT(InkParamInfo);
    inkParamFind(key, &info, NULL);
    return info.flags & INK_PARAM_DATA ? AS_DATA : AS_COLOR;
}

static bool read_pixels(TextureLoad *load, Decoder *decoder)
{
    Window size = decoder->parts->data;
    load->past_limit = size.width > INK_MAX_TEXTURE_SIZE || size.height > INK_MAX_TEXTURE_SIZE;
    if (load->past_limit)
        return fail("its %d x %d texels are past the limit of %d a side", size.width, size.height,
                    INK_MAX_TEXTURE_SIZE);
    if (decoder->part_count > 1)
        warn("Only the first part of '%s' is read", load->image->name);
    /* Sixteen bits matter to thresholds and normals, but not to colours in sRGB. */
    load->is_linear = decoder->type == SAMPLE_FLOAT;
    bool floats = load->is_linear || (decoder->type == SAMPLE_UINT16 && load->wanted[AS_DATA]);
    uint32_t channels = decoder->parts->channel_count < 4 ? decoder->parts->channel_count : 4;
    int64_t row_bytes = (int64_t)size.width * channels * (floats ? 4 : 1);
    uint8_t *pixels = arena_claim(&load->arena, (size_t)size.height, (size_t)row_bytes);
    if (!pixels)
        return false;
    load->desc =
        INK_INIT(InkTextureDesc, .width = (uint32_t)size.width, .height = (uint32_t)size.height,
                 .channels = channels, .format = floats ? INK_FORMAT_FLOAT : INK_FORMAT_BYTE,
                 .pixels = pixels + (size.height - 1) * row_bytes, .row_stride = -row_bytes);
    return decoder_read(decoder, 0, size.y, size.height, channels,
                        floats ? SAMPLE_FLOAT : SAMPLE_UINT8, pixels);
}

static bool decode(void *argument)
{
    TextureLoad *load = argument;
    const Image *image = load->image;
    if (!image->path && !image->embedded.data)
        return fail("%s", image->problem);
    if (image->path && !check_readable(image->path))
        return false;
    Decoder decoder;
    bool ok = decoder_open(&decoder, image->path ? image->path : image->name, image->embedded) &&
              read_pixels(load, &decoder);
    decoder_close(&decoder);
    return ok;
}

static bool send(TextureLoad *load, InkScene *scene, bool required)
{
    bool ok = job_finish(&load->job);
    if (!ok && !required && !load->past_limit) {
        Failure reason = take_failure();
        warn("The texture '%s' is left out: %s", load->image->name, reason.message);
    }
    for (int use = 0; use < USE_COUNT && ok; use++) {
        InkId *id = &load->ids[use];
        load->desc.srgb = use == AS_COLOR && !load->is_linear;
        ok = !load->wanted[use] ||
             (succeeded(inkAdd(scene, INK_KIND_TEXTURE, load->image->name, id, library_error())) &&
              succeeded(inkTextureSetPixels(scene, *id, &load->desc, library_error())));
    }
    arena_release(&load->arena);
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
        arena_release(&queue->loads[i].arena);
    }
    arena_release(&queue->arena);
    *queue = (TextureQueue){0};
}
