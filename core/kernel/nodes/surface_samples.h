/* What a surface is like at given points, for a commit that looks for glows and decals. */
#ifndef CORE_KERNEL_NODES_SURFACE_SAMPLES_H
#define CORE_KERNEL_NODES_SURFACE_SAMPLES_H

#include "core/kernel/nodes/run.h"

static vvec emitted(Surface *s)
{
    const Params *params = s->params;
    const CompiledGraph *graph = s->shader->graph;
    const bool is_color = params->surface_unlit && params->surface_color_glows;
    const Feed feed = is_color ? FEED_COLOR : FEED_EMISSION;
    const float gain = params->surface_alpha * (is_color ? 1 : params->surface_emission_strength);
    vvec color = {0};
    if (graph && graph->programs[USE_LIGHT].feeds >> feed & 1) {
        s->fed.feeds = graph->programs[USE_LIGHT].feeds;
        run_program(&graph->programs[USE_LIGHT], &(Call){s->lanes, .surface = s}, s->fed.values);
        color = fed_color(&s->fed, feed);
    } else if (!graph || graph->shortcuts[feed].source != FROM_PROGRAM) {
        color = is_color ? color_from(s, params->surface_color, &params->surface_color_map)
                         : color_from(s, params->surface_emission, &params->surface_emission_map);
    }
    const bool is_opaque = params->surface_alpha_mode == ALPHA_OPAQUE;
    return scale(clamp3(color, 0, 1e9f),
                 gain * (is_opaque ? splat(1) : alpha_pattern(params, &s->triangles, s->lanes)));
}

static vvec alpha_of(Surface *s)
{
    const CompiledGraph *graph = s->shader->graph;
    if (!graph || !graph->programs[USE_ALPHA].result_count)
        return grey(alpha_pattern(s->params, &s->triangles, s->lanes));
    const Frame frame = {.side = 1, .width = 1, .height = 1};
    vvec alpha = {0};
    run_program(&graph->programs[USE_ALPHA], &(Call){s->lanes, .surface = s, .frame = &frame},
                &alpha);
    return clamp3(alpha, 0, 1);
}

/* As if a ray came straight down on each. */
static void sample_surface(const Stage *stage, int32_t instance, const Shader *shader,
                           bool for_alpha, const SurfacePoint *samples, size_t count, vec3s *colors)
{
    const Frame frame = {.side = 1};
    const Tracer tracer = {&frame, stage};
    const mat3s to_object = glms_mat3_transpose(stage->instances.items[instance].to_world.linear);
    for (size_t first = 0; first < count; first += LANES) {
        const Group group = {lane_numbers() < (int32_t)(count - first), .value = instance};
        Path path = {0};
        Packet packet = {0};
        FOR_EACH_LANE (lane, lane_bits(group.lanes)) {
            const SurfacePoint *sample = &samples[first + lane];
            set_lane3(&path.origin, lane, sample->position);
            set_lane3(&path.direction, lane, glms_vec3_negate(sample->normal));
            set_lane3(&packet.hits.normal, lane, glms_mat3_mulv(to_object, sample->normal));
            packet.hits.primitive[lane] = sample->primitive;
            packet.hits.u[lane] = sample->u;
            packet.hits.v[lane] = sample->v;
        }
        Surface s = {.lanes = group.lanes, .shader = shader, .params = &shader->params};
        surface_init(&s, &tracer, &path, &packet, &group);
        const vvec color = for_alpha ? alpha_of(&s) : emitted(&s);
        FOR_EACH_LANE (lane, lane_bits(group.lanes))
            colors[first + lane] = lane3(color, lane);
    }
}

#endif
