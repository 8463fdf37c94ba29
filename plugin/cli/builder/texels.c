#include "builder/texels.h"

#include "base/files.h"
#include "base/report.h"
#include "image/display.h"

#include <webp/decode.h>

/* Returns the top row. */
static void *allocate(Texels *texels, int width, int height, uint32_t channels, bool floats)
{
    int64_t row_bytes = (int64_t)width * channels * (floats ? 4 : 1);
    uint8_t *pixels = arena_claim(&texels->arena, (size_t)height, (size_t)row_bytes);
    if (pixels)
        texels->desc =
            INK_INIT(InkTextureDesc, .width = (uint32_t)width, .height = (uint32_t)height,
                     .channels = channels, .format = floats ? INK_FORMAT_FLOAT : INK_FORMAT_BYTE,
                     .pixels = pixels + (height - 1) * row_bytes, .row_stride = -row_bytes);
    return pixels;
}

static void settle_alpha(Texels *texels, void *pixels, bool premultiplied)
{
    const InkTextureDesc *desc = &texels->desc;
    const size_t last = desc->channels - 1, count = (size_t)desc->width * desc->height;
    float *floats = pixels;
    uint8_t *bytes = pixels;
    for (size_t i = 0; desc->channels % 2 == 0 && i < count * desc->channels; i += desc->channels) {
        bool as_floats = desc->format == INK_FORMAT_FLOAT;
        float alpha = as_floats ? floats[i + last] : (float)bytes[i + last] / UINT8_MAX;
        texels->has_transparency |= alpha < 1;
        if (texels->has_transparency && !premultiplied)
            return;
        for (size_t c = i; alpha > 0 && alpha < 1 && c < i + last; c++) {
            if (as_floats)
                floats[c] /= alpha;
            else
                bytes[c] = (uint8_t)fminf((float)bytes[c] / alpha + 0.5f, UINT8_MAX);
        }
    }
}

/* OpenImageIO multiplies a WebP's colours by its alpha, which loses those of the clear texels. */
static bool read_straight_webp(Texels *texels, const Image *image, Window size, uint8_t *pixels)
{
    Arena arena = {0};
    Bytes file = image->embedded;
    bool ok = (!image->path || read_file(&arena, image->path, &file)) &&
              WebPDecodeRGBAInto(file.data, file.size, pixels,
                                 4 * (size_t)size.width * (size_t)size.height, 4 * size.width);
    arena_release(&arena);
    if (ok)
        settle_alpha(texels, pixels, false);
    return ok;
}

static bool read_pixels(Texels *texels, const Image *image, Decoder *decoder, bool precise)
{
    Window size = decoder->parts->data;
    texels->past_limit = size.width > INK_MAX_TEXTURE_SIZE || size.height > INK_MAX_TEXTURE_SIZE;
    if (texels->past_limit)
        return fail("its %d x %d texels are past the limit of %d a side", size.width, size.height,
                    INK_MAX_TEXTURE_SIZE);
    texels->is_linear = decoder->type == SAMPLE_FLOAT;
    bool floats = texels->is_linear ||
                  (decoder->type == SAMPLE_UINT16 && (precise || decoder->premultiplied));
    uint32_t channels = decoder->parts->channel_count < 4 ? decoder->parts->channel_count : 4;
    if (decoder->is_exr && channels == 4 && !decoder->premultiplied) /* R, G, B and Z, say */
        channels = 3;
    void *pixels = allocate(texels, size.width, size.height, channels, floats);
    if (pixels && decoder->is_webp && channels == 4 &&
        read_straight_webp(texels, image, size, pixels))
        return true;
    if (!pixels || !decoder_read(decoder, 0, size.y, size.height, channels,
                                 floats ? SAMPLE_FLOAT : SAMPLE_UINT8, pixels))
        return false;
    settle_alpha(texels, pixels, decoder->premultiplied);
    return true;
}

static bool decode(Texels *texels, const Image *image, bool precise)
{
    if (!image->path && !image->embedded.data)
        return fail("%s", image->problem);
    if (image->path && !check_readable(image->path))
        return false;
    Decoder decoder;
    bool ok = decoder_open(&decoder, image->path ? image->path : image->name, image->embedded) &&
              read_pixels(texels, image, &decoder, precise);
    if (ok && decoder.part_count > 1)
        warn("Only the first part of '%s' is read", image->name);
    decoder_close(&decoder);
    return ok;
}

/* The nearest texel to a place from the top left, with `colors` in linear light. White if there
 * are none. */
static void sample(const Texels *texels, float u, float v, const float *colors, vec4 out)
{
    const InkTextureDesc *desc = &texels->desc;
    glm_vec4_one(out);
    if (!desc->pixels)
        return;
    int64_t x = (int64_t)(u * (float)desc->width), y = (int64_t)(v * (float)desc->height);
    const uint8_t *row = (const uint8_t *)desc->pixels + (desc->height - 1 - y) * desc->row_stride;
    for (uint32_t c = 0; c < (desc->channels % 2 ? 3 : 4); c++) {
        int64_t at = x * desc->channels + (desc->channels > 2 ? c : c / 3);
        if (desc->format == INK_FORMAT_FLOAT)
            out[c] = ((const float *)row)[at];
        else
            out[c] = colors && c < 3 ? colors[row[at]] : (float)row[at] / UINT8_MAX;
    }
}

static void cook_texel(const Recipe *recipe, vec4 first, vec4 second, vec4 out)
{
    if (recipe->kind == RECIPE_INVERSE) {
        glm_vec4_sub(GLM_VEC4_ONE, first, out);
        out[3] = 1;
        return;
    }
    glm_vec4_mul(first, (float *)recipe->factors[0], first);
    glm_vec4_mul(second, (float *)recipe->factors[1], second);
    float metallic = metal_from_specular(first, second, out);
    for (int c = 0; c < 3; c++)
        out[c] = srgb_from_linear(out[c]);
    out[3] = first[3];
    if (recipe->kind == RECIPE_GLOSSY_SURFACE)
        glm_vec4_copy((vec4){1, 1 - second[3], metallic, 1}, out);
}

static bool cook(Texels *texels, const Recipe *recipe, const Texels *sources)
{
    float colors[UINT8_MAX + 1];
    for (int i = 0; i <= UINT8_MAX; i++)
        colors[i] = linear_from_srgb((float)i / UINT8_MAX);
    int width = (int)fmax(sources[0].desc.width, sources[1].desc.width);
    int height = (int)fmax(sources[0].desc.height, sources[1].desc.height);
    uint8_t *out = allocate(texels, width, height, 4, false);
    for (int y = 0; out && y < height; y++) {
        for (int x = 0; x < width; x++) {
            vec4 values[2], cooked;
            for (int i = 0; i < 2; i++)
                sample(&sources[i], ((float)x + 0.5f) / (float)width,
                       ((float)y + 0.5f) / (float)height,
                       recipe->kind == RECIPE_INVERSE ? NULL : colors, values[i]);
            cook_texel(recipe, values[0], values[1], cooked);
            for (int c = 0; c < 4; c++)
                *out++ = (uint8_t)(fminf(fmaxf(cooked[c], 0), 1) * UINT8_MAX + 0.5f);
        }
    }
    return out != NULL;
}

bool texels_load(Texels *texels, const Image *image, const Image *images, bool precise)
{
    *texels = (Texels){0};
    if (!image->recipe)
        return decode(texels, image, precise);
    Texels sources[2] = {0};
    bool ok = true;
    for (int i = 0; i < 2 && ok; i++) {
        int source = image->recipe->sources[i];
        ok = source == NONE || decode(&sources[i], &images[source], false);
        texels->past_limit = sources[i].past_limit;
    }
    ok = ok && cook(texels, image->recipe, sources);
    arena_release(&sources[0].arena);
    arena_release(&sources[1].arena);
    return ok;
}
