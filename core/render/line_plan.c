#include "core/render/line_plan.h"

#include "core/chains/features.h"
#include "core/strokes/pen.h"
#include "core/strokes/swell.h"

/* In pixels. As a stroke's end crosses the guard round the frame, its taper fades out. */
enum { LEAST_GUARD = 48, MOST_GUARD = 256 };

static float widest_line(const Frame *frame, const Shader *shader)
{
    const Params *params = &shader->params;
    if (params->lines_unit == WIDTH_WORLD)
        return params->lines_max_width * frame->relative_pixel;
    float widest = 0;
    for (int kind = 0; kind < LINE_KIND_COUNT; kind++)
        widest = glm_max(widest, shader->lines[kind].width);
    return widest * (1 + params->lines_shadow_swell) *
           (params->lines_unit == WIDTH_RELATIVE ? frame->relative_pixel : 1);
}

bool plan_lines(Scene *scene, Frame *frame)
{
    const Stage *stage = frame->stage;
    LineLimits limits = {.cos_shading = -1, .cos_geometric = -1, .depth_step = FARTHEST};
    float widest = 0;
    bool swells = false, has_strokes = false;
    for (size_t i = 0; i < stage->slot_shaders.count; i++) {
        const Shader *shader = &stage->shaders.items[stage->slot_shaders.items[i]];
        if (!shader->has_lines)
            continue;
        limits.any = true;
        has_strokes |= draws_strokes(shader);
        swells |= shader->params.lines_shadow_swell > 0;
        widest = glm_max(widest, widest_line(frame, shader));
        limits.depth_step = glm_min(limits.depth_step,
                                    shader->params.lines_depth_threshold * frame->relative_pixel);
        float *crease = shader->params.lines_crease_normals == CREASE_GEOMETRIC
                            ? &limits.cos_geometric
                            : &limits.cos_shading;
        if (shader->lines[LINE_CREASE].width > 0)
            *crease = glm_max(*crease, shader->crease.cos_start);
        if (shader->lines[LINE_INTERSECTION].width > 0)
            limits.cos_shading = glm_max(limits.cos_shading, shader->intersection.cos_start);
    }
    if (widest > WIDEST_LINE)
        scene_warn(scene, "Lines are drawn no wider than %d pixels.", WIDEST_LINE);
    widest = glm_min(widest, WIDEST_LINE);
    frame->lines = limits;
    frame->swell_cell = swells ? swell_cell_for(frame, widest) : 0;
    /* Half a pixel for anti-aliasing, and up to one for where an edge lies past its tile. */
    frame->margin =
        limits.any ? (int)ceilf(widest / 2 + SWELL_REACH * frame->swell_cell + 1.5f) : 0;
    return has_strokes;
}

static void warn_of_hidden_curves(Scene *scene, const Stage *stage)
{
    for (size_t i = 0; i < stage->objects.count; i++) {
        const Object *object = &stage->objects.items[i];
        if (object->mesh->curves && draws_hidden_lines(shader_of_primitive(stage, object, 0)))
            scene_warn(scene, "Object '%s' gets no hidden lines, because it is made of %s.",
                       object->name, object->mesh->spheres ? "spheres" : "curves");
    }
}

Pen *plan_strokes(Scene *scene, Frame *frame)
{
    const Stage *stage = frame->stage;
    Pen *pens = memory_alloc(frame->memory, stage->shaders.count, sizeof *pens);
    if (!pens)
        return NULL;
    for (size_t i = 0; i < stage->shaders.count; i++)
        pens[i] = pen_of(frame, &stage->shaders.items[i]);
    const float detail = glm_max(frame->relative_pixel, 1);
    float guard = LEAST_GUARD * detail;
    for (size_t i = 0; i < stage->slot_shaders.count; i++) {
        const int32_t shader = stage->slot_shaders.items[i];
        const float shortest = stage->shaders.items[shader].params.stroke_min_length;
        guard = glm_max(guard, pens[shader].stray + 1.25f * shortest * pens[shader].unit);
    }
    frame->guard = max_int((int)glm_min(guard, MOST_GUARD * detail), frame->margin);
    frame->pens = pens;
    warn_of_hidden_curves(scene, stage);
    return pens;
}
