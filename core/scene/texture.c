#include "core/scene/texture.h"

#include "core/base/maths.h"

/* Larger values could overflow once they are multiplied by lights. */
#define BRIGHTEST_TEXEL 1e12f

static InkStatus check_desc(const InkTextureDesc *desc, InkError *error)
{
    if (desc->width == 0 || desc->height == 0)
        return FAIL(error, INK_ERROR_ARGUMENT, "A texture of %u x %u texels is empty.", desc->width,
                    desc->height);
    if (desc->width > INK_MAX_TEXTURE_SIZE || desc->height > INK_MAX_TEXTURE_SIZE)
        return FAIL(error, INK_ERROR_LIMIT, "A texture of %u x %u is past the limit of %d a side.",
                    desc->width, desc->height, INK_MAX_TEXTURE_SIZE);
    if (desc->channels < 1 || desc->channels > 4)
        return FAIL(error, INK_ERROR_ARGUMENT, "A texture has 1 to 4 channels, not %u.",
                    desc->channels);
    if (desc->format != INK_FORMAT_BYTE && desc->format != INK_FORMAT_FLOAT)
        return FAIL(error, INK_ERROR_ARGUMENT, "There is no texture format %d.", desc->format);
    if (!desc->pixels)
        return FAIL(error, INK_ERROR_ARGUMENT, "The texture's pixels are null.");
    return INK_OK;
}

/* Widens a row to RGBA. `size` is the bytes of a channel. */
static inline void copy_row(char *to, const char *from, const InkTextureDesc *desc, size_t size,
                            const void *opaque)
{
    const size_t channels = desc->channels;
    if (channels == 4) {
        memcpy(to, from, size * 4 * desc->width);
        return;
    }
    for (size_t x = 0; x < desc->width; x++, to += 4 * size, from += channels * size) {
        for (size_t c = 0; c < 3; c++)
            memcpy(to + c * size, from + (channels == 3 ? c * size : 0), size);
        memcpy(to + 3 * size, channels == 2 ? from + size : opaque, size);
    }
}

static size_t repair_floats(float *values, size_t count, bool srgb)
{
    size_t repaired = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(values[i])) {
            values[i] = 0;
            repaired++;
        }
        const float linear = srgb && i % 4 != 3 ? srgb_to_linear(values[i]) : values[i];
        values[i] = glm_clamp(linear, -BRIGHTEST_TEXEL, BRIGHTEST_TEXEL);
    }
    return repaired;
}

InkStatus texture_set_pixels(const Memory *memory, Texture *texture, const InkTextureDesc *desc,
                             size_t *repaired, InkError *error)
{
    TRY(check_desc(desc, error));
    const bool is_float = desc->format == INK_FORMAT_FLOAT;
    const size_t size = is_float ? sizeof(float) : 1;
    const int64_t packed = (int64_t)(size * desc->channels * desc->width);
    const int64_t stride = desc->row_stride ? desc->row_stride : packed;
    if (stride > -packed && stride < packed)
        return FAIL(error, INK_ERROR_ARGUMENT, "The texture's row stride is shorter than a row.");

    Texture made = {.is_float = is_float,
                    .srgb = desc->srgb && !is_float,
                    .width = (int)desc->width,
                    .height = (int)desc->height};
    for (int i = 0; i < 256; i++)
        made.decode[i] = made.srgb ? srgb_to_linear((float)i / 255) : (float)i / 255;
    int32_t total = 0;
    for (; (made.width | made.height) >> made.level_count; made.level_count++) {
        made.level_start[made.level_count] = total;
        total +=
            level_size(made.width, made.level_count) * level_size(made.height, made.level_count);
    }
    const size_t cells = is_float ? 0 : (size_t)cell_count(made.width) * cell_count(made.height);
    made.texels = memory_alloc(memory, (size_t)total + cells, 4 * size);
    if (!made.texels)
        return FAIL_MEMORY(error);
    made.cells = cells ? (uint32_t *)made.texels + total : NULL;

    for (int64_t y = 0; y < made.height; y++) {
        char *to = (char *)made.texels + (size_t)y * made.width * 4 * size;
        const char *from = (const char *)desc->pixels + y * stride;
        if (is_float)
            copy_row(to, from, desc, sizeof(float), &(float){1});
        else
            copy_row(to, from, desc, 1, &(uint8_t){255});
    }
    *repaired =
        is_float ? repair_floats(made.texels, (size_t)made.width * made.height * 4, desc->srgb) : 0;
    texture_free(memory, texture);
    *texture = made;
    return INK_OK;
}

void texture_free(const Memory *memory, Texture *texture)
{
    memory_free(memory, texture->texels);
    *texture = (Texture){0};
}

static size_t texel_index(const Texture *texture, int level, int x, int y)
{
    return 4 * ((size_t)texture->level_start[level] +
                (size_t)y * level_size(texture->width, level) + x);
}

void texture_read(const Texture *texture, int level, int x, int y, float rgb[3])
{
    const size_t at = texel_index(texture, level, x, y);
    for (size_t c = 0; c < 3; c++)
        rgb[c] = texture->is_float ? ((const float *)texture->texels)[at + c]
                                   : texture->decode[((const uint8_t *)texture->texels)[at + c]];
}

static int wrapped(float position, int size, int wrap)
{
    const float length = (float)size;
    if (wrap == INK_WRAP_REPEAT) {
        position -= length * floorf(position / length);
    } else if (wrap == INK_WRAP_MIRROR) {
        position -= 2 * length * floorf(position / (2 * length));
        position = fminf(position, 2 * length - 1 - position);
    }
    return (int)fminf(fmaxf(position, 0), length - 1);
}

static float channel_at(const Map *map, float x, float y)
{
    const Texture *texture = map->texture;
    const size_t at =
        map->channel + texel_index(texture, 0, wrapped(x, texture->width, map->wrap_u),
                                   wrapped(y, texture->height, map->wrap_v));
    if (texture->is_float)
        return ((const float *)texture->texels)[at];
    const uint8_t byte = ((const uint8_t *)texture->texels)[at];
    return map->channel < 3 ? texture->decode[byte] : (float)byte / 255;
}

float texture_sample(const Map *map, float u, float v)
{
    if ((map->wrap_u == INK_WRAP_CLIP && !(u >= 0 && u <= 1)) ||
        (map->wrap_v == INK_WRAP_CLIP && !(v >= 0 && v <= 1)))
        return 0;
    const float x = u * (float)map->texture->width, y = v * (float)map->texture->height;
    if (map->filter == INK_FILTER_NEAREST)
        return channel_at(map, floorf(x), floorf(y));
    const float left = floorf(x - 0.5f), below = floorf(y - 0.5f), across = x - 0.5f - left;
    return glm_lerp(
        glm_lerp(channel_at(map, left, below), channel_at(map, left + 1, below), across),
        glm_lerp(channel_at(map, left, below + 1), channel_at(map, left + 1, below + 1), across),
        y - 0.5f - below);
}

/* Tables between bytes and linear values, so that levels are averaged in linear light. */
enum { ENCODE_STEPS = 8191, STEP_BITS = 8 };
typedef struct ByteCodec {
    const float *decode;
    uint32_t quarter[256]; /* of `decode`, in steps with STEP_BITS after the point */
    uint8_t encode[ENCODE_STEPS + 1];
} ByteCodec;

static void codec_init(ByteCodec *codec, const float *decode)
{
    codec->decode = decode;
    for (int byte = 0; byte < 256; byte++)
        codec->quarter[byte] = (uint32_t)(decode[byte] * (ENCODE_STEPS << STEP_BITS) / 4);
    for (int i = 0, byte = 0; i <= ENCODE_STEPS; i++) {
        while (byte < 255 && 2.0f * (float)i > (decode[byte] + decode[byte + 1]) * ENCODE_STEPS)
            byte++;
        codec->encode[i] = (uint8_t)byte;
    }
}

/* Weighted by alpha, so that the colour of what is cut away does not bleed in. */
static void average_by_alpha(const uint8_t *const from[4], uint8_t *to, const ByteCodec *codec)
{
    float sum[3] = {0}, total = 0;
    unsigned alpha = 0;
    for (int k = 0; k < 4; k++) {
        const float weight = (float)from[k][3] + 1;
        for (int c = 0; c < 3; c++)
            sum[c] += weight * codec->decode[from[k][c]];
        total += weight;
        alpha += from[k][3];
    }
    const float scale = ENCODE_STEPS / total;
    for (size_t c = 0; c < 3; c++)
        to[c] = codec->encode[(int)(sum[c] * scale + 0.499f)];
    to[3] = (uint8_t)((alpha + 2) / 4);
}

static inline void average_bytes(uint8_t *texels, const size_t from[4], size_t to,
                                 const ByteCodec *codec)
{
    const uint8_t *a = texels + from[0], *b = texels + from[1], *c = texels + from[2],
                  *d = texels + from[3];
    if ((a[3] ^ b[3]) | (a[3] ^ c[3]) | (a[3] ^ d[3])) {
        average_by_alpha((const uint8_t *[]){a, b, c, d}, texels + to, codec);
        return;
    }
    const uint32_t *quarter = codec->quarter, half = 1 << (STEP_BITS - 1);
    uint32_t sums[3];
    for (int i = 0; i < 3; i++)
        sums[i] = quarter[a[i]] + quarter[b[i]] + quarter[c[i]] + quarter[d[i]] + half;
    for (size_t i = 0; i < 3; i++)
        texels[to + i] = codec->encode[sums[i] >> STEP_BITS];
    texels[to + 3] = a[3];
}

static void average_floats(float *texels, const size_t from[4], size_t to)
{
    for (size_t c = 0; c < 4; c++)
        texels[to + c] = 0.25f * (texels[from[0] + c] + texels[from[1] + c] + texels[from[2] + c] +
                                  texels[from[3] + c]);
}

static void build_level(Texture *texture, int level, const ByteCodec *codec, atomic_bool *cancel)
{
    const int width = level_size(texture->width, level);
    const int height = level_size(texture->height, level);
    const int source_width = level_size(texture->width, level - 1);
    const int source_height = level_size(texture->height, level - 1);
    /* An odd size drops its middle row or column, which keeps both borders in place. */
    const int skip_x = source_width > 1 && source_width % 2 ? (width + 1) / 2 : width;
    const int skip_y = source_height > 1 && source_height % 2 ? (height + 1) / 2 : height;
    void *texels = texture->texels;
    const bool is_float = texture->is_float;
    const size_t right = source_width > 1 ? 4 : 0;
    const size_t up = source_height > 1 ? 4 * (size_t)source_width : 0;
    for (int y = 0; y < height && !atomic_load(cancel); y++) {
        const size_t source_row = texel_index(texture, level - 1, 0, 2 * y + (y >= skip_y));
        const size_t row = texel_index(texture, level, 0, y);
        for (int x = 0; x < width; x++) {
            const size_t at = source_row + 4 * (size_t)(2 * x + (x >= skip_x));
            const size_t from[4] = {at, at + right, at + up, at + up + right};
            if (is_float)
                average_floats(texels, from, row + 4 * (size_t)x);
            else
                average_bytes(texels, from, row + 4 * (size_t)x, codec);
        }
    }
}

/* The border wraps round, which takes in what any wrap mode can read. */
static uint32_t summarise_cell(const Texture *texture, int left, int bottom)
{
    const int width = texture->width, height = texture->height;
    const int right = min_int(left + CELL_SIDE, width), top = min_int(bottom + CELL_SIDE, height);
    const int before = (left ? left : width) - 1, after = right < width ? right : 0;
    uint32_t in_all = ~0u, in_any = 0;
    for (int y = bottom - 1; y <= top; y++) {
        const size_t wrapped = y < 0 ? height - 1 : y < height ? y : 0;
        const uint32_t *row = (const uint32_t *)texture->texels + wrapped * width;
        in_all &= row[before] & row[after];
        in_any |= row[before] | row[after];
        for (int x = left; x < right; x++) {
            in_all &= row[x];
            in_any |= row[x];
        }
    }
    uint32_t cell = 0;
    for (int shift = 0; shift < 32; shift += 8)
        cell |= ((in_all >> shift & 255) == 255 ? 255u : (in_any >> shift & 255) != 0) << shift;
    return cell;
}

static void build_cells(Texture *texture, atomic_bool *cancel)
{
    uint32_t *cell = texture->cells;
    for (int y = 0; cell && y < texture->height && !atomic_load(cancel); y += CELL_SIDE)
        for (int x = 0; x < texture->width; x += CELL_SIDE)
            *cell++ = summarise_cell(texture, x, y);
}

void texture_build_mips(Texture *texture, atomic_bool *cancel)
{
    build_cells(texture, cancel);
    ByteCodec codec;
    codec_init(&codec, texture->decode);
    for (int level = 1; level < texture->level_count; level++)
        build_level(texture, level, &codec, cancel);
    texture->has_mips = !atomic_load(cancel);
}
