/* Sends a path on from a surface. */
#ifndef CORE_KERNEL_SURFACE_BOUNCE_H
#define CORE_KERNEL_SURFACE_BOUNCE_H

#include "core/kernel/surface/surface.h"

/* Surfaces closer together than this share of their distance lie in the same place. */
#define COINCIDENT 1e-5f

/* The ways on from a surface. */
enum { STRAIGHT, REFLECTED, REFRACTED, WAY_COUNT };

/* Sends some lanes of `path` on, one way. */
static void turn(Path *path, const Surface *s, int way, vint lanes, vvec through, vfloat distance)
{
    const Path *from = s->path;
    path->through = choose3(lanes, through, path->through);
    if (way == STRAIGHT) {
        /* It backs up a little, so that an opaque surface under a decal is not skipped. */
        path->near = choose(lanes, vmax(distance * (1 - COINCIDENT), from->near), path->near);
        path->history += lanes & A_LAYER;
        path->behind = choose(lanes, distance * (1 + COINCIDENT) + 1e-30f, path->behind);
        return;
    }
    const vfloat cosine = dot(s->normal, s->view);
    vvec direction = along(scale(s->view, splat(-1)), s->normal, 2 * cosine);
    vint mirrored = splat_int(-1);
    if (way == REFRACTED) {
        const vfloat ior = is_fed(&s->fed, FEED_IOR)
                               ? at_most(at_least(fed_value(&s->fed, FEED_IOR).x, 0.1f), 10)
                               : splat(s->params->surface_ior);
        const vfloat ratio = choose(s->back, ior, 1 / ior);
        const vfloat inside = 1 - ratio * ratio * (1 - cosine * cosine);
        mirrored = inside < 0;
        direction = choose3(
            mirrored, direction,
            along(scale(s->view, -ratio), s->normal, ratio * cosine - vsqrt(at_least(inside, 0))));
    }
    /* A shading normal can send the ray to the wrong side of the face. */
    const vfloat side = 2 * one_if(mirrored) - 1;
    direction = choose3(dot(direction, s->geometric) * side < 0, reflected(direction, s->geometric),
                        direction);
    path->origin =
        choose3(lanes, along(s->position, s->geometric, side * s->tolerance), path->origin);
    path->direction = choose3(lanes, scale(direction, length(from->direction)), path->direction);
    path->right = choose3(lanes & mirrored, reflected(from->right, s->normal), path->right);
    path->down = choose3(lanes & mirrored, reflected(from->down, s->normal), path->down);
    path->depth = choose(lanes, s->depth, path->depth);
    path->near = only(~lanes, path->near);
    path->behind = only(~lanes, path->behind);
    path->bounces += lanes & 1;
    const vint leg =
        choose_int(mirrored, splat_int(A_REFLECTION), splat_int(A_REFRACTION | LAST_REFRACTED));
    path->history = choose_int(lanes, (from->history & ~LAST_REFRACTED) + leg, path->history);
}

#endif
