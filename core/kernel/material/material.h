/* Gives a surface its material: the base colour and normal, and whatever its graph feeds. */
#ifndef CORE_KERNEL_MATERIAL_MATERIAL_H
#define CORE_KERNEL_MATERIAL_MATERIAL_H

#include "core/kernel/material/bsdf_light.h"
#include "core/kernel/material/feelers.h"
#include "core/kernel/material/graph_paint.h"

/* A result that bends by more than this between two nudges has an edge there. */
#define VISIBLE_BEND 0.02f

static void trace_for_graph(const Call *call, const vfloat *in, vfloat *out)
{
    switch (call->instruction->operation) {
    case OP_diffuse_light:
        measure_diffuse(call, in, out);
        break;
    case OP_glossy_light:
        measure_glossy(call, in, out);
        break;
    case OP_occlusion:
        measure_occlusion(call, in, out);
        break;
    default:
        cast_ray(call, in, out);
    }
}

/* The lanes where the error of a coarse share could put the results on the wrong side of an edge.
 */
static vint near_edges(const Program *program, Call *call, const vvec *results)
{
    Lighting *lighting = call->tracing;
    vvec nudged_results[2][INK_MAX_AOVS];
    for (int i = 0; i < 2; i++) {
        lighting->nudge = i ? COARSE_ERROR : -COARSE_ERROR;
        run_program(program, call, nudged_results[i]);
    }
    lighting->nudge = 0;
    vint near = {0};
    for (uint32_t i = 0; i < program->result_count; i++) {
        const vvec sum = add(nudged_results[0][i], nudged_results[1][i]);
        near |= largest(abs3(along(sum, results[i], splat(-2)))) > VISIBLE_BEND;
    }
    return near & lighting->soft & call->lanes;
}

static void run_traced(Tracer *tracer, Surface *s, const Program *program, Call *call,
                       vvec *results)
{
    Lighting lighting;
    lighting.tracer = tracer;
    lighting.soft = splat_int(0);
    lighting.count = 0;
    lighting.nudge = 0;
    lighting.finely = false;
    call->trace = trace_for_graph;
    call->tracing = &lighting;
    const bool was_physical = s->physical;
    s->physical = true;
    run_program(program, call, results);
    const vint unsure = any(lighting.soft & s->lanes) && tracer->purpose <= FOR_DATA
                            ? near_edges(program, call, results)
                            : splat_int(0);
    if (any(unsure)) {
        for (int i = 0; i < lighting.count; i++)
            lighting.shares[i].known &= ~(unsure & is_partial(&lighting.shares[i]));
        lighting.finely = true;
        run_program(program, call, results);
    }
    s->physical = was_physical;
    call->tracing = NULL;
}

static void run_on_surface(Tracer *tracer, Surface *s, Use use, vvec *results)
{
    const Program *program = &s->shader->graph->programs[use];
    Call call = {s->lanes, .surface = s, .frame = tracer->frame};
    if (program->traits & OP_TRACES)
        run_traced(tracer, s, program, &call, results);
    else
        run_program(program, &call, results);
}

static vvec mapped_normal(const Surface *s)
{
    const TangentFrame frame = tangent_frame(s, &s->params->surface_normal_map);
    const vvec texel = read_map(s, &s->params->surface_normal_map).rgb;
    const float strength = s->params->surface_normal_strength;
    return from_tangent_space(
        s, &frame,
        (vvec){(2 * texel.x - 1) * strength, (2 * texel.y - 1) * strength, 2 * texel.z - 1});
}

/* A mirror can bend a pixel into any shape, and a screen's tone does not follow the mean colour. */
INLINE Reading reading_for(const Tracer *tracer, const Surface *s)
{
    if (!tracer->frame->filters_maps || tracer->purpose > FOR_DATA || is_printed(s->params) ||
        tracer->unprinted || any(s->lanes & (s->path->bounces > 0)))
        return READ_PLAINLY;
    return tracer->scouting || tracer->purpose == FOR_DATA ? READ_PIXELS : READ_FINELY;
}

/* Also begins the surface's paint. */
INLINE vvec base_map_of(Surface *s)
{
    const Params *params = s->params;
    s->paint = (Paint){splat3(params->surface_color)};
    if (!is_fed(&s->fed, FEED_COLOR)) {
        vvec texels = grey(splat(1));
        if (params->surface_color_map.texture &&
            read_color_map(s, &params->surface_color_map, &texels, &s->paint))
            s->paint.color = mul(s->paint.color, texels);
        return texels;
    }
    vvec color = fed_color(&s->fed, FEED_COLOR);
    if (read_graph_paint(s, &color))
        s->paint.color = color;
    /* The graph's constant factor is surface.color, which the cel model keeps apart. */
    const vec3s factor = glms_vec3_maxv(params->surface_color, glms_vec3_broadcast(1e-12f));
    return tinted(color, glms_vec3_div(glms_vec3_one(), factor));
}

static void surface_set_shader(Surface *s, Tracer *tracer, const Group *shader)
{
    s->lanes = shader->lanes;
    s->shader = &tracer->stage->shaders.items[shader->value];
    const Params *params = s->params = &s->shader->params;
    s->physical =
        params->surface_model == MODEL_PBR || params->lighting_falloff == FALLOFF_PHYSICAL;
    if (s->shader->needs_derivatives)
        find_derivatives(s, &tracer->frame->camera);
    s->reading = reading_for(tracer, s);
    s->face_share = splat(0);
    if (is_on_face(s->shader))
        round_face(s);
    else if (is_in_mass(s))
        round_strands(s);
    s->normal = s->smooth;
    s->fed.feeds = s->shader->graph ? s->shader->graph->programs[USE_SURFACE].feeds : 0;
    if (s->fed.feeds)
        run_on_surface(tracer, s, USE_SURFACE, s->fed.values);
    s->sheltered = splat_int(0);
    s->base_map = base_map_of(s);
    const Attribute *colors = &s->object->mesh->attributes[INK_ATTRIBUTE_COLOR];
    if (params->surface_vertex_color && colors->values) {
        const Corners corners = corners_of(&s->triangles, colors, 3);
        s->base_map = mul(s->base_map, interpolate3(&s->triangles, &corners));
    }
    s->base_map = clamp3(s->base_map, 0, 1e6f);
    s->base = tinted(s->base_map, params->surface_color);
    if (params->surface_normal_map.texture)
        s->normal = mapped_normal(s);
    if (is_fed(&s->fed, FEED_NORMAL)) {
        const vvec given = fed_value(&s->fed, FEED_NORMAL);
        s->normal = choose3(dot(given, given) > 1e-12f, unit(given), s->smooth);
    }
}

#endif
