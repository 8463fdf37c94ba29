#include "core/strokes/pen.h"

/* The means of what kernel/lines/brush.h draws. */
static const float BUILT_IN_COVER[] = {
    [BRUSH_PEN] = 1, [BRUSH_PENCIL] = 0.865f, [BRUSH_DRY] = 0.78f};

bool draws_strokes(const Shader *shader)
{
    const Params *p = &shader->params;
    return shader->has_lines &&
           (p->lines_hidden != HIDDEN_OFF || p->stroke_taper > 0 || p->stroke_curvature != 0 ||
            p->stroke_variation > 0 || p->stroke_wobble > 0 || p->stroke_overshoot > 0 ||
            p->stroke_dash > 0 || p->stroke_brush != BRUSH_PEN || p->stroke_brush_image.texture ||
            p->stroke_min_length > 0);
}

static float mean_alpha(const Texture *texture)
{
    const size_t at = 4 * (size_t)texture->level_start[texture->level_count - 1] + 3;
    return texture->is_float ? ((const float *)texture->texels)[at]
                             : (float)((const uint8_t *)texture->texels)[at] / 255;
}

Pen pen_of(const Frame *frame, const Shader *shader)
{
    const Params *p = &shader->params;
    const Texture *image = p->stroke_brush_image.texture;
    const float unit = p->lines_unit == WIDTH_PIXELS ? 1 : frame->relative_pixel;
    /* Rounded down, for frames before 0 too. */
    const int64_t boil = p->stroke_boil;
    const int64_t drawing = boil ? frame->number / boil - (frame->number % boil < 0) : 0;
    Pen pen = {.unit = unit,
               .stray = unit * (p->stroke_wobble + p->stroke_overshoot),
               .seed = (uint32_t)(hash_bytes(HASH_SEED, &drawing, sizeof drawing) >> 32),
               .shapes_width =
                   p->stroke_taper > 0 || p->stroke_curvature != 0 || p->stroke_variation > 0,
               .has_brush = image || p->stroke_brush != BRUSH_PEN,
               .brush_cover = BUILT_IN_COVER[p->stroke_brush]};
    if (image) {
        vec3s mean;
        texture_read(image, image->level_count - 1, 0, 0, mean.raw);
        pen.brush_is_alpha = mean_alpha(image) < 0.99f;
        pen.brush_cover = glm_clamp_zo(pen.brush_is_alpha ? mean_alpha(image) : luminance(mean));
    }
    return pen;
}
