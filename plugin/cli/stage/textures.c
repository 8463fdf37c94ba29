#include "stage/textures.h"

#include "base/files.h"
#include "base/job.h"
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

static Use useOf(const char *key)
{
    InkParamInfo info = INK_INIT(InkParamInfo);
    inkParamFind(key, &info, NULL);
    return info.flags & INK_PARAM_DATA ? AS_DATA : AS_COLOR;
}

static bool readPixels(TextureLoad *load, Decoder *decoder)
{
    Window size = decoder->layout.data;
    load->past_limit = size.width > INK_MAX_TEXTURE_SIZE || size.height > INK_MAX_TEXTURE_SIZE;
    if (load->past_limit)
        return fail("its %d x %d texels are past the limit of %d a side", size.width, size.height,
                    INK_MAX_TEXTURE_SIZE);
    /* Sixteen bits matter to thresholds and normals, but not to colours in sRGB. */
    load->is_linear = decoder->type == SAMPLE_FLOAT;
    bool floats = load->is_linear || (decoder->type == SAMPLE_UINT16 && load->wanted[AS_DATA]);
    uint32_t channels = decoder->layout.channel_count < 4 ? decoder->layout.channel_count : 4;
    int64_t row_bytes = (int64_t)size.width * channels * (floats ? 4 : 1);
    uint8_t *pixels = arenaClaim(&load->arena, (size_t)size.height, (size_t)row_bytes);
    if (!pixels)
        return false;
    load->desc =
        INK_INIT(InkTextureDesc, .width = (uint32_t)size.width, .height = (uint32_t)size.height,
                 .channels = channels, .format = floats ? INK_FORMAT_FLOAT : INK_FORMAT_BYTE,
                 .pixels = pixels + (size.height - 1) * row_bytes, .row_stride = -row_bytes);
    return decoderRead(decoder, size.y, size.height, channels, floats ? SAMPLE_FLOAT : SAMPLE_UINT8,
                       pixels);
}

static bool decode(void *argument)
{
    TextureLoad *load = argument;
    const Image *image = load->image;
    if (!image->path && !image->embedded.data)
        return fail("%s", image->problem);
    if (image->path && !checkReadable(image->path))
        return false;
    Decoder decoder;
    bool ok = decoderOpen(&decoder, image->path ? image->path : image->name, image->embedded) &&
              readPixels(load, &decoder);
    decoderClose(&decoder);
    return ok;
}

static bool send(TextureLoad *load, InkScene *scene, bool required)
{
    bool ok = jobFinish(&load->job);
    if (!ok && !required && !load->past_limit) {
        Failure reason = takeFailure();
        warn("The texture '%s' is left out: %s", load->image->name, reason.message);
    }
    for (int use = 0; use < USE_COUNT && ok; use++) {
        InkId *id = &load->ids[use];
        load->desc.srgb = use == AS_COLOR && !load->is_linear;
        ok = !load->wanted[use] ||
             (succeeded(inkAdd(scene, INK_KIND_TEXTURE, load->image->name, id, libraryError())) &&
              succeeded(inkTextureSetPixels(scene, *id, &load->desc, libraryError())));
    }
    arenaRelease(&load->arena);
    return !failed() || failWithin("Cannot read '%s'", load->image->name);
}

bool loadTexture(InkScene *scene, const Image *image, const char *key, bool required, InkId *id)
{
    TextureLoad load = {.image = image};
    load.wanted[useOf(key)] = true;
    jobStart(&load.job, decode, &load, false);
    bool ok = send(&load, scene, required);
    *id = load.ids[useOf(key)];
    return ok;
}

static void startNext(TextureQueue *queue)
{
    if (queue->started == queue->count)
        return;
    TextureLoad *load = &queue->loads[queue->started++];
    jobStart(&load->job, decode, load, queue->threads > 1);
}

static void wantMaps(TextureQueue *queue, const Model *model, const Item *material)
{
    for (uint32_t i = 0; i < material->map_count; i++) {
        const Map *map = &material->maps[i];
        TextureLoad **load = &queue->by_image[map->image];
        if (!*load)
            *load = &queue->loads[queue->count++];
        (*load)->image = &model->images[map->image];
        (*load)->wanted[useOf(map->key)] = true;
    }
}

void texturesStart(TextureQueue *queue, const Model *model, uint32_t threads)
{
    *queue = (TextureQueue){.threads = threads};
    queue->loads = ALLOCATE(&queue->arena, TextureLoad, model->image_count);
    queue->by_image = ALLOCATE(&queue->arena, TextureLoad *, model->image_count);
    bool *seen = ALLOCATE(&queue->arena, bool, model->material_count);
    for (uint32_t i = 0; i < model->node_count; i++) {
        if (!nodeTriangles(model, &model->nodes[i]))
            continue;
        const Mesh *mesh = &model->meshes[model->nodes[i].mesh];
        for (uint32_t slot = 0; slot < mesh->slot_count; slot++) {
            if (!seen[mesh->materials[slot]])
                wantMaps(queue, model, &model->materials[mesh->materials[slot]]);
            seen[mesh->materials[slot]] = true;
        }
    }
    for (uint32_t i = 0; i < threads && i < MAX_IMAGES_AT_ONCE; i++)
        startNext(queue);
}

static bool setMaps(const TextureQueue *queue, InkScene *scene, InkId id, const Item *material)
{
    for (uint32_t i = 0; i < material->map_count; i++) {
        const Map *map = &material->maps[i];
        InkMapDesc desc = map->desc;
        desc.texture = queue->by_image[map->image]->ids[useOf(map->key)];
        desc.transform = map->transform;
        if (desc.texture != INK_NONE &&
            !succeeded(inkSetMap(scene, id, map->key, &desc, libraryError())))
            return failWithin("In '%s'", material->name);
    }
    return true;
}

bool texturesFinish(TextureQueue *queue, const Stage *stage)
{
    for (uint32_t i = 0; i < queue->count; i++) {
        if (!send(&queue->loads[i], stage->scene, false))
            return false;
        startNext(queue);
    }
    for (uint32_t i = 0; i < stage->model->material_count; i++)
        if (stage->materials[i] != INK_NONE &&
            !setMaps(queue, stage->scene, stage->materials[i], &stage->model->materials[i]))
            return false;
    return true;
}

void texturesClose(TextureQueue *queue)
{
    for (uint32_t i = 0; i < queue->started; i++) {
        jobFinish(&queue->loads[i].job);
        arenaRelease(&queue->loads[i].arena);
    }
    arenaRelease(&queue->arena);
    *queue = (TextureQueue){0};
}
