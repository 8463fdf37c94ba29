/* Normals and tangents, and the ways to bend them. */
#ifndef CORE_KERNEL_NODES_NORMALS_H
#define CORE_KERNEL_NODES_NORMALS_H

#include "core/kernel/simd/call.h"
#include "core/kernel/surface/surface.h"

OP(normal)
{
    put3(out, call->surface->smooth);
}

OP(face_normal)
{
    put3(out, call->surface->geometric);
}

/* Zero where there are no UVs. */
static TangentFrame frame_of_set(const Surface *s, int set)
{
    if (!s->triangles.mesh)
        return (TangentFrame){.front = s->smooth, .facing = splat(1)};
    return tangent_frame(s, &(Map){.transform = {1, 0, 0, 0, 1, 0}, .uv_set = (uint8_t)set});
}

OP(uv_tangent)
{
    const TangentFrame frame = frame_of_set(call->surface, option(call, 0));
    put3(out, frame.tangent);
    put3(out + 3, frame.bitangent);
}

OP(tangent_normal)
{
    const TangentFrame frame = frame_of_set(call->surface, option(call, 0));
    put3(out, from_tangent_space(call->surface, &frame, take3(in)));
}

/* Mikkelsen 2010, "Bump mapping unparametrized surfaces on the GPU". */
OP(bump)
{
    const Surface *s = call->surface;
    const vvec normal = take3(in + 2);
    const vvec across = cross(s->dp_dy, normal), down = cross(normal, s->dp_dx);
    const vfloat area = dot(s->dp_dx, across), pixels = in[BUMP_INPUTS - 1];
    const vvec slope =
        along(scale(across, in[BUMP_INPUTS] - in[0]), down, in[BUMP_INPUTS + 1] - in[0]);
    const vvec bent =
        rescaled(along(scale(normal, pixels * vabs(area)), slope, with_sign_of(-in[1], area)));
    put3(out, choose3(dot(bent, bent) > 0, unit(bent), normal));
}

#endif
