/* The data passes: all but colour, lines and fill. */
#ifndef CORE_KERNEL_SAMPLING_DATA_PASSES_H
#define CORE_KERNEL_SAMPLING_DATA_PASSES_H

#include "core/kernel/path/block.h"

/* The ids in a pixel, and how many samples saw each. */
typedef struct Mattes {
    uint32_t id[BLOCK];
    int samples[BLOCK];
    int count;
} Mattes;

typedef struct PixelData {
    vec3s normal, base;
    float shadow;
    float extras[EXTRAS_AVERAGED], page[PAGE_AVERAGED];
    float aovs[INK_MAX_AOVS][4];
    int count;
    Mattes objects, materials;
} PixelData;

INLINE void clear_data(const Frame *frame, PixelData *pixel)
{
    for (int i = 0; i < frame->aovs.count; i++)
        memset(pixel->aovs[i], 0, sizeof pixel->aovs[i]);
    pixel->normal = pixel->base = glms_vec3_zero();
    pixel->shadow = 0;
    memset(pixel->extras, 0, sizeof pixel->extras);
    if (frame->wants_page)
        memset(pixel->page, 0, sizeof pixel->page);
    pixel->count = pixel->objects.count = pixel->materials.count = 0;
}

/* Keeps the ids in order of their coverage. */
static void count_matte(Mattes *mattes, uint32_t id)
{
    int at = 0;
    while (at < mattes->count && mattes->id[at] != id)
        at++;
    if (at == BLOCK)
        return;
    const int samples = at < mattes->count ? mattes->samples[at] + 1 : 1;
    mattes->count = max_int(mattes->count, at + 1);
    for (; at > 0 && mattes->samples[at - 1] < samples; at--) {
        mattes->id[at] = mattes->id[at - 1];
        mattes->samples[at] = mattes->samples[at - 1];
    }
    mattes->id[at] = id;
    mattes->samples[at] = samples;
}

static void add_data(const Frame *frame, PixelData *pixel, const Samples *samples, unsigned which)
{
    const Stage *stage = frame->stage;
    FOR_EACH_LANE (i, which) {
        pixel->count++;
        for (int row = 0; frame->wants_extras && row < EXTRAS_AVERAGED; row++)
            pixel->extras[row] += samples->extras[row][i];
        for (int row = 0; frame->wants_page && row < PAGE_AVERAGED; row++)
            pixel->page[row] += samples->page[row][i];
        if (samples->instance[i] < 0) {
            pixel->shadow += 1;
            continue;
        }
        pixel->normal = glms_vec3_add(pixel->normal, SAMPLE3(samples, normal, i));
        pixel->base = glms_vec3_add(pixel->base, SAMPLE3(samples, base, i));
        pixel->shadow += samples->shadow[i];
        for (int k = 0; k < 4 * frame->aovs.count; k++)
            pixel->aovs[k / 4][k % 4] += samples->aovs[k / 4][k % 4][i];
        if (frame->outputs[PASS_CRYPTO_OBJECT].pixels)
            count_matte(&pixel->objects, object_of(stage, samples->instance[i])->name_hash);
        if (frame->outputs[PASS_CRYPTO_MATERIAL].pixels)
            count_matte(&pixel->materials, stage->shaders.items[samples->shader[i]].name_hash);
    }
}

static void write_mattes(float *out, const Mattes *mattes, float share)
{
    memset(out, 0, sizeof *out * 2 * CRYPTO_RANKS);
    for (int rank = 0; rank < min_int(mattes->count, CRYPTO_RANKS); rank++, out += 2) {
        memcpy(out, &mattes->id[rank], sizeof *out);
        out[1] = (float)mattes->samples[rank] * share;
    }
}

static void write_extras(const Frame *frame, int x, int y, const PixelData *pixel, float share)
{
    static const struct {
        Pass pass;
        int row;
    } averages[] = {{PASS_EMISSION, EXTRA_EMISSION},
                    {PASS_ENVIRONMENT, EXTRA_ENVIRONMENT},
                    {PASS_UV, EXTRA_UV},
                    {PASS_OCCLUSION, EXTRA_OCCLUSION}};
    for (size_t i = 0; i < COUNT_OF(averages); i++) {
        const Pass pass = averages[i].pass;
        for (int c = 0; frame->outputs[pass].pixels && c < (int)pass_table[pass].channel_count; c++)
            output_pixel(frame, pass, x, y)[c] = pixel->extras[averages[i].row + c] * share;
    }
    if (frame->outputs[PASS_MIST].pixels)
        *output_pixel(frame, PASS_MIST, x, y) = 1 - pixel->extras[EXTRA_CLARITY] * share;
}

static void write_page(const Frame *frame, int x, int y, const PixelData *pixel, float share)
{
    static const int rows[] = {PAGE_PAPER, PAGE_FLAT, PAGE_UNPRINTED, PAGE_UNTONED, PAGE_PLATES};
    for (int i = 0; i < (int)COUNT_OF(rows); i++) {
        const Pass pass = (Pass)(PASS_PAPER + i);
        for (int c = 0; frame->outputs[pass].pixels && c < (int)pass_table[pass].channel_count; c++)
            output_pixel(frame, pass, x, y)[c] = pixel->page[rows[i] + c] * share;
    }
}

static void write_data(const Frame *frame, int x, int y, const PixelData *pixel)
{
    const float share = 1 / (float)pixel->count;
    const Output *outputs = frame->outputs;
    for (int c = 0; c < 3; c++) {
        if (outputs[PASS_NORMAL].pixels)
            output_pixel(frame, PASS_NORMAL, x, y)[c] = pixel->normal.raw[c] * share;
        if (outputs[PASS_BASE_COLOR].pixels)
            output_pixel(frame, PASS_BASE_COLOR, x, y)[c] = pixel->base.raw[c] * share;
    }
    for (int k = 0; k < 4 * frame->aovs.count; k++)
        pixel_of(frame, &frame->aovs.outputs[k / 4], x, y)[k % 4] =
            pixel->aovs[k / 4][k % 4] * share;
    if (frame->wants_extras)
        write_extras(frame, x, y, pixel, share);
    if (frame->wants_page)
        write_page(frame, x, y, pixel, share);
    if (outputs[PASS_SHADOW].pixels)
        *output_pixel(frame, PASS_SHADOW, x, y) = pixel->shadow * share;
    if (outputs[PASS_CRYPTO_OBJECT].pixels)
        write_mattes(output_pixel(frame, PASS_CRYPTO_OBJECT, x, y), &pixel->objects, share);
    if (outputs[PASS_CRYPTO_MATERIAL].pixels)
        write_mattes(output_pixel(frame, PASS_CRYPTO_MATERIAL, x, y), &pixel->materials, share);
}

/* The passes that have no meaningful average. */
static void write_centre(const Frame *frame, int x, int y, const Samples *samples, int i)
{
    const Stage *stage = frame->stage;
    const Output *outputs = frame->outputs;
    const bool is_hit = samples->instance[i] >= 0;
    if (outputs[PASS_DEPTH].pixels)
        *output_pixel(frame, PASS_DEPTH, x, y) = samples->depth[i];
    for (int c = 0; outputs[PASS_POSITION].pixels && c < 3; c++)
        output_pixel(frame, PASS_POSITION, x, y)[c] = samples->extras[EXTRA_POSITION + c][i];
    if (outputs[PASS_OBJECT_INDEX].pixels)
        *output_pixel(frame, PASS_OBJECT_INDEX, x, y) =
            is_hit ? (float)object_of(stage, samples->instance[i])->index : 0;
    if (outputs[PASS_MATERIAL_INDEX].pixels)
        *output_pixel(frame, PASS_MATERIAL_INDEX, x, y) =
            is_hit ? (float)stage->shaders.items[samples->shader[i]].params.surface_index : 0;
}

/* Writes every data pass from samples at the centres of a block of pixels. Those that get more
 * samples are written again, where there is an average. */
static void write_centres(const Frame *frame, Rect shown, int left, int top, const Samples *samples)
{
    for (int i = 0; i < BLOCK; i++) {
        const int x = left + i % BLOCK_SIDE, y = top + i / BLOCK_SIDE;
        if (!rect_contains(shown, x, y))
            continue;
        PixelData pixel;
        clear_data(frame, &pixel);
        add_data(frame, &pixel, samples, 1u << i);
        write_data(frame, x, y, &pixel);
        write_centre(frame, x, y, samples, i);
    }
}

#endif
