/* What samples bring back for the passes from emission on. */
#ifndef CORE_KERNEL_PATH_EXTRAS_H
#define CORE_KERNEL_PATH_EXTRAS_H

#include "core/kernel/path/layers.h"
#include "core/kernel/shading/shade.h"
#include "core/kernel/shadows/occlusion.h"

/* The first row of each. All are 0 for a sample that meets nothing. */
enum {
    EXTRA_EMISSION = 0,
    EXTRA_ENVIRONMENT = 3,
    EXTRA_UV = 6,
    EXTRA_OCCLUSION = 9,
    EXTRA_CLARITY = 10, /* 1 - mist */
    EXTRAS_AVERAGED = 11,
    EXTRA_POSITION = EXTRAS_AVERAGED,
    EXTRA_ROWS = 14
};

enum { OCCLUSION_PASS_RAYS = 4 }; /* times shadow.samples */

/* A packet's part of a block's rows. */
typedef struct Extras {
    float (*rows)[BLOCK]; /* NULL if none are wanted */
    int at;
} Extras;

/* Adds light that reaches the camera with no mirror or glass on its way. */
static void add_direct(Extras extras, int row, const Path *path, vint lanes, vvec color)
{
    float(*rows)[BLOCK] = extras.rows + row;
    const int at = extras.at;
    const vvec sum = {load(rows[0] + at), load(rows[1] + at), load(rows[2] + at)};
    store3_where(lanes & (path->bounces == 0), rows, at,
                 clamp3(add(sum, mul(path->through, color)), 0, 1e30f));
}

/* `shown` is the share of the surface that is there, and `own` that which is no mirror or glass. */
static void record_emission(Extras extras, const Surface *s, vfloat shown, vfloat own)
{
    vvec glow = scale(emission(s, NULL), shown);
    if (s->params->surface_unlit)
        glow = along(glow, s->base, own * shaded_share(s));
    add_direct(extras, EXTRA_EMISSION, s->path, s->lanes, glow);
}

static vfloat mist_at(const Tracer *tracer, const Surface *s)
{
    const Params *params = &tracer->stage->params;
    const vfloat distance = s->depth * length(s->path->direction);
    const vfloat share =
        saturate((distance - params->pass_mist_start) / glm_max(params->pass_mist_depth, 1e-9f));
    return params->pass_mist_falloff == MIST_QUADRATIC ? share * share
           : params->pass_mist_falloff == MIST_LINEAR  ? share
                                                       : vsqrt(share);
}

static vfloat openness_at(const Tracer *tracer, const Surface *s, vint lanes)
{
    const Params *params = &tracer->stage->params;
    const float distance = params->pass_occlusion_distance;
    const Hemispheres over = {.origin =
                                  add(along(s->position, s->geometric, s->tolerance), s->lift),
                              .normal = s->normal,
                              .side = s->geometric,
                              .distance = splat(distance > 0 ? distance : FARTHEST),
                              .count = params->shadow_samples * OCCLUSION_PASS_RAYS};
    /* A few lanes can stand for the rest of one pixel. Across several, that would show as blocks.
     */
    const bool is_one_pixel = tracer->purpose == FOR_PICTURE && tracer->frame->side == BLOCK_SIDE;
    return (is_one_pixel ? open_share : open_in_lanes)(tracer, s, &over, lanes);
}

/* For the lanes where this is the first surface. */
static void record_extras(const Tracer *tracer, Extras extras, const Surface *s, vint lanes)
{
    const Output *outputs = tracer->frame->outputs;
    store3_where(lanes, extras.rows + EXTRA_POSITION, extras.at, s->position);
    store_where(lanes, extras.rows[EXTRA_CLARITY] + extras.at, 1 - mist_at(tracer, s));
    if (outputs[PASS_UV].pixels && s->object->mesh->attributes[ATTRIBUTE_UV].values) {
        const Patch uv = mesh_uv(&s->triangles, NULL, 0);
        store3_where(lanes, extras.rows + EXTRA_UV, extras.at, (vvec){uv.u, uv.v, splat(1)});
    }
    if (outputs[PASS_OCCLUSION].pixels)
        store_where(lanes, extras.rows[EXTRA_OCCLUSION] + extras.at, openness_at(tracer, s, lanes));
}

#endif
