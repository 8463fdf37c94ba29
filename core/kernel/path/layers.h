/* What is kept of samples, to find lines and changes of colour between them. */
#ifndef CORE_KERNEL_PATH_LAYERS_H
#define CORE_KERNEL_PATH_LAYERS_H

#include "core/kernel/trace/tracer.h"

/* A block is 4 x 4 samples, row by row. */
enum { BLOCK_SIDE = 4, BLOCK = BLOCK_SIDE * BLOCK_SIDE, MAX_LAYERS = 8 };

/* In place of an instance. */
enum { SAW_BACKGROUND = -1, SAW_NOTHING = -2, SAW_HULL = -3 };

INLINE int32_t owner_key(int32_t instance, int32_t shader)
{
    return (int32_t)((uint32_t)instance + (uint32_t)shader * 0x9e3779b1u);
}

/* Added to a primitive that has a marked edge, and to one that draws no lines as it is not shown.
 */
enum { HAS_MARK = 1 << 30, IS_HOLE = 1 << 29 };

/* The first surface that each of a block's samples met. `next` has the second, seen in or through
 * the first, and so on (Ogaki and Georgiev 2018). */
typedef struct Layer {
    _Alignas(64) struct Layer *next;
    bool is_veiled; /* if not, `veil` and `through` are not set */
    _Alignas(64) int32_t instance[BLOCK];
    int32_t shader[BLOCK], primitive[BLOCK];
    float u[BLOCK], v[BLOCK], depth[BLOCK];
    float position[3][BLOCK], geometric[3][BLOCK], smooth[3][BLOCK];
    float base[3][BLOCK];
    float light[BLOCK]; /* its tone over its brightest band, if any line follows the shade */
    float veil[3][BLOCK], through[3][BLOCK]; /* what lies in front adds one, and passes the other */
} Layer;

/* The colours of whole samples, roughly as displayed, and what maps put into them. */
typedef struct Tones {
    _Alignas(64) float tone[3][BLOCK];
    float paint[3][BLOCK], paint_place[BLOCK], paint_step[BLOCK];
} Tones;

/* The least step in `light` that is the edge of a shade. */
#define SHADE_STEP 0.1f

enum { LAYERS_PER_CHUNK = 64 };

/* Layers last until `layers_used` is wound back. NULL if memory runs out. */
static Layer *new_layer(const Tracer *tracer)
{
    Worker *worker = tracer->worker;
    const Memory *memory = tracer->frame->memory;
    const size_t chunk = worker->layers_used / LAYERS_PER_CHUNK;
    while (chunk >= worker->chunks.count) {
        Layer *layers = LIST_RESERVE(memory, worker->chunks, 1)
                            ? memory_zeroed(memory, LAYERS_PER_CHUNK, sizeof *layers)
                            : NULL;
        if (!layers) {
            worker->out_of_memory = true;
            return NULL;
        }
        worker->chunks.items[worker->chunks.count++] = layers;
    }
    Layer *layer = &worker->chunks.items[chunk][worker->layers_used++ % LAYERS_PER_CHUNK];
    for (int i = 0; i < BLOCK; i++)
        layer->instance[i] = SAW_NOTHING;
    layer->next = NULL;
    layer->is_veiled = false;
    /* A tile's layers outgrow the cache. This one can come while its rays are traced. */
    for (size_t at = offsetof(Layer, shader); at < offsetof(Layer, light); at += 64)
        __builtin_prefetch((const char *)layer + at, 1);
    __builtin_prefetch(layer + 1, 1);
    __builtin_prefetch((const char *)(layer + 1) + offsetof(Layer, instance), 1);
    return layer;
}

INLINE void store_where(vint lanes, void *to, vfloat value)
{
    store(to, choose(lanes, value, load(to)));
}

INLINE void store3_where(vint lanes, float to[3][BLOCK], int at, vvec value)
{
    store_where(lanes, to[0] + at, value.x);
    store_where(lanes, to[1] + at, value.y);
    store_where(lanes, to[2] + at, value.z);
}

INLINE void store3(float to[3][BLOCK], int at, vvec value)
{
    store(to[0] + at, value.x);
    store(to[1] + at, value.y);
    store(to[2] + at, value.z);
}

/* From a [3][BLOCK] field of a layer. */
#define SAMPLE3(layer, field, i)                                                                   \
    ((vec3s){{(layer)->field[0][i], (layer)->field[1][i], (layer)->field[2][i]}})

#endif
