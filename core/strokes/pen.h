/* What a shader's line and stroke settings mean in a frame. */
#ifndef CORE_STROKES_PEN_H
#define CORE_STROKES_PEN_H

#include "core/frame/frame.h"

/* Whether its lines need more than discs. */
bool draws_strokes(const Shader *shader);
Pen pen_of(const Frame *frame, const Shader *shader);

/* In pixels, for a width in lines.unit. */
static inline float width_in_pixels(const Frame *frame, const Params *params, float width,
                                    float depth)
{
    if (depth > params->lines_thinning_distance)
        width *= glm_lerp(1, params->lines_thinning_distance / depth, params->lines_thinning);
    if (params->lines_unit == WIDTH_RELATIVE)
        width *= frame->relative_pixel;
    else if (params->lines_unit == WIDTH_WORLD)
        width = glm_min(width / camera_footprint(&frame->camera, depth),
                        params->lines_max_width * frame->relative_pixel);
    return glm_min(width, WIDEST_LINE);
}

#endif
