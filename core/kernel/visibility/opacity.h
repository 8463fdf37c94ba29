/* How much of a ray a surface stops, from its settings or its graph. */
#ifndef CORE_KERNEL_VISIBILITY_OPACITY_H
#define CORE_KERNEL_VISIBILITY_OPACITY_H

#include "core/kernel/nodes/run.h"

/* Possible hits on one instance, which have no Surface yet. */
typedef struct Meeting {
    vfloat distance;
    Triangles triangles;
    const Tracer *tracer;
    const Path *path; /* of a shadow ray, only the origin and direction */
    const Hits *hits;
    int32_t instance;
} Meeting;

/* For those of the hits that are on one instance. */
INLINE Meeting meeting_of(const Tracer *tracer, const Path *path, const Hits *hits, vfloat distance,
                          int32_t instance, vint lanes)
{
    const Mesh *mesh = object_of(tracer->stage, instance)->mesh;
    return (Meeting){distance, triangles_of(mesh, hits, lanes), tracer, path, hits, instance};
}

static void run_at_meeting(const Meeting *meeting, const Shader *shader, const Program *program,
                           vint lanes, vvec *results)
{
    const Stage *stage = meeting->tracer->stage;
    Surface s;
    if (program->traits & OP_GEOMETRY) {
        const Packet packet = {.rays.far = meeting->distance, .hits = *meeting->hits};
        surface_init(&s, meeting->tracer, meeting->path, &packet,
                     &(Group){lanes, .value = meeting->instance});
    } else {
        s.triangles = meeting->triangles;
        s.instance = &stage->instances.items[meeting->instance];
        s.object = object_of(stage, meeting->instance);
        s.spacing = 1;
    }
    if (program->traits & OP_SLOPES) {
        s.dp_dx = s.dp_dy = (vvec){0};
        s.motion = (Patch){0};
    }
    s.params = &shader->params;
    run_program(program, &(Call){lanes, .surface = &s, .frame = meeting->tracer->frame}, results);
}

/* 0 or 1, unless the surface is blended. */
INLINE vfloat opacity_of(const Params *params, vfloat alpha)
{
    return params->surface_alpha_mode == ALPHA_CUTOUT
               ? one_if(alpha >= params->surface_alpha_cutoff)
               : alpha;
}

INLINE vfloat plain_opacity(const Params *params, const Triangles *triangles, vint lanes)
{
    if (params->surface_alpha_mode == ALPHA_OPAQUE)
        return splat(1);
    return opacity_of(params, params->surface_alpha * alpha_pattern(params, triangles, lanes));
}

INLINE vfloat opacity(const Meeting *meeting, const Shader *shader, vint lanes)
{
    if (!shader->graph || !shader->graph->programs[USE_ALPHA].result_count)
        return plain_opacity(&shader->params, &meeting->triangles, lanes);
    vvec alpha;
    run_at_meeting(meeting, shader, &shader->graph->programs[USE_ALPHA], lanes, &alpha);
    return opacity_of(&shader->params, saturate(alpha.x));
}

/* Glass lets through as much as its colour is bright. */
INLINE vfloat shadow_opacity(const Meeting *meeting, const Shader *shader, vint lanes)
{
    const Params *params = &shader->params;
    const unsigned feeds = shader->graph ? shader->graph->programs[USE_SHADOW].feeds : 0;
    const float clarity = glm_min(luminance(params->surface_color), 1);
    if (!feeds)
        return plain_opacity(params, &meeting->triangles, lanes) *
               (1 - params->surface_refract * (1 - params->surface_reflect) * clarity);
    Fed fed;
    fed.feeds = feeds;
    run_at_meeting(meeting, shader, &shader->graph->programs[USE_SHADOW], lanes, fed.values);
    const vfloat glass = fed_share(&fed, FEED_REFRACT, params->surface_refract) *
                         (1 - fed_share(&fed, FEED_REFLECT, params->surface_reflect));
    const vfloat alpha = is_fed(&fed, FEED_ALPHA)
                             ? opacity_of(params, fed_share(&fed, FEED_ALPHA, 1))
                             : plain_opacity(params, &meeting->triangles, lanes);
    return alpha * (1 - glass * clarity);
}

#endif
